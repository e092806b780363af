// The released surface, as text. A line that changes or goes in `surface/` is a break; a new one is a promise.
// After an addition, `npm run test:installs -- surface --update` rewrites the files.
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { afterAll, expect, it } from 'vitest';
import { emptyProject, publicPackages, root, run } from './support.js';

const scratch = emptyProject();
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const recordOf = (name: string) => join(root, 'packages', 'e2e', 'surface', `${name}.txt`);

function declarationsOf(folder: string) {
  const entry = join(folder, 'dist', 'index.d.ts');
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: { module: 'nodenext', target: 'esnext', types: [], skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: scratch,
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
    },
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  const report = /```ts\n(.*)```/s.exec(readFileSync(join(scratch, 'report.api.md'), 'utf8'))[1];
  // Its comments only say what is documented.
  return report.replace(/^ *\/\/.*\n/gm, '').trim() + '\n';
}

it.each(publicPackages.map((folder) => [basename(folder), folder]))(
  'exports from %s what is on record',
  (name, folder) => expect(declarationsOf(folder)).toMatchFileSnapshot(recordOf(name)),
);

it('has the commands and flags that are on record', async () => {
  const help = (...args: string[]) => run(root, process.execPath, ['packages/cli/bin/offgrid.js', ...args, '--help']);
  const commands = [...help().matchAll(/^ {2}([a-z]+) {2}/gm)].map(([, name]) => name).sort();
  const lines = commands.flatMap((name) =>
    [...help(name).matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: <.*?>)?)/gm)].map(([, flag]) => `${name} ${flag}\n`).sort(),
  );
  await expect(lines.join('')).toMatchFileSnapshot(recordOf('flags'));
});
