// `npm run test:installs` installs offgrid in empty folders, and runs it there in Node, Deno and Chromium.
import { join } from 'node:path';
import { root, runNode, script } from './lib/shell.js';
import { ensurePrograms } from './lib/system-packages.js';
import { buildPackages } from './lib/workspace.js';

await script(async () => {
  await buildPackages();
  if (!process.env.CHROMIUM) {
    ensurePrograms({
      program: 'chromium',
      apt: 'chromium',
      brew: 'chromium',
      manual: "set CHROMIUM to a browser's path",
    });
  }
  const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
  return runNode([vitest, 'run', ...process.argv.slice(2)], join(root, 'packages', 'e2e'));
});
