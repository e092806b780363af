import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { hasTwoPrecisions, writeBindings } from './bindings.js';
import { digest, digestFiles, filesBelow, userCache, whenStale } from './cache.js';
import { SetupError, announce, root, run } from './shell.js';
import { ensureProgram } from './system-packages.js';
import { ensureSource, kissFft } from './third-party.js';

const native = join(root, 'native');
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

/**
 * Compiles `native/` to one module, and writes it and its bindings into `core-wasm`'s sources.
 * @returns {Promise<void>}
 */
export async function ensureNative() {
  const paths = filesBelow(native).filter((path) => /\.[ch]$/.test(path));
  const inputs = digestFiles([...paths, ...filesBelow(join(root, 'scripts', 'lib'))]);
  const outputs = [join(generated, 'binary.ts'), join(generated, 'jobs.ts'), ...notices];
  await whenStale({ name: 'native', inputs, outputs }, async () => {
    ensureProgram({
      program: 'emcc',
      apt: 'emscripten',
      brew: 'emscripten',
      manual: 'install Emscripten 3.1.6 or later',
    });
    const kiss = await ensureSource(kissFft);
    announce('compiling the kernels');
    const sources = paths.map((path) => ({ path, text: readFileSync(path, 'utf8') }));
    const bindings = writeBindings(sources);
    const binary = link(await compileAll(sources, ['-isystem', kiss]));

    mkdirSync(generated, { recursive: true });
    writeFileSync(outputs[0], `export const binary: string = '${binary.toString('base64')}';\n`);
    writeFileSync(outputs[1], bindings);
    const licence = kissFft.licences.map((file) => readFileSync(join(kiss, file), 'utf8')).join('\n');
    for (const path of notices) writeFileSync(path, `The WebAssembly module includes KISS FFT.\n\n${licence}`);
  });
}

/**
 * @param {import('./bindings.js').Source[]} sources
 * @param {string[]} includes
 * @returns {Promise<string[]>} the object files, each cached under a digest of all that went into it
 */
async function compileAll(sources, includes) {
  const compiler = run('emcc', ['--version'], { stdio: 'pipe' });
  const units = sources
    .filter(({ path }) => path.endsWith('.c'))
    .flatMap((source) =>
      (hasTwoPrecisions(source) ? [['-DPRECISION=32'], ['-DPRECISION=64']] : [[]]).map((precision) => {
        const flags = [...compileFlags, ...includes, ...precision];
        const key = digest(compiler, ...flags, ...withIncludes(source.text, sources));
        return { path: source.path, flags, object: join(userCache, 'objects', `${key}.o`) };
      }),
    );
  const queue = units.filter(({ object }) => !existsSync(object));
  await Promise.all(
    Array.from({ length: availableParallelism() }, async () => {
      for (let unit = queue.pop(); unit; unit = queue.pop()) await compile(unit);
    }),
  );
  return units.map(({ object }) => object);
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
 * @param {{ path: string, flags: string[], object: string }} unit
 * @returns {Promise<void>}
 */
async function compile({ path, flags, object }) {
  const partial = `${object}.${process.pid}.o`;
  mkdirSync(dirname(object), { recursive: true });
  await promisify(execFile)('emcc', [...flags, '-I', native, '-c', path, '-o', partial]).catch((error) => {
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
