import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { hasTwoPrecisions, writeBindings } from './bindings.js';
import { digest, digestFiles, filesBelow, userCache, whenStale } from './cache.js';
import { translateLapack } from './lapack.js';
import { SetupError, announce, root, run } from './shell.js';
import { ensurePrograms } from './system-packages.js';
import { ensureSource, kissFft, lapack } from './third-party.js';

const native = join(root, 'native');
const dense = join(native, 'dense');
const corePackage = join(root, 'packages', 'core-wasm');
const generated = join(corePackage, 'src', 'generated');
const notices = [root, corePackage].map((folder) => join(folder, 'THIRD-PARTY-NOTICES'));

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
  '-O2',
  ...features,
  '--no-entry',
  '-sSTANDALONE_WASM',
  '-sIMPORTED_MEMORY',
  '-sALLOW_MEMORY_GROWTH',
  '-sMAXIMUM_MEMORY=4GB',
  '-sINITIAL_MEMORY=2MB',
  '-sTOTAL_STACK=1MB',
  // Binaryen would merge a function into its only caller, whatever the source says.
  '-sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=20',
  // The C library was not compiled for threads, but kernels call only its pure functions.
  '-Wl,--shared-memory,--no-check-features,--export=__stack_pointer,--export=__heap_base',
];

/** @type {(source: import('./bindings.js').Source) => boolean} */
const isDense = ({ path }) => dirname(path) === dense;

/**
 * Compiles `native/` to one module, and writes it and its bindings into `core-wasm`'s sources.
 * @returns {Promise<void>}
 */
export async function ensureNative() {
  const paths = filesBelow(native).filter((path) => /\.[ch]$/.test(path));
  const inputs = digestFiles([...paths, ...filesBelow(join(root, 'scripts', 'lib'))]);
  const outputs = [join(generated, 'binary.ts'), join(generated, 'jobs.ts'), ...notices];
  await whenStale({ name: 'native', inputs, outputs }, async () => {
    ensurePrograms(
      { program: 'emcc', apt: 'emscripten', brew: 'emscripten', manual: 'install Emscripten 3.1.6 or later' },
      { program: 'f2c', apt: 'f2c', brew: 'f2c', manual: 'install it from https://netlib.org/f2c/' },
    );
    const kiss = await ensureSource(kissFft);
    const fortran = await ensureSource(lapack);
    announce('compiling the kernels');
    const sources = paths.map((path) => ({ path, text: readFileSync(path, 'utf8') }));
    const bindings = writeBindings(sources);
    const units = [...kernelUnits(sources, ['-isystem', kiss]), ...lapackUnits(fortran, sources)];
    const binary = link(await compileAll(units));

    mkdirSync(generated, { recursive: true });
    writeFileSync(outputs[0], `export const binary: string = '${binary.toString('base64')}';\n`);
    writeFileSync(outputs[1], bindings);
    const notice = [noticeOf('KISS FFT', kissFft, kiss), noticeOf('LAPACK', lapack, fortran)].join('\n\n');
    for (const path of notices) writeFileSync(path, notice);
  });
}

/**
 * @param {string} title
 * @param {import('./third-party.js').Release} release
 * @param {string} folder
 * @returns {string}
 */
function noticeOf(title, { licences }, folder) {
  const texts = licences.map((file) => readFileSync(join(folder, file), 'utf8'));
  return `The WebAssembly module includes ${title}.\n\n${texts.join('\n')}`;
}

/**
 * One run of the compiler. `texts` are those of the file and of its headers.
 * @typedef {{ path: string, flags: string[], folder: string, texts: string[] }} Unit
 */

/**
 * @param {import('./bindings.js').Source[]} sources
 * @param {string[]} includes
 * @returns {Unit[]}
 */
function kernelUnits(sources, includes) {
  return sources
    .filter(({ path }) => path.endsWith('.c'))
    .flatMap((source) =>
      (hasTwoPrecisions(source) ? [['-DPRECISION=32'], ['-DPRECISION=64']] : [[]]).map((precision) => ({
        path: source.path,
        flags: [...compileFlags, ...includes, ...precision, ...(isDense(source) ? denseFlags : [])],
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
function lapackUnits(fortran, sources) {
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
async function compileAll(units) {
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
 * @returns {Buffer} the module
 */
function link(objects) {
  const output = join(root, '.cache', 'offgrid.wasm');
  mkdirSync(dirname(output), { recursive: true });
  // Debian's emcc finds its own JavaScript dependencies only through NODE_PATH.
  const NODE_PATH = [process.env.NODE_PATH, '/usr/share/nodejs'].filter(Boolean).join(delimiter);
  run('emcc', [...linkFlags, ...objects, '-o', output], { env: { ...process.env, NODE_PATH } });
  return readFileSync(output);
}
