// npm runs this when it installs offgrid from git. pnpm runs it too, from inside our own set-up, where it would recurse.
import { script } from './lib/shell.js';
import { buildBundle } from './lib/workspace.js';

await script(async () => {
  if (!process.env.npm_config_user_agent?.startsWith('pnpm')) await buildBundle();
  return 0;
});
