// `npm test` runs every package's tests. Arguments after `--` go to Vitest.
import { join } from 'node:path';
import { root, runNode, script } from './lib/shell.js';
import { ensurePrograms, redisServer } from './lib/system-packages.js';
import { buildPackages } from './lib/workspace.js';

await script(async () => {
  ensurePrograms(redisServer);
  await buildPackages();
  return runNode([join(root, 'node_modules', 'vitest', 'vitest.mjs'), 'run', ...process.argv.slice(2)]);
});
