// Stands in for the built file of this name when the sources run under Vitest, whose compiler does not reach threads.
import { randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** @type {(path: string) => string} */
const at = (path) => fileURLToPath(new URL(path, import.meta.url));

// Below the package, where its dependencies are found. Each thread renames a whole copy into place.
const [draft, program] = [randomUUID(), 'slab-thread'].map((name) => at(`../../node_modules/.cache/${name}.mjs`));
await build({
  entryPoints: [at('serve-slabs.ts')],
  outfile: draft,
  tsconfig: at('../../../../tsconfig.json'),
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'es2022',
});
renameSync(draft, program);
await import(pathToFileURL(program).href);
