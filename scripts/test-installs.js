// `npm run test:installs` installs offgrid in empty folders, and runs it there in Node, Deno and Chromium.
import { join } from 'node:path';
import { root, runNode, script } from './lib/shell.js';
import { ensureChromium } from './lib/system-packages.js';
import { buildPackages } from './lib/workspace.js';

await script(async () => {
  await buildPackages();
  ensureChromium();
  const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
  return runNode([vitest, 'run', ...process.argv.slice(2)], join(root, 'packages', 'e2e'));
});
