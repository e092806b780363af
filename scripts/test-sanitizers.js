// `npm run test:sanitizers` runs every kernel under AddressSanitizer and UBSan. Arguments after `--` go to Vitest, and
// any test file of any package that is named there runs on the instrumented module.
import { join } from 'node:path';
import { ensureSanitized, sanitizerFolder } from './lib/sanitized.js';
import { root, runNode, script } from './lib/shell.js';
import { setUp } from './lib/workspace.js';

await script(async () => {
  await setUp();
  await ensureSanitized();
  const args = process.argv.slice(2);
  const paths = args.some((arg) => arg.startsWith('packages/')) ? [] : [sanitizerFolder];
  const config = join(sanitizerFolder, 'vitest.config.ts');
  return runNode([join(root, 'node_modules', 'vitest', 'vitest.mjs'), 'run', '--config', config, ...paths, ...args]);
});
