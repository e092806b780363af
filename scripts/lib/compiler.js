import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { hasTwoPrecisions } from './bindings.js';
import { digest, filesBelow, userCache } from './cache.js';
import { translateLapack } from './lapack.js';
import { SetupError, root, run } from './shell.js';
import { ensurePrograms } from './system-packages.js';
import { ensureSource, kissFft, lapack } from './third-party.js';

const native = join(root, 'native');
const dense = join(native, 'dense');

const features = [
  '-msimd128',
  '-matomics',
  '-mbulk-memory',
  '-mmutable-globals',
  '-mnontrapping-fptoint',
  '-msign-ext',
];
const compileFlags = ['-std=gnu11', '-O2', '-fno-math-errno', '-Wall', '-Wextra', '-Werror', ...features];
// Fortran passes arguments that we do not need, and they are left without names.
const denseFlags = ['-Wno-c2x-extensions'];
// LAPACK is compiled for size, since its time goes to our own products. Its C is f2c's, so warnings mean nothing.
const lapackFlags = ['-std=gnu11', '-Os', '-fno-math-errno', '-w', ...features];
const linkFlags = [
  ...features,
  '--no-entry',
  '-sSTANDALONE_WASM',
  '-sIMPORTED_MEMORY',
  '-sALLOW_MEMORY_GROWTH',
  '-sMAXIMUM_MEMORY=4GB',
  '-sTOTAL_STACK=1MB',
  // The C library was not compiled for threads, but kernels call only its pure functions.
  '-Wl,--shared-memory,--no-check-features,--export=__stack_pointer,--export=__heap_base',
];

/** @type {(source: import('./bindings.js').Source) => boolean} */
const isDense = ({ path }) => dirname(path) === dense;

/**
 * @param {string} [folder]
 * @returns {import('./bindings.js').Source[]} its C files and headers
 */
export function readSources(folder = native) {
  return filesBelow(folder)
    .filter((path) => /\.[ch]$/.test(path))
    .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
}

/**
 * Installs the compilers and fetches the libraries, where they are missing.
 * @returns {Promise<{ kiss: string, fortran: string }>} the folders of KISS FFT's and LAPACK's sources
 */
export async function ensureToolchain() {
  ensurePrograms(
    { program: 'emcc', apt: 'emscripten', brew: 'emscripten', manual: 'install Emscripten 3.1.6 or later' },
    { program: 'f2c', apt: 'f2c', brew: 'f2c', manual: 'install it from https://netlib.org/f2c/' },
  );
  return { kiss: await ensureSource(kissFft), fortran: await ensureSource(lapack) };
}

/**
 * One run of the compiler. `texts` are those of the file and of its headers.
 * @typedef {{ path: string, flags: string[], folder: string, texts: string[] }} Unit
 */

/**
 * @param {import('./bindings.js').Source[]} sources
 * @param {string[]} flags
 * @returns {Unit[]}
 */
export function kernelUnits(sources, flags) {
  return sources
    .filter(({ path }) => path.endsWith('.c'))
    .flatMap((source) =>
      (hasTwoPrecisions(source) ? [['-DPRECISION=32'], ['-DPRECISION=64']] : [[]]).map((precision) => ({
        path: source.path,
        flags: [...compileFlags, ...flags, ...precision, ...(isDense(source) ? denseFlags : [])],
        folder: native,
        texts: withIncludes(source.text, sources),
      })),
    );
}

/**
 * @param {string} fortran the folder of LAPACK's source
 * @param {import('./bindings.js').Source[]} sources
 * @returns {Unit[]}
 */
export function lapackUnits(fortran, sources) {
  const header = readFileSync(join(dense, 'f2c.h'), 'utf8');
  return translateLapack(fortran, sources.filter(isDense)).map(({ path, text }) => ({
    path,
    flags: lapackFlags,
    folder: dense,
    texts: [text, header],
  }));
}

/**
 * @param {Unit[]} units
 * @returns {Promise<string[]>} the object files, each cached under a digest of all that went into it
 */
export async function compileAll(units) {
  const compiler = run('emcc', ['--version'], { stdio: 'pipe' });
  const named = units.map((unit) => ({
    ...unit,
    object: join(userCache, 'objects', `${digest(compiler, ...unit.flags, ...unit.texts)}.o`),
  }));
  const queue = named.filter(({ object }) => !existsSync(object));
  await Promise.all(
    Array.from({ length: availableParallelism() }, async () => {
      for (let unit = queue.pop(); unit; unit = queue.pop()) await compile(unit);
    }),
  );
  return named.map(({ object }) => object);
}

/**
 * @param {string} text
 * @param {import('./bindings.js').Source[]} sources
 * @returns {string[]} the text and that of every header of ours that it reaches
 */
function withIncludes(text, sources) {
  const reached = new Set([text]);
  for (const including of reached) {
    for (const [, name] of including.matchAll(/#include "(.+)"/g)) {
      const header = sources.find(({ path }) => path === join(native, name));
      if (!header) throw new SetupError(`"${name}" is not a header's path below native/`);
      reached.add(header.text);
    }
  }
  return [...reached];
}

/**
 * @param {Unit & { object: string }} unit
 * @returns {Promise<void>}
 */
async function compile({ path, flags, folder, object }) {
  const partial = `${object}.${process.pid}.o`;
  mkdirSync(dirname(object), { recursive: true });
  await promisify(execFile)('emcc', [...flags, '-I', folder, '-c', path, '-o', partial]).catch((error) => {
    throw new SetupError(`${path} does not compile:\n${error.stderr}`);
  });
  renameSync(partial, object);
}

/**
 * @param {string[]} objects
 * @param {string} name of the module's file in `.cache`
 * @param {string[]} flags
 * @returns {Buffer} the module
 */
export function link(objects, name, flags) {
  const output = join(root, '.cache', name);
  mkdirSync(dirname(output), { recursive: true });
  // Debian's emcc finds its own JavaScript dependencies only through NODE_PATH.
  const NODE_PATH = [process.env.NODE_PATH, '/usr/share/nodejs'].filter(Boolean).join(delimiter);
  run('emcc', [...linkFlags, ...flags, ...objects, '-o', output], { env: { ...process.env, NODE_PATH } });
  return readFileSync(output);
}
