import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeBindings } from './bindings.js';
import { digestFiles, filesBelow, whenStale } from './cache.js';
import { compileAll, ensureToolchain, kernelUnits, lapackUnits, link, readSources } from './compiler.js';
import { announce, root } from './shell.js';
import { kissFft, lapack } from './third-party.js';

const corePackage = join(root, 'packages', 'core-wasm');
const generated = join(corePackage, 'src', 'generated');
const notices = [root, corePackage].map((folder) => join(folder, 'THIRD-PARTY-NOTICES'));

const linkFlags = [
  '-O2',
  '-sINITIAL_MEMORY=2MB',
  // Binaryen would merge a function into its only caller, whatever the source says.
  '-sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=20',
];

/**
 * Compiles `native/` to one module, and writes it and its bindings into `core-wasm`'s sources.
 * @returns {Promise<void>}
 */
export async function ensureNative() {
  const sources = readSources();
  const inputs = digestFiles([...sources.map(({ path }) => path), ...filesBelow(join(root, 'scripts', 'lib'))]);
  const outputs = [join(generated, 'binary.ts'), join(generated, 'jobs.ts'), ...notices];
  await whenStale({ name: 'native', inputs, outputs }, async () => {
    const { kiss, fortran } = await ensureToolchain();
    announce('compiling the kernels');
    const bindings = writeBindings(sources);
    const units = [...kernelUnits(sources, ['-isystem', kiss]), ...lapackUnits(fortran, sources)];
    const binary = link(await compileAll(units), 'offgrid.wasm', linkFlags);

    mkdirSync(generated, { recursive: true });
    writeFileSync(
      outputs[0],
      `export const binary: readonly string[] = ${JSON.stringify(piecesOf(binary), null, 1)};\n`,
    );
    writeFileSync(outputs[1], bindings);
    const notice = [noticeOf('KISS FFT', kissFft, kiss), noticeOf('LAPACK', lapack, fortran)].join('\n\n');
    for (const path of notices) writeFileSync(path, notice);
  });
}

/**
 * V8 scans short literals nearly twice as fast as one long one, and that is a good part of the time to start.
 * @param {Buffer} bytes
 * @returns {string[]} in base64
 */
function piecesOf(bytes) {
  const length = 48 * 1024;
  const starts = Array.from({ length: Math.ceil(bytes.length / length) }, (_, i) => i * length);
  return starts.map((start) => bytes.toString('base64', start, start + length));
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
