import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { complex, encodeNpy, readNpy, readTiff } from '@offgrid/io';
import { expect, it } from 'vitest';
import { offgrid, scratchFolder } from '../../test/support.js';
import { commands } from '../commands.js';
import { PendingFiles } from '../files/pending-files.js';
import { writeArray } from '../files/write-array.js';
import { printable } from './terminal.js';

it('lists every command, and each has help with an example', async () => {
  const overview = await offgrid('--help');
  for (const { name } of commands) {
    expect(overview.stdout).toContain(`  ${name} `);
    expect(await offgrid('help', name)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`\n  offgrid ${name}`),
    });
  }
  expect((await offgrid('--version')).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(await offgrid()).toMatchObject({ status: 2, stdout: '' });
});

it.each([
  ['recon', /"recon" is not a command/],
  ['reconstruct', /required option '-o/],
  ['reconstruct -o x.png', /missing required argument 'SCAN'/],
  ['reconstruct a b -o x.png', /too many arguments/],
  ['reconstruct a -o x.jpg', /use one of \.png/],
  ['reconstruct a -o slices', /or slices.%04d\.tif for a folder of TIFFs/],
  ['reconstruct a -o x.png --centre 3', /Did you mean --center/],
  ['reconstruct a -o x.png --center left', /--center left: expected auto or a number/],
  ['reconstruct a -o x.png --method art', /one of fourier/],
  ['reconstruct a -o x.png --angles 0:180:yes', /A:B:inclusive/],
  ['reconstruct a -o x.png --angles 0:', /expected a number/],
  ['reconstruct a -o x.png --rows 5:2', /A below B/],
  ['reconstruct a -o x.png --threads 0', /above 0/],
  ['reconstruct a -o x.png --paganin 100 --energy 20', /needs --distance and --pixel-size/],
  ['demo tooth', /use phantom/],
])('gives one line and status 2 for `%s`', async (line, message) => {
  const { status, stdout, stderr } = await offgrid(...line.split(' '));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^offgrid: .*\n$/);
  expect(stderr).toMatch(message);
});

it('prints a failure as JSON too', async () => {
  const { status, json } = await offgrid('info', 'absent.h5', '--json');
  expect([status, json]).toEqual([
    1,
    { error: { code: 'bad-file', message: 'cannot read absent.h5: no such file or directory' } },
  ]);
});

it('checks the output before it reads the input', async () => {
  const at = scratchFolder();
  mkdirSync(at('folder.png'));
  expect((await offgrid('reconstruct', 'absent', '-o', at('none/x.png'))).stderr).toMatch(/there is no folder/);
  expect((await offgrid('reconstruct', 'absent', '-o', at('folder.png'))).stderr).toMatch(/is not a file/);
});

it('never overwrites an input, under any name', async () => {
  const at = scratchFolder();
  writeFileSync(at('scan.npy'), encodeNpy({ data: new Float32Array(4), shape: [2, 2], dtype: 'float32' }));
  writeFileSync(at('angles.npy'), encodeNpy([0, 90]));
  symlinkSync(at(), at('again'));
  for (const output of ['again/scan.npy', 'angles.npy']) {
    const { stderr } = await offgrid('reconstruct', at('scan.npy'), '--angles', at('angles.npy'), '-o', at(output));
    expect(stderr).toMatch(/would overwrite the input/);
  }
});

it('leaves what was there, and no listener, when writing is abandoned', () => {
  const at = scratchFolder();
  const listeners = process.listenerCount('SIGINT');
  writeFileSync(at('out.npy'), 'before');
  {
    using files = new PendingFiles();
    files.append(at('out.npy'), Buffer.from('after'));
  }
  expect([readdirSync(at()), readFileSync(at('out.npy'), 'utf8')]).toEqual([['out.npy'], 'before']);
  expect(process.listenerCount('SIGINT')).toBe(listeners);
});

it('writes a complex array exactly to NPY, and its magnitude to TIFF', () => {
  const at = scratchFolder();
  const array = { ...complex([3, 0], [4, -2]), shape: [1, 2] };
  for (const name of ['a.npy', 'a.TIF']) writeArray(at(name), array);
  expect(readNpy(readFileSync(at('a.npy')))).toEqual(array);
  expect([...readTiff(readFileSync(at('a.TIF'))).data]).toEqual([5, 2]);
});

it("keeps a file's text from driving the terminal", () => {
  expect(printable('a\x1b[2Jb\nc')).toBe('a\uFFFD[2Jb c');
});
