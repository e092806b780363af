import {
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { constants } from 'node:os';
import { memoryInUse } from '@offgrid/core-wasm';
import { readTiff } from '@offgrid/io';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CENTER, ROWS, VIEWS, WIDTH, errorOf, load, writeExchange } from '../../cli/test/scans.js';
import { scratchFolder } from '../../cli/test/support.js';
import { counting, expectRejection } from '../../io/test/fixtures.js';
import { contentsOf, filesIn, slicesIn, writeStack } from '../test/support.js';
import { reconstructVolume } from './index.js';

const center = CENTER;
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const floatsIn = (path: string, Type = Float32Array) => new Type(new Uint8Array(readFileSync(path)).buffer);

/** A stack of 70 rows, which is three slabs, and the two resumable outputs. `folder` holds all that one of them writes. */
function setUp(kind: string) {
  const at = scratchFolder();
  const scan = writeStack(at('scan.npy'), 70);
  const place = (name: string) => {
    if (kind === 'series') mkdirSync(at(name));
    const folder = at(kind === 'series' ? name : `${name}.zarr`);
    const output = kind === 'series' ? `${folder}/%03d.tif` : folder;
    return { folder, output, run: (options = {}) => reconstructVolume(scan, output, { center, ...options }) };
  };
  return { at, scan, place };
}

/** Options that stop a run in its second slab. */
function stoppingEarly() {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: (fraction: number) => fraction > 0.6 && controller.abort() };
}

describe('OME-Zarr', () => {
  it('holds a chunk for each slice, with metadata that places it', async () => {
    const { at, scan } = setUp('zarr');
    const result = await reconstructVolume(scan, at('v.zarr'), { center, rows: { from: 3, to: 6 }, pixelSize: 2 });
    expect(result).toEqual({ center, shape: [3, WIDTH, WIDTH], rows: [3, 6], reused: 0, range: undefined });
    expect(filesIn(at('v.zarr')).join(' ')).toBe('.zattrs .zgroup 0/.zarray 0/0/0/0 0/1/0/0 0/2/0/0 offgrid.json');
    expect(errorOf({ data: floatsIn(at('v.zarr/0/2/0/0')).map((value) => 2 * value) }, 5)).toBeLessThan(1e-3);
    expect(readJson(at('v.zarr/0/.zarray'))).toMatchObject({
      shape: result.shape,
      chunks: [1, WIDTH, WIDTH],
      dtype: '<f4',
    });
    expect(readJson(at('v.zarr/.zattrs')).multiscales[0].datasets[0].coordinateTransformations).toEqual([
      { type: 'scale', scale: [2, 2, 2] },
      { type: 'translation', translation: [6, 0, 0] },
    ]);
  });

  it('keeps double precision', async () => {
    const { at, scan } = setUp('zarr');
    await reconstructVolume(scan, at('v.zarr'), { center, rows: { to: 1 }, precision: 'double', padding: 'zero' });
    expect(readJson(at('v.zarr/0/.zarray')).dtype).toBe('<f8');
    expect(errorOf({ data: floatsIn(at('v.zarr/0/0/0/0'), Float64Array) })).toBeLessThan(1e-6);
  });

  it('is never written into a folder of other files, nor over a finished run unless that is asked for', async () => {
    const { place } = setUp('zarr');
    const [foreign, ours] = [place('foreign'), place('ours')];
    mkdirSync(foreign.folder);
    writeFileSync(`${foreign.folder}/.zgroup`, '{}');
    await expectRejection(foreign.run({ overwrite: true }), 'bad-file', /files that offgrid did not write/);
    expect(filesIn(foreign.folder)).toEqual(['.zgroup']);
    await ours.run();
    await expectRejection(ours.run({ rows: { to: 2 } }), 'bad-file', /another run, made with rows 0 to 69/);
    await ours.run({ rows: { to: 2 }, overwrite: true });
    expect(slicesIn(ours.folder)).toHaveLength(2);
  });
});

