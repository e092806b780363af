import { readFileSync } from 'node:fs';
import type { Runtime } from '../../core-wasm/src/runtime.js';
import { Shadow } from './shadow.js';

const INITIAL_PAGES = 520 * 16;
const STACK_BYTES = 2 ** 20;
/** Left between arrays, beyond the allocator's own slack, so that an access well out of bounds hits no other array. */
export const REDZONE = 256;

/** Everything that the sanitizers have found, even where a caller swallowed the error. */
export const findings: string[] = [];
/** The kernels that have run on this thread. */
export const exercised = new Set<string>();

/** Loads the instrumented module with the real loader. Its traps then say what was found, and where. */
export function loadInstrumented(load: (bytes: Uint8Array<ArrayBuffer>, pages: number) => Runtime) {
  const real = load(readFileSync(new URL('../../../.cache/sanitized.wasm', import.meta.url)), INITIAL_PAGES);
  const raw = real.exports as unknown as Record<string, (...args: number[]) => number>;
  const stackTop: number = (real.exports.__stack_pointer as unknown as WebAssembly.Global).value;
  const shadow = new Shadow(real.memory, real.heapStart);
  raw._initialize();

  const textAt = (address: number) => {
    const bytes = new Uint8Array(real.memory.buffer, address, 400);
    return Buffer.from(bytes.subarray(0, bytes.indexOf(0))).toString();
  };

  /** Moves a finding from the module's memory to the list, and gives it. */
  const collect = (where: string) => {
    const record = new Uint32Array(real.memory.buffer, raw.sanitizer_finding(), 5);
    const [what, file, line, address, size] = record;
    if (!what) return undefined;
    record.fill(0);
    const finding = file
      ? `UBSan: ${textAt(what)} at ${textAt(file).replace(/.*\/(native|packages)\//, '$1/')}:${line}`
      : `AddressSanitizer: ${textAt(what)} of ${size} bytes ${shadow.describe(address)}`;
    findings.push(`${finding}, in ${where}`);
    return findings.at(-1);
  };

  const watch = (symbol: string) => {
    return (a: number, b: number, c: number) => {
      exercised.add(symbol);
      try {
        return raw[symbol](a, b, c);
      } catch (error) {
        real.resetStack();
        shadow.clear(stackTop - STACK_BYTES, stackTop);
        const frames = Array.from(String((error as Error).stack).matchAll(/at (\w+) \(wasm:/g), ([, name]) => name);
        const ours = frames.filter((name) => !/^(__[a-z]+san_|check_bytes|record_finding)/.test(name));
        const finding = collect(ours.join(' < ') || symbol);
        if (!finding) findings.push(`${error} in ${symbol}`);
        throw finding ? new WebAssembly.RuntimeError(finding) : error;
      }
    };
  };

  const exports = Object.fromEntries(Object.keys(raw).map((symbol) => [symbol, watch(symbol)]));
  return { runtime: { ...real, exports, heapStart: real.heapStart + REDZONE }, shadow, collect };
}
