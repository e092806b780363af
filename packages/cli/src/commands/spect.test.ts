import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { encodeNpy, readNpy } from '@offgrid/io';
import { evenAngles } from '@offgrid/tomography';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, relativeError } from '../../../core-wasm/test/support.js';
import { writeNm } from '../../../io/test/write-dicom.js';
import { attenuatedBlobs, cloudMap, cloudsFor } from '../../../tomography/test/emission.js';
import { blobImage, matrix, randomBlobs, stackOf } from '../../../tomography/test/gaussians.js';
import { offgrid, scratchFolder } from '../../test/support.js';

checkForLeaks();

const N = 48;
const [blobs, clouds] = [randomBlobs(9), cloudsFor(N)];
const image = blobImage(blobs, N);
/** In 1/cm, for an image with pixels of 4 mm, on a grid that is `finer` times as fine. */
const mapOf = (finer: number, shift = 0) =>
  cloudMap(
    clouds.map((c) => ({
      x: c.x * finer - shift,
      y: c.y * finer + shift,
      deviation: c.deviation * finer,
      height: c.height / 0.4,
    })),
    N * finer,
  );
const spect = (...args: string[]) => offgrid('spect', ...args, '--threads', '1', '--json');
const read = (path: string) => readNpy(readFileSync(path));

function npyStudy(span = 2 * Math.PI) {
  const at = scratchFolder();
  writeFileSync(at('views.npy'), encodeNpy(attenuatedBlobs(blobs, clouds, evenAngles(120, span), N)));
  writeFileSync(at('map.npy'), encodeNpy(mapOf(1)));
  const run = (...args: string[]) =>
    spect(at('views.npy'), '--attenuation', at('map.npy'), '-o', at('out.npy'), ...args);
  return { at, run };
}

describe('offgrid spect', () => {
  it.each(['CW', 'CC'])('makes no mirror image from two DICOM heads that turn %s', async (direction) => {
    const at = scratchFolder();
    const [starts, step] = [[20, 200], 4];
    // The camera's place, seen from the feet: DICOM's 0° is below the patient, and 90° is to the right in the picture.
    const angles = Float64Array.from({ length: 90 }, (_, i) => {
      const place = ((starts[Math.floor(i / 45)] + (direction === 'CW' ? -step : step) * (i % 45)) * Math.PI) / 180;
      const [x, y] = [Math.sin(place), -Math.cos(place)];
      return Math.atan2(-x, y);
    });
    const { data } = attenuatedBlobs(blobs, clouds, angles, N, 23.5);
    const count = (_: number, head: number, view: number, row: number, column: number) =>
      Math.round(1000 * (row + 1) * data[(45 * head + view) * N + column]);
    writeFileSync(at('tomo.dcm'), writeNm({ rows: 2, columns: N, views: 45, step, direction, starts, count }));
    writeFileSync(at('map.npy'), encodeNpy(stackOf(...Array(4).fill(mapOf(2)))));

    const flags = [
      '--attenuation',
      at('map.npy'),
      '--attenuation-pixel-size',
      '2,2.5',
      '--method',
      'novikov',
      '--check',
    ];
    const { json } = await spect(at('tomo.dcm'), ...flags, '-o', at('out.npy'));
    expect(json).toMatchObject({ shape: [2, N, N], center: 23.5, warnings: [] });
    expect(json.mismatch).toBeLessThan(2e-3);
    const second = read(at('out.npy')).data.subarray(N * N);
    expect(
      relativeError(
        second.map((value) => value / 2000),
        image.data,
      ),
    ).toBeLessThan(1e-2);
    expect((await offgrid('info', at('tomo.dcm'), '--json')).json).toMatchObject({ kind: 'spect', heads: 2 });
  });

  it('reconstructs NPY by OSEM, and from 180° by iteration', async () => {
    for (const [span, flags] of [
      [2 * Math.PI, []],
      [Math.PI, ['--angles', '0:180', '--method', 'iterative']],
    ] as const) {
      const { at, run } = npyStudy(span);
      expect((await run('--pixel-size', '4', ...flags)).json.shape).toEqual([N, N]);
      expect(relativeError(read(at('out.npy')).data, image.data)).toBeLessThan(0.03);
    }
  });

  it('takes the grid of an Interfile map from its header', async () => {
    const { at, run } = npyStudy();
    writeFileSync(at('map.v'), Float32Array.from(mapOf(2, 0.5).data));
    const sizes = [1, 2].map((axis) => `matrix size [${axis}] := 96\nscaling factor (mm/pixel) [${axis}] := 2\n`);
    const keys = 'name of data file := map.v\nimagedata byte order := LITTLEENDIAN\nnumber format := float\n';
    writeFileSync(at('map.hv'), `!INTERFILE :=\n${keys}${sizes.join('')}`);
    await run('--pixel-size', '4', '--attenuation', at('map.hv'), '--method', 'novikov');
    expect(relativeError(read(at('out.npy')).data, image.data)).toBeLessThan(1e-2);
  });

  it('names the cause of a failure in one line, and writes nothing', async () => {
    const { at, run } = npyStudy();
    const fails = async (message: RegExp, ...args: string[]) => {
      const { status, stderr } = await run(...args);
      expect([status, stderr.trim().split('\n').length, existsSync(at('out.npy'))]).toEqual([1, 1, false]);
      expect(stderr).toMatch(message);
    };
    await fails(/--pixel-size/);
    await fails(/full turn of 360°/, '--pixel-size', '4', '--angles', '0:180', '--method', 'fast');
    await fails(/too large.*1\/cm/, '--pixel-size', '400');
    writeFileSync(at('map.npy'), encodeNpy(mapOf(2)));
    await fails(/shape \[96, 96\].*\[48, 48\].*--attenuation-pixel-size/, '--pixel-size', '4');
    writeFileSync(at('map.npy'), encodeNpy(matrix(N, N, (row) => (row < 5 ? -1000 : 30))));
    await fails(/Hounsfield/, '--pixel-size', '4');
  });

  it('takes the flag that it asks for when a table of angles is unclear', async () => {
    const at = scratchFolder();
    writeFileSync(at('views.npy'), encodeNpy(matrix(3, 8, () => 1)));
    writeFileSync(at('angles.txt'), 'view\tangle\n1\t1,000\n2\t121,000\n3\t241,000\n');
    const run = (...args: string[]) =>
      spect(at('views.npy'), '--angles', at('angles.txt'), '-o', at('out.npy'), ...args);
    expect((await run()).json.error.message).toMatch(/--decimal/);
    expect(await run('--decimal', ',')).toMatchObject({ status: 0, json: { shape: [8, 8] } });
  });

  const header = fileURLToPath(new URL('../../../../../shared/data/input.hs', import.meta.url));
  it.skipIf(!existsSync(header))(
    'reconstructs the Interfile study in ../shared/data from its header alone',
    async () => {
      const at = scratchFolder();
      const { json: info } = await offgrid('info', header, '--json');
      expect(info).toMatchObject({ shape: [64, 120, 128], center: 63.5 });
      expect(info.counts).toBeCloseTo(25157262.6, 0);
      const { json } = await spect(header, '-o', at('out.npy'), '--iterations', '1');
      const data = read(at('out.npy')).data as Float32Array;
      expect(json).toMatchObject({ shape: [64, 128, 128], warnings: [] });
      expect(data.every((value) => value >= 0)).toBe(true);
      // With no attenuation, every view sees all of the activity.
      expect((120 * data.reduce((a, b) => a + b)) / info.counts).toBeCloseTo(1, 1);
    },
  );
});