describe.each(['zarr', 'series'])('a %s', (kind) => {
  it('makes only what is missing or cut short', async () => {
    const { folder, run } = setUp(kind).place('out');
    await run();
    const whole = contentsOf(folder);
    const [lost, short, ...others] = slicesIn(folder).map((name) => `${folder}/${name}`);
    const inodes = () => others.map((path) => statSync(path).ino);
    const before = inodes();
    rmSync(lost);
    truncateSync(short, 100);
    expect((await run({ filter: 'ramp', removeRings: false, memory: 0.1 })).reused).toBe(68);
    expect([contentsOf(folder), inodes()]).toEqual([whole, before]);
    expect((await run()).reused).toBe(70);
  });

  it('keeps whole slabs when it is stopped, and refuses to add those of another run', async () => {
    const { at, scan, place } = setUp(kind);
    const { folder, output, run } = place('out');
    const memory = memoryInUse();
    await expectRejection(run(stoppingEarly()), 'aborted', /signal/);
    expect([slicesIn(folder).length, filesIn(folder).length, memoryInUse()]).toEqual([32, 33, memory]);
    const kept = contentsOf(folder);

    await expectRejection(run({ filter: 'hann' }), 'bad-file', /made with --filter "ramp".*--overwrite/);
    await expectRejection(run({ center: 30 }), 'bad-file', /made with --center 30.5/);
    await expectRejection(run({ removeRings: true }), 'bad-file', /made with no --remove-rings/);
    const other = writeStack(at('other.npy'), 70, (values) => values.with(0, 1e-3));
    await expectRejection(reconstructVolume(other, output, { center }), 'bad-file', /another input/);
    expect(contentsOf(folder)).toEqual(kept);

    const path = `${folder}/${filesIn(folder).find((name) => name.endsWith('.json'))}`;
    const manifest = readJson(path);
    expect(manifest).toMatchObject({ version: 1, build: expect.stringMatching(/^[\d.]+\+[\da-f]{16}$/) });
    for (const [text, message] of [
      [JSON.stringify({ ...manifest, build: '0.0.1+0' }), /made with the build 0\.0\.1/],
      [JSON.stringify({ ...manifest, version: 2 }), /has version 2/],
      ['{"vers', /is damaged/],
    ]) {
      writeFileSync(path, text);
      await expectRejection(run(), 'bad-file', message);
    }
    writeFileSync(path, JSON.stringify(manifest));
    renameSync(scan, at('moved.npy'));
    expect((await reconstructVolume(at('moved.npy'), output, { center })).reused).toBe(32);
  });

  it('gives the same bytes after the disk has filled in the middle of a slice', async () => {
    const { scan, place } = setUp(kind);
    const [whole, out] = [place('whole'), place('out')];
    await whole.run();

    const handle = await open(scan);
    const files = Object.getPrototypeOf(handle);
    await handle.close();
    const { write } = files;
    let room = 40.5 * 4 * WIDTH ** 2;
    const full = Object.assign(new Error('ENOSPC'), { errno: -constants.errno.ENOSPC });
    const spy = vi.spyOn(files, 'write').mockImplementation(async function (bytes, at, length, position) {
      const fitting = Math.min(room, length);
      room -= fitting;
      return fitting > 0 ? write.call(this, bytes, at, fitting, position) : Promise.reject(full);
    });
    onTestFinished(() => spy.mockRestore());
    await expectRejection(out.run(), 'bad-file', /^rows 32 to 63 failed: cannot write .*: no space left on device/);
    expect([slicesIn(out.folder).length, filesIn(out.folder).length]).toEqual([32, 33]);
    expect(contentsOf(whole.folder)).toMatchObject(contentsOf(out.folder));

    spy.mockRestore();
    await out.run();
    expect(contentsOf(out.folder)).toEqual(contentsOf(whole.folder));
  });

  it('is not finished if the scan changes during the run', async () => {
    const { scan, place } = setUp(kind);
    const { folder, run } = place('out');
    const onProgress = vi.fn().mockImplementationOnce(() => writeStack(scan, 70, (values) => values.with(0, 1)));
    await expectRejection(run({ onProgress }), 'bad-file', /has changed since the run began/);
    expect(filesIn(folder)).not.toContain('.zgroup');
  });
});

