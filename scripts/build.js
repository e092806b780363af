// `npm run build` builds everything. `npm run build -- --native` stops after the kernels, which is all that Vitest needs.
import { script } from './lib/shell.js';
import { buildBundle, buildPackages, setUp } from './lib/workspace.js';

await script(async () => {
  await setUp();
  if (process.argv.includes('--native')) return;
  await buildPackages();
  await buildBundle();
});
