// `npm run pack -- FOLDER` builds the public packages and writes their tarballs there.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toolEnvironment } from './lib/dependencies.js';
import { announce, run, script } from './lib/shell.js';
import { buildPackages, builtPackages } from './lib/workspace.js';

await script(async () => {
  await buildPackages();
  const folder = resolve(process.env.INIT_CWD ?? '', process.argv[2] ?? '.');
  for (const cwd of builtPackages()) {
    if (JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8')).private) continue;
    run('pnpm', ['pack', '--pack-destination', folder], { cwd, env: toolEnvironment(), stdio: 'pipe' });
  }
  announce(`wrote the tarballs to ${folder}`);
  return 0;
});
