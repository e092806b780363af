import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fft, ifft, type NDArray } from '@offgrid/core-wasm';
import { readNpy } from '@offgrid/io';
import { nufft2 } from '@offgrid/nufft';
import { sheppLogan } from '@offgrid/tomography';
import { describe, expect, it } from 'vitest';
import { interleaved, relativeError } from '../../../core-wasm/test/support.js';
import { offgrid, scratchFolder } from '../../test/support.js';

const TELESCOPE = new URL('../../../../../shared/data/SR1_M87_2017_100_lo_hops_netcal_StokesI.csv', import.meta.url)
  .pathname;

async function image(table: string | unknown[][], ...args: string[]) {
  const path = scratchFolder();
  if (typeof table !== 'string') writeFileSync(path('k.csv'), table.join('\n'));
  const input = typeof table === 'string' ? table : path('k.csv');
  const result = await offgrid('image', input, ...args, '-o', path('out.npy'), '--threads', '1', '--json');
  const array = existsSync(path('out.npy')) ? readNpy(readFileSync(path('out.npy'))) : undefined;
  return { ...result, array: array as NDArray };
}

const polar = (radius: number, angle: number) => [radius * Math.cos(angle), radius * Math.sin(angle)];
/** In cycles per pixel. */
const trajectories = {
  radial: Array.from({ length: 101 * 128 }, (_, j) => polar((j % 128) / 128 - 0.5, (Math.PI * (j >> 7)) / 101)),
  spiral: Array.from({ length: 8 * 1024 }, (_, j) =>
    polar((j % 1024) / 2048, 2 * Math.PI * ((4.5 * (j % 1024)) / 1024 + (j >> 10) / 8)),
  ),
};

/** A Gaussian at x = 7, y = 11: its transform at k in cycles per pixel, and its pixels. */
function blobAt([kx, ky]: number[]) {
  return {
    amplitude: 8 * Math.PI * Math.exp(-8 * Math.PI ** 2 * (kx * kx + ky * ky)),
    phase: -2 * Math.PI * (7 * kx + 11 * ky),
  };
}
const blob = Float64Array.from({ length: 64 * 64 }, (_, i) =>
  Math.exp(-(((i % 64) - 39) ** 2 + ((i >> 6) - 21) ** 2) / 8),
);
const blobTable = (header: string, scale: number) => [
  [header],
  ...trajectories.spiral.map((k) => [k[0] * scale, k[1] * scale, ...polar(blobAt(k).amplitude, blobAt(k).phase)]),
];

