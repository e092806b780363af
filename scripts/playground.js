// `npm run playground` serves the playground on loopback. `-- --port N` picks the port, and `-- --out FOLDER` writes
// the static files there instead.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { serveSite } from '../packages/playground/tools/serve-site.js';
import { SetupError, announce, script } from './lib/shell.js';
import { setUp } from './lib/workspace.js';

const USUAL_PORT = 4180;
const USAGE = 'usage: npm run playground [-- --port N | --out FOLDER]';

await script(async () => {
  const { port, out } = readFlags();
  await setUp();
  // The bundler is there only after the set-up.
  const { buildSite } = await import('../packages/playground/tools/build-site.js');
  const files = await buildSite();
  // npm moves to the checkout's top, but the user's paths start from where they stood.
  if (out === undefined) await serve(files, port);
  else write(files, resolve(process.env.INIT_CWD ?? '', out));
  return 0;
});

/** @returns {{ port?: number, out?: string }} */
function readFlags() {
  try {
    const { port, out } = parseArgs({ options: { port: { type: 'string' }, out: { type: 'string' } } }).values;
    if (port === undefined) return { out };
    if (out !== undefined) throw new Error('--out serves nothing, so it takes no --port');
    if (!/^\d+$/.test(port) || Number(port) > 65535) throw new Error('--port takes a number from 0 to 65535');
    return { port: Number(port) };
  } catch (error) {
    throw new SetupError(`${/** @type {Error} */ (error).message}\n${USAGE}`);
  }
}

/**
 * @param {Map<string, Uint8Array>} files
 * @param {number | undefined} port
 * @returns {Promise<void>}
 */
async function serve(files, port) {
  const { address } = await serveSite(files, { port: port ?? USUAL_PORT }).catch((error) => {
    if (port === undefined) return serveSite(files);
    throw new SetupError(`cannot serve on port ${port} (${error.code}); give another, or leave out --port`);
  });
  announce('the playground is at this address until you press Ctrl+C');
  console.log(address);
}

/**
 * @param {Map<string, Uint8Array>} files
 * @param {string} folder
 * @returns {void}
 */
function write(files, folder) {
  const page = join(folder, 'index.html');
  const isOurs = existsSync(page) && readFileSync(page, 'utf8').includes('<title>offgrid playground</title>');
  try {
    mkdirSync(folder, { recursive: true });
    const taken = isOurs ? undefined : readdirSync(folder).find((name) => files.has(name));
    if (taken) throw new Error(`its ${taken} is not the playground's; give another folder`);
    for (const [name, contents] of files) writeFileSync(join(folder, name), contents);
  } catch (error) {
    throw new SetupError(`cannot write to ${folder}: ${/** @type {Error} */ (error).message}`);
  }
  announce(`wrote the playground to ${folder}`);
}
