// `npm run docs` writes the reference, from the sources' comments, to docs/reference.
import { toolEnvironment } from './lib/dependencies.js';
import { announce, run, script } from './lib/shell.js';
import { setUp } from './lib/workspace.js';

await script(async () => {
  await setUp();
  run('typedoc', [], { env: toolEnvironment() });
  announce('wrote docs/reference/index.html');
  return 0;
});
