import { binary } from './generated/binary.js';
import { JOB_BYTES } from './generated/jobs.js';

export type KernelExport = (job: number, task: number, thread: number) => void;

/** The module, as loaded on this thread. */
export interface Runtime {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly exports: Record<string, KernelExport>;
  /** Where the job of the running kernel is written. */
  readonly jobAddress: number;
  /** The first byte that the heap may use. */
  readonly heapStart: number;
  /** Puts the C stack back, as a trap leaves it wherever it stood. */
  resetStack(): void;
}

export const PAGE = 65536;
const INITIAL_PAGES = 32;
/** The address range that is asked for first, 4 GB, and the least that is worth having, 128 MB. */
const MOST_PAGES = 65536;
const FEWEST_PAGES = 2048;

let loaded: Runtime | undefined;

/** Compiles the module on first use. It is inlined, so this needs no file, no network and no `await`. */
export function runtime(): Runtime {
  return (loaded ??= load(decodeBase64(binary), INITIAL_PAGES));
}

/** Starts a module on a new memory of `initial` pages. */
export function load(bytes: Uint8Array<ArrayBuffer>, initial: number): Runtime {
  const module = new WebAssembly.Module(bytes);
  const memory = reserveMemory(initial);
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const stackPointer = exports.__stack_pointer as WebAssembly.Global;
  const stackTop: number = stackPointer.value;
  const jobAddress = Math.ceil((exports.__heap_base as WebAssembly.Global).value / 64) * 64;
  return {
    module,
    memory,
    exports: exports as Record<string, KernelExport>,
    jobAddress,
    heapStart: jobAddress + JOB_BYTES,
    resetStack: () => (stackPointer.value = stackTop),
  };
}

/** A shared memory reserves its whole address range at once, and some phones refuse 4 GB. */
function reserveMemory(initial: number, maximum: number = MOST_PAGES): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial, maximum, shared: true });
  } catch (error) {
    if (!(error instanceof RangeError) || maximum <= FEWEST_PAGES) throw error;
    return reserveMemory(initial, maximum / 2);
  }
}

function decodeBase64(pieces: readonly string[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + (3 * length) / 4, 0));
  // Node 20's atob is written in JavaScript, and many times slower.
  const buffer = typeof globalThis.Buffer === 'function' ? globalThis.Buffer.from(bytes.buffer) : undefined;
  let filled = 0;
  for (const piece of pieces) {
    if (buffer) filled += buffer.write(piece, filled, 'base64');
    else filled += writeCharacters(atob(piece), bytes.subarray(filled));
  }
  return bytes.subarray(0, filled);
}

function writeCharacters(text: string, bytes: Uint8Array): number {
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return text.length;
}