describe('offgrid image', () => {
  it.each(Object.entries(trajectories))('recovers the phantom from %s samples', async (_, k) => {
    // The samples fill a disc, so the phantom is tapered to the frequencies within it.
    const spectrum = fft(sheppLogan(64));
    spectrum.data.forEach((x, i) => {
      const radius = Math.hypot(...[i >> 7, (i >> 1) % 64].map((n) => Math.min(n, 64 - n) / 32));
      spectrum.data[i] = x * Math.cos((Math.PI / 2) * Math.min(1, radius ** 4));
    });
    const phantom = ifft(spectrum);
    const { data } = nufft2([k.map(([, y]) => -2 * Math.PI * y), k.map(([x]) => 2 * Math.PI * x)], phantom);
    const { json, array } = await image(
      [['kx,ky,re,im'], ...k.map((at, j) => [...at, data[2 * j], data[2 * j + 1]])],
      '--size',
      '64',
    );
    expect(json).toMatchObject({ shape: [64, 64], method: 'least-squares', warnings: [] });
    expect(relativeError(interleaved(array), phantom.data)).toBeLessThan(0.02);
  });

  it.each<[string, number, string[], RegExp]>([
    ['kx,ky,re,im', 1, [], /cycles per pixel, since/],
    ['K_x,K_y,Real,Imag', 2 * Math.PI, [], /radians per pixel, since/],
    ['', 64, [], /cycles per field of view, since/],
    ['kx (rad/px),ky (rad/px),re,im', 2 * Math.PI, [], /radians per pixel, as the header says/],
    ['kx (1/m),ky (1/m),re,im', 250, ['--fov', '0.256'], /k is in 1\/m, and a pixel is 0.004 wide/],
    [
      'a,b,c,d',
      4 * Math.PI,
      ['--columns', 'a,b,3,4', '--k-unit', 'radians', '--pixel-size', '0.5'],
      /radians per unit/,
    ],
    ['kx,ky,re,im', 777, [], /finest wave spans 2 pixels/],
  ])('puts x to the right and y up, and states the unit of k: %j times %d', async (header, scale, flags, statement) => {
    const { array, stderr } = await image(blobTable(header, scale), '--size', '64', '--real', ...flags);
    expect(stderr).toMatch(statement);
    expect(relativeError(array.data, blob)).toBeLessThan(scale === 777 ? 0.03 : 1e-3);
  });

  it.each([
    ['kx,ky,amp,phase (deg)', 180 / Math.PI, []],
    ['kx,ky,amplitude,phase', 180 / Math.PI, []],
    ['kx,ky,amplitude,phase', 1, []],
    ['', 1, ['--polar']],
  ])('reads amplitude and phase: %j', async (header, perRadian, flags) => {
    const rows = trajectories.spiral.map((k) => [
      ...k,
      blobAt(k).amplitude,
      (blobAt(k).phase % (2 * Math.PI)) * perRadian,
    ]);
    const { array } = await image([[header], ...rows], '--size', '64', '--real', ...flags);
    expect(relativeError(array.data, blob)).toBeLessThan(1e-3);
  });

  it.skipIf(!existsSync(TELESCOPE))("gives the telescope table's sums (skipped without ../shared/data)", async () => {
    const { array, json } = await image(TELESCOPE, '--size', '16', '--pixel-size', '10uas');
    expect(json).toMatchObject({ points: 2367, method: 'dirty' });
    const sums = [
      [0, 0],
      [2, 0],
      [0, 2],
      [-1, 3],
    ].map(([l, m]) => array.data[16 * (8 - m) + 8 + l]);
    expect(sums).toEqual(
      [-0.03455915641, -0.04855021177, -0.02109380846, -0.0302641727].map((x) => expect.closeTo(x, 10)),
    );
  });

  it('leaves out samples finer than the pixels, and warns if the object does not fit', async () => {
    const coarse = await image(blobTable('kx,ky,re,im', 64), '--size', '48', '--k-unit', 'fov');
    expect(coarse.json.warnings).toEqual([expect.stringMatching(/left out \d+ samples/)]);
    const narrow = await image(blobTable('kx,ky,re,im', 1), '--size', '16');
    expect(narrow.json.warnings).toEqual([expect.stringMatching(/wider than the image/)]);
  });

  it.each<[string, unknown[][], string[], number, RegExp]>([
    ['three columns', [[1, 2, 3]], [], 1, /four columns/],
    ['unknown names', [['kx,ky,a,b'], [1, 2, 3, 4]], [], 1, /hold the values; give --columns/],
    ['k of zero', [[0, 0, 3, 4]], [], 1, /every k is 0/],
    ['two scales', [[1, 2, 3, 4]], ['--fov', '1', '--pixel-size', '1'], 2, /not both/],
    ['an unknown unit', [[1, 2, 3, 4]], ['--fov', '3 furlongs'], 2, /followed by rad/],
    ['an image too large', [[1, 2, 3, 4]], ['--size', '100000'], 1, /needs .* GB/],
  ])('refuses %s', async (_, table, flags, status, message) => {
    const result = await image(table, '--size', '8', ...flags);
    expect(result).toMatchObject({ status, array: undefined, stderr: expect.stringMatching(message) });
  });
});
