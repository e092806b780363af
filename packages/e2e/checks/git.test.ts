import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isolation, printedByScript } from './browser.js';
import { expectRight, userProgram } from './programs.js';
import {
  emptyProject,
  expectCommandWorks,
  expectWellFormed,
  manifestOf,
  npmInstall,
  publicPackages,
  root,
  run,
} from './support.js';

const folder = emptyProject();

// This installs the last commit, not the working tree.
beforeAll(() => {
  npmInstall(folder, [`git+${pathToFileURL(root).href.replace(/\/$/, '')}`]);
  writeFileSync(
    join(folder, 'main.js'),
    userProgram((name) => `offgrid/${name}`),
  );
  writeFileSync(
    join(folder, 'page.js'),
    userProgram((name) => `./node_modules/offgrid/dist/${name}.js`),
  );
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('an install from git', () => {
  it('gives the offgrid command', () => expectCommandWorks(folder));

  it('runs on two threads in Node', () => expectRight(run(folder, process.execPath, ['main.js']), 2));

  it('has every library, all on one module', () => {
    const names = publicPackages
      .map((each) => manifestOf(each).name.replace('@', ''))
      .filter((name) => name !== 'offgrid/cli');
    const program = `const all = await Promise.all(${JSON.stringify(names)}.map((name) => import(name)));
      console.log(new Set(all.map((each) => each.OffgridError)).size, typeof all[0].OffgridError);`;
    expect(run(folder, process.execPath, ['--input-type=module', '--eval', program])).toBe('1 function\n');
  });

  it('passes publint and attw', () => {
    run(folder, 'npm', ['pack', '--ignore-scripts', './node_modules/offgrid']);
    expectWellFormed(join(folder, `offgrid-${manifestOf(root).version}.tgz`));
  });

  it("declares every package's third-party dependencies", () => {
    const wanted = publicPackages.flatMap((each) => Object.entries(manifestOf(each).dependencies ?? {}));
    expect(manifestOf(root).dependencies).toEqual(
      Object.fromEntries(wanted.filter(([name]) => !name.startsWith('@offgrid/'))),
    );
  });

  it('runs as a plain module in Chromium: on two threads in an isolated page', async () => {
    expectRight(await printedByScript(folder, 'page.js', isolation), 2);
  });

  it('runs as a plain module in Chromium: on one thread in any other page', async () => {
    expectRight(await printedByScript(folder, 'page.js'), 1);
  });
});
