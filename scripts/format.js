// Formats the TypeScript with Prettier and the C with clang-format. With `--check` it only reports.
import { join } from 'node:path';
import { filesBelow } from './lib/cache.js';
import { ensureDependencies, toolEnvironment } from './lib/dependencies.js';
import { root, run, script } from './lib/shell.js';

await script(async () => {
  await ensureDependencies();
  const check = process.argv.includes('--check');
  const options = { env: toolEnvironment() };
  const sources = filesBelow(join(root, 'native')).filter((path) => /\.[ch]$/.test(path));
  run('prettier', [check ? '--check' : '--write', '--log-level=warn', '.'], options);
  run('clang-format', [...(check ? ['--dry-run', '--Werror'] : ['-i']), ...sources], options);
  return 0;
});
