import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { toolEnvironment } from '../../../scripts/lib/dependencies.js';
import { run as runTool } from '../../../scripts/lib/shell.js';
import { expectRight, numericalPackages, userProgram } from './programs.js';
import {
  emptyProject,
  expectCommandWorks,
  expectWellFormed,
  manifestOf,
  pack,
  publicPackages,
  run,
} from './support.js';

const folder = emptyProject();
const names = publicPackages.map((each) => basename(each));
let tarballs: Record<string, string>;

// One project for each package. With hoisting off, pnpm shows a package nothing that it has not declared.
beforeAll(() => {
  tarballs = pack(folder);
  const overrides = Object.fromEntries(Object.entries(tarballs).map(([name, path]) => [name, `file:${path}`]));
  for (const name of names) {
    mkdirSync(join(folder, name));
    const manifest = { type: 'module', dependencies: { [`@offgrid/${name}`]: '*' } };
    writeFileSync(join(folder, name, 'package.json'), JSON.stringify(manifest));
  }
  writeFileSync(join(folder, 'pnpm-workspace.yaml'), JSON.stringify({ packages: names, hoist: false, overrides }));
  const flags = ['--no-frozen-lockfile', '--prefer-offline', '--ignore-scripts'];
  runTool('pnpm', ['install', ...flags], { cwd: folder, env: toolEnvironment(), stdio: 'pipe' });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe.each(names)('@offgrid/%s, installed alone', (name) => {
  const project = join(folder, name);
  const installed = join(project, 'node_modules', '@offgrid', name);
  const evaluate = (program: string) => run(project, process.execPath, ['--input-type=module', '--eval', program]);

  it('works', () => {
    if (numericalPackages.includes(name)) {
      expectRight(evaluate(userProgram((each) => `@offgrid/${each}`, [name])), 2, [name]);
    } else if (name === 'cli') {
      expectCommandWorks(project);
    } else {
      expect(evaluate(`import { OffgridError } from '@offgrid/${name}'; console.log(typeof OffgridError)`)).toBe(
        'function\n',
      );
    }
  });

  it('declares all that it imports, on first use too', () => {
    const { metafile } = buildSync({
      entryPoints: readdirSync(join(installed, 'dist'))
        .filter((file) => file.endsWith('.js'))
        .map((file) => join(installed, 'dist', file)),
      bundle: true,
      splitting: true,
      packages: 'external',
      format: 'esm',
      outdir: project,
      write: false,
      metafile: true,
    });
    const imported = Object.values(metafile.outputs)
      .flatMap(({ imports }) => imports)
      .filter(({ path, external }) => external && !isBuiltin(path))
      .map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
    const { dependencies = {} } = manifestOf(installed);
    expect(imported.filter((each) => !(each in dependencies))).toEqual([]);
  });

  it('passes publint and attw', () => expectWellFormed(tarballs[`@offgrid/${name}`]));
});

it('keeps all of nufft, with the module, within 500 KB gzipped', () => {
  const { outputFiles } = buildSync({
    stdin: { contents: "export * from '@offgrid/nufft';", resolveDir: join(folder, 'nufft') },
    bundle: true,
    format: 'esm',
    write: false,
  });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(500_000);
});
