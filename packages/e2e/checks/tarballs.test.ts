import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isolation, pageFor, printedBy, printedByScript } from './browser.js';
import {
  emptyProject,
  expectCommandWorks,
  expectTransformed,
  installTarballs,
  manifestOf,
  publicPackages,
  root,
  run,
  userProgram,
} from './support.js';

const folder = emptyProject();
const tool = (name: string) => join(root, 'node_modules', '.bin', name);

beforeAll(() => {
  installTarballs(folder);
  writeFileSync(join(folder, 'main.js'), userProgram('@offgrid/nufft'));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('the packed tarballs', () => {
  it('give the offgrid command', () => expectCommandWorks(folder));

  it('run on two threads in Node, which then exits by itself', () => {
    expectTransformed(run(folder, process.execPath, ['main.js']), 2);
    expectTransformed(
      run(folder, process.execPath, ['--input-type=module', '--eval', userProgram('@offgrid/nufft')]),
      2,
    );
  });

  it('run on two threads in Deno with no permissions, which then exits by itself', () => {
    const deno = join(root, 'packages', 'e2e', 'node_modules', '.bin', 'deno');
    expectTransformed(run(folder, deno, ['run', '--no-prompt', '--node-modules-dir=manual', 'main.js']), 2);
  });

  it('have types that compile', () => {
    const imports = publicPackages.map((each, i) => `export * as package${i} from '${manifestOf(each).name}';`);
    const use =
      "import { nufft1 } from '@offgrid/nufft'; export const data: Float32Array | Float64Array = nufft1([[0]], [1], [4]).data;";
    writeFileSync(join(folder, 'typed.ts'), [...imports, use].join('\n'));
    expect(
      run(folder, tool('tsc'), ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'esnext', 'typed.ts']),
    ).toBe('');
  });

  it('bundle for a browser with no Node import, and run minified in Chromium', async () => {
    run(folder, tool('esbuild'), [
      'main.js',
      '--bundle',
      '--minify',
      '--keep-names',
      '--format=esm',
      '--outfile=bundle.js',
    ]);
    expect(readFileSync(join(folder, 'bundle.js'), 'utf8')).not.toMatch(/["']node:/);
    expectTransformed(await printedByScript(folder, 'bundle.js', isolation), 2);
  });

  it("load through Vite's development server", async () => {
    writeFileSync(join(folder, 'index.html'), pageFor('/main.js'));
    const vite = await createServer({
      root: folder,
      configFile: false,
      logLevel: 'error',
      server: { host: '127.0.0.1', headers: isolation },
    });
    try {
      await vite.listen();
      expectTransformed(await printedBy(vite.resolvedUrls.local[0]), 2);
    } finally {
      await vite.close();
    }
  });
});
