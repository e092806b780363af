// Formats the TypeScript with Prettier and the C with clang-format. With `--check` it only reports.
import { readSources } from './lib/compiler.js';
import { ensureDependencies, toolEnvironment } from './lib/dependencies.js';
import { sanitizerFolder } from './lib/sanitized.js';
import { run, script } from './lib/shell.js';

await script(async () => {
  await ensureDependencies();
  const check = process.argv.includes('--check');
  const options = { env: toolEnvironment() };
  const sources = [...readSources(), ...readSources(sanitizerFolder)].map(({ path }) => path);
  run('prettier', [check ? '--check' : '--write', '--log-level=warn', '.'], options);
  run('clang-format', [...(check ? ['--dry-run', '--Werror'] : ['-i']), ...sources], options);
  return 0;
});
