// `npm start` runs the phantom demonstration, and `npm start -- ARGUMENTS` the command line.
import { join } from 'node:path';
import { root, runNode, script } from './lib/shell.js';
import { buildPackages } from './lib/workspace.js';

await script(async () => {
  await buildPackages();
  const args = process.argv.length > 2 ? process.argv.slice(2) : ['demo', 'phantom'];
  // npm moves to the checkout's top, but the user's paths start from where they stood.
  return runNode([join(root, 'packages', 'cli', 'bin', 'offgrid.js'), ...args], process.env.INIT_CWD ?? process.cwd());
});
