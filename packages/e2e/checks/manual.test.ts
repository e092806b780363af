import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { anchorOf, blocksOf, linkPackages, manualPages, picturesOf } from '../../../scripts/lib/manual.js';
import { writeExampleFiles } from './example-files.js';
import { withOwnRedis, writeSlurmStandIns } from './example-services.js';
import { emptyProject, publicPackages, root, run } from './support.js';

const project = emptyProject();
const [inputs, bin] = [join(project, 'inputs'), join(project, 'bin')];

beforeAll(async () => {
  linkPackages(project);
  await writeExampleFiles(inputs);
  mkdirSync(bin);
  symlinkSync(join(root, 'packages', 'cli', 'bin', 'offgrid.js'), join(bin, 'offgrid'));
  writeSlurmStandIns(bin);
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

function folderWithInputs() {
  const folder = mkdtempSync(join(project, 'example-'));
  cpSync(inputs, folder, { recursive: true });
  return folder;
}

const textOf = (path: string) => readFileSync(path, 'utf8').replace(/^```.*?^```/gms, '');
const anchorsOf = (path: string) => [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));

describe.each(manualPages())('%s', (page) => {
  it.each(blocksOf(page, 'js'))('has a program that runs, at line $line', async ({ code }) => {
    const [folder, program] = [folderWithInputs(), await withOwnRedis(code)];
    // The install from git has the same libraries under these other names.
    writeFileSync(join(folder, 'main.js'), program.replaceAll("from 'offgrid/", "from '@offgrid/"));
    expect(run(folder, process.execPath, ['main.js'])).not.toMatch(/NaN|undefined/);
  });

  const commands = blocksOf(page, 'sh').filter(({ code }) => /^offgrid /m.test(code));
  it.each(commands)('has commands that run, at line $line', async ({ code }) => {
    // A block that fails must not leave its servers and workers running.
    const script = `PATH="${bin}:$PATH"\ntrap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n${await withOwnRedis(code)}`;
    expect(run(folderWithInputs(), 'bash', ['-ec', script], 170_000)).not.toMatch(/NaN|undefined/);
  });

  it.each(picturesOf(page).filter(({ name }) => name !== 'playground.png'))(
    'has the example that draws $name above it',
    ({ name, code }) => expect(code).toContain(name),
  );

  it('links only to files and headings that exist', () => {
    const path = join(root, page);
    const broken = [...textOf(path).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(
      ([, file, anchor]) => {
        const target = file ? join(dirname(path), file) : path;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

it.each(publicPackages.map((folder) => basename(folder)))('has an example in the README of %s', (name) => {
  const page = `packages/${name}/README.md`;
  expect([...blocksOf(page, 'js'), ...blocksOf(page, 'sh')]).not.toEqual([]);
});

it('lists every page in the README', () => {
  const readme = textOf(join(root, 'README.md'));
  expect(manualPages().filter((page) => page.startsWith('docs/') && !readme.includes(`(${page})`))).toEqual([]);
});
