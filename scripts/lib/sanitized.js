import { join } from 'node:path';
import { digestFiles, filesBelow, whenStale } from './cache.js';
import { compileAll, ensureToolchain, kernelUnits, lapackUnits, link, readSources } from './compiler.js';
import { announce, root } from './shell.js';

export const sanitizerFolder = join(root, 'packages', 'stress', 'sanitizers');

const instrumentation = [
  '-O1',
  '-fsanitize=address,undefined',
  '-fno-sanitize-recover=all',
  '-fsanitize-address-use-after-return=never',
  // Every access calls our run-time library, which alone knows that the bytes past an array may be read.
  ...['-mllvm', '-asan-instrumentation-with-call-threshold=0'],
  // Otherwise a store goes unchecked when it follows a load from the same place.
  ...['-mllvm', '-asan-opt-same-temp=0'],
  // Unrolled loops make the same accesses, and with a check on each they take ten times as long to compile.
  ...['-mllvm', '-pragma-unroll-threshold=0', '-Wno-pass-failed'],
];

// The first eighth of the address space is the shadow of all of it. Pages that are never touched cost nothing.
const linkFlags = ['-O1', '--profiling-funcs', `-sGLOBAL_BASE=${2 ** 29}`, '-sINITIAL_MEMORY=520MB'];

/**
 * Compiles `native/` with AddressSanitizer and UBSan, to `.cache/sanitized.wasm`.
 * @returns {Promise<void>}
 */
export async function ensureSanitized() {
  const sources = [...readSources(), ...readSources(sanitizerFolder)];
  const inputs = digestFiles([...sources.map(({ path }) => path), ...filesBelow(join(root, 'scripts', 'lib'))]);
  await whenStale({ name: 'sanitized', inputs, outputs: [join(root, '.cache', 'sanitized.wasm')] }, async () => {
    const { kiss, fortran } = await ensureToolchain();
    announce('compiling the kernels with sanitizers');
    const units = kernelUnits(sources, ['-isystem', kiss]).map((unit) =>
      // The run-time library must not check itself.
      unit.path.endsWith('-runtime.c') ? unit : { ...unit, flags: [...unit.flags, ...instrumentation] },
    );
    link(await compileAll([...units, ...lapackUnits(fortran, sources)]), 'sanitized.wasm', linkFlags);
  });
}