describe('a finished series', () => {
  it('stays as it was until the run that replaces it is whole', async () => {
    const { place } = setUp('series');
    const [out, wanted] = [place('out'), place('wanted')];
    await wanted.run({ filter: 'hann' });
    await out.run();
    const slices = Object.entries(contentsOf(out.folder)).filter(([name]) => name.endsWith('.tif'));
    await expectRejection(out.run({ filter: 'hann', ...stoppingEarly() }), 'aborted', /signal/);
    expect(contentsOf(out.folder)).toMatchObject(Object.fromEntries(slices));
    expect((await out.run({ filter: 'hann' })).reused).toBe(32);
    expect(contentsOf(out.folder)).toEqual(contentsOf(wanted.folder));
  });

  it('takes other rows from other runs, with a warning if they differ', async () => {
    const { folder, run } = setUp('series').place('out');
    const onWarning = vi.fn();
    await Promise.all([run({ rows: { to: 2 }, onWarning }), run({ rows: { from: 2, to: 4 }, onWarning })]);
    expect(onWarning).not.toHaveBeenCalled();
    expect(errorOf(readTiff(readFileSync(`${folder}/003.tif`)), 3)).toBeLessThan(1e-3);
    await run({ rows: { from: 4, to: 5 }, center: 31, onWarning });
    expect(onWarning.mock.calls[0][0].message).toMatch(/rows 0 to 1, made with --center 30.5/);
    expect(slicesIn(folder)).toHaveLength(5);
  });

  it('says what it keeps of an earlier run when some of its rows are made again', async () => {
    const { folder, run } = setUp('series').place('out');
    const onWarning = vi.fn();
    await run({ rows: { to: 6 } });
    await run({ rows: { to: 2 }, onWarning });
    expect(onWarning).not.toHaveBeenCalled();
    await run({ rows: { to: 3 }, filter: 'hann', overwrite: true, onWarning });
    expect(onWarning.mock.calls).toEqual([[{ message: expect.stringMatching(/keeps other slices .* rows 0 to 5/) }]]);
    expect(slicesIn(folder)).toHaveLength(6);
  });
});

describe('threads', () => {
  // Even a small scan goes to threads with this method, which is not among the fast ones.
  const slow = { center, method: 'fbp' } as const;

  it('put each slice in its place in one file, with the bytes that the calling thread makes', async () => {
    const { at, scan } = setUp('zarr');
    const fractions: number[] = [];
    await reconstructVolume(scan, at('v.npy'), { ...slow, threads: 2, onProgress: (done) => fractions.push(done) });
    const { data } = load(at('v.npy'));
    expect(errorOf({ data })).toBeLessThan(3e-2);
    expect([fractions.toSorted((a, b) => a - b), fractions.at(-1)]).toEqual([fractions, 1]);
    for (const row of [0, 37, 69]) {
      await reconstructVolume(scan, at('one.npy'), { ...slow, rows: { from: row, to: row + 1 } });
      expect(load(at('one.npy')).data).toEqual(data.slice(row * WIDTH ** 2, (row + 1) * WIDTH ** 2));
    }
  });

  it('report what they mended in compressed counts, each pixel once', async () => {
    const at = scratchFolder();
    const scan = await writeExchange(at('scan.h5'), ({ flats }) =>
      counting(ROWS).forEach((row) => (flats[row * WIDTH + 5] = 100)),
    );
    const physics = { paganin: 5, energy: 25, distance: 0.1, pixelSize: 1e-6 };
    const onWarning = vi.fn();
    await reconstructVolume(scan, at('v.zarr'), { ...slow, ...physics, memory: 0.05, onWarning });
    expect(onWarning.mock.calls).toEqual([[{ message: expect.stringMatching(/^interpolated 5 dead pixels/) }]]);
  });

  it('name the row that fails, and leave no part of a single file', async () => {
    const at = scratchFolder();
    const scan = writeStack(at('scan.npy'), 40, (values) => values.with(33 * VIEWS * WIDTH, NaN));
    await expectRejection(
      reconstructVolume(scan, at('v.tif'), { ...slow, threads: 2 }),
      'bad-file',
      /^rows 33 to 35 failed: in row 33/,
    );
    expect(readdirSync(at())).toEqual(['scan.npy']);
  });
});

it.each([
  ['v.zarr', { centre: 3 }, /did you mean "center"/],
  ['v.jpg', {}, /extension is ".jpg"/],
  ['v.zarr', { rows: { from: 3, to: 3 } }, /rows.to/],
  ['v.zarr', { rows: [0, 3] }, /rows must be an object/],
  ['v.zarr', { threads: 0 }, /threads/],
  ['v.zarr', { onWarning: 'log' }, /onWarning must be a function/],
  ['v.zarr', { onNote: true }, /onNote must be a function/],
  ['v.zarr', { paganin: 100 }, /paganin also needs energy/],
  ['v.tif', { redis: 'unused' }, /redis needs an output that machines can share/],
  ['scan.npy', {}, /would overwrite the input/],
])('refuses %s with %j', async (name, options, message) => {
  const at = scratchFolder();
  await expectRejection(
    reconstructVolume(writeStack(at('scan.npy'), 4), at(name), options),
    'invalid-argument',
    message,
  );
  expect(readdirSync(at())).toEqual(['scan.npy']);
});
