import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const folder = fileURLToPath(new URL('..', import.meta.url));
const root = join(folder, '..', '..');

/**
 * `import text from './file.js?raw'`, as Vitest has it.
 * @type {import('esbuild').Plugin}
 */
const rawText = {
  name: 'raw-text',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path, suffix }) =>
      suffix === '?raw' ? { contents: readFileSync(path), loader: 'text' } : undefined,
    );
  },
};

/**
 * Bundles the page from the packages' sources. Every address in it is relative, so it works under any path.
 * @returns {Promise<Map<string, Uint8Array>>} the files of one flat folder, by name
 */
export async function buildSite() {
  // Apart, so that the page shares no chunk with the worker and never loads the module.
  const bundles = await Promise.all([bundle(['src/page.ts', 'src/page.css'], false), bundle(['src/worker.ts'], true)]);
  /** @type {Map<string, Uint8Array>} */
  const files = new Map();
  for (const name of readdirSync(join(folder, 'public'))) files.set(name, readFileSync(join(folder, 'public', name)));
  for (const { path, contents } of bundles.flatMap(({ outputFiles }) => outputFiles))
    files.set(basename(path), contents);
  files.set('licences.txt', Buffer.from(licencesOf(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs)))));
  return files;
}

/**
 * @param {string[]} entryPoints
 * @param {boolean} splitting whether what is imported on demand gets files of its own
 * @returns {Promise<import('esbuild').BuildResult<{ write: false, metafile: true }>>}
 */
function bundle(entryPoints, splitting) {
  return build({
    absWorkingDir: folder,
    entryPoints,
    outdir: 'dist',
    tsconfig: join(root, 'tsconfig.json'),
    bundle: true,
    splitting,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.so': 'binary' },
    plugins: [rawText],
    write: false,
    metafile: true,
    logLevel: 'error',
  });
}

/**
 * A hosted page hands out copies of all that it bundles, so the licences go with it.
 * @param {string[]} inputs
 * @returns {string}
 */
function licencesOf(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const theirs = [...packages].sort().flatMap((path) =>
    readdirSync(join(folder, path))
      .filter((name) => /^(licen[cs]e|copying)/i.test(name))
      .map((name) => [basename(path), join(folder, path, name)]),
  );
  return [['offgrid', join(root, 'LICENSE')], ['The module', join(root, 'THIRD-PARTY-NOTICES')], ...theirs]
    .map(([name, path]) => `==== ${name} ====\n\n${readFileSync(path, 'utf8')}`)
    .join('\n\n');
}
