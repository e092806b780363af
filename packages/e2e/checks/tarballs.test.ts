import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isolation, pageFor, printedBy, printedByScript } from './browser.js';
import { expectRight, numericalPackages, userProgram } from './programs.js';
import {
  emptyProject,
  expectCommandWorks,
  manifestOf,
  npmInstall,
  pack,
  publicPackages,
  rootTool,
  run,
  tool,
} from './support.js';

const folder = emptyProject();
const program = userProgram((name) => `@offgrid/${name}`);
const viteSettings = { root: folder, configFile: false, logLevel: 'error' } as const;
const onLoopback = { host: '127.0.0.1', port: 0, headers: isolation };

beforeAll(() => {
  npmInstall(folder, Object.values(pack(folder)));
  writeFileSync(join(folder, 'main.js'), program);
  writeFileSync(join(folder, 'index.html'), pageFor('/main.js'));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('the packed tarballs', () => {
  it('give the offgrid command', () => expectCommandWorks(folder));

  it('have types that compile', () => {
    const imports = publicPackages.map((each, i) => `export * as package${i} from '${manifestOf(each).name}';`);
    const use =
      "import { nufft1 } from '@offgrid/nufft'; export const data: Float32Array | Float64Array = nufft1([[0]], [1], [4]).data;";
    writeFileSync(join(folder, 'typed.ts'), [...imports, use].join('\n'));
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'esnext'];
    expect(run(folder, rootTool('tsc'), [...flags, 'typed.ts'])).toBe('');
  });
});

describe('every numerical package', () => {
  it('runs on two threads in Node, which then exits by itself', () => {
    expectRight(run(folder, process.execPath, ['main.js']), 2);
    expectRight(run(folder, process.execPath, ['--input-type=module', '--eval', program]), 2);
  });

  it('runs on two threads in Deno with no permissions, which then exits by itself', () => {
    expectRight(run(folder, tool('deno'), ['run', '--no-prompt', '--node-modules-dir=manual', 'main.js']), 2);
  });

  it.each([
    ['two threads in an isolated page', isolation, 2],
    ['one thread in any other page', {}, 1],
  ])('runs as a plain module with an import map, on %s', async (_, headers, threads) => {
    const imports = Object.fromEntries(
      numericalPackages.flatMap((name) => [
        [`@offgrid/${name}`, `/node_modules/@offgrid/${name}/dist/index.js`],
        [`@offgrid/${name}/internal`, `/node_modules/@offgrid/${name}/dist/internal.js`],
      ]),
    );
    expectRight(await printedByScript(folder, 'main.js', headers, imports), threads);
  });

  it.each([[[]], [['--minify', '--keep-names']]])(
    'bundles by esbuild %j with no Node import, and runs on two threads',
    async (flags) => {
      run(folder, rootTool('esbuild'), ['main.js', '--bundle', '--format=esm', '--outfile=bundle.js', ...flags]);
      expect(readFileSync(join(folder, 'bundle.js'), 'utf8')).not.toMatch(/["']node:/);
      expectRight(await printedByScript(folder, 'bundle.js', isolation), 2);
    },
  );

  it("loads through Vite's development server", async () => {
    const vite = await createServer({ ...viteSettings, server: onLoopback });
    try {
      await vite.listen();
      expectRight(await printedBy(vite.resolvedUrls.local[0]), 2);
    } finally {
      await vite.close();
    }
  });

  it('bundles by Vite with no Node import, and runs on two threads', async () => {
    await build(viteSettings);
    const assets = join(folder, 'dist', 'assets');
    for (const file of readdirSync(assets)) expect(readFileSync(join(assets, file), 'utf8')).not.toMatch(/["'`]node:/);
    const server = await preview({ ...viteSettings, preview: onLoopback });
    try {
      expectRight(await printedBy(server.resolvedUrls.local[0]), 2);
    } finally {
      await server.close();
    }
  });
});
