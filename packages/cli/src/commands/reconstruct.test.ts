import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { readTiff } from '@offgrid/io';
import { describe, expect, it } from 'vitest';
import { relativeError } from '../../../core-wasm/test/support.js';
import { counting, tiffFile } from '../../../io/test/fixtures.js';
import { CENTER, ROWS, VIEWS, WIDTH, errorOf, halfTurn, load, projectionOf } from '../../test/scans.js';
import { sinogramOf, writeExchange, writeNpy } from '../../test/scans.js';
import { offgrid, scratchFolder } from '../../test/support.js';

/** Runs the command, which must succeed, and gives the array that it wrote too. */
async function reconstruct(scan: string, ...flags: (string | number)[]) {
  const output = scratchFolder()('out.npy');
  const result = await offgrid('reconstruct', scan, '-o', output, '--json', ...flags.map(String));
  expect(result.status, result.stderr).toBe(0);
  return { ...result, array: load(output) };
}

async function expectOneLine(args: string[], message: RegExp, status = 1) {
  const at = scratchFolder();
  const result = await offgrid('reconstruct', ...args, '-o', at('out.tif'));
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(/^offgrid: .*\n$/) });
  expect(result.stderr).toMatch(message);
  expect(readdirSync(at())).toEqual([]);
}

const exchange = (spoil?) => writeExchange(scratchFolder()('scan.h5'), spoil);
const sinogram = (values = sinogramOf(0)) => writeNpy(scratchFolder()('s.npy'), values, [values.length / WIDTH, WIDTH]);

describe('a volume', () => {
  it('is corrected, centred and reconstructed with no flag', async () => {
    const { json, array } = await reconstruct(await exchange());
    expect(json).toMatchObject({ shape: [ROWS, WIDTH, WIDTH], warnings: [] });
    expect(json.center).toBeCloseTo(CENTER, 1);
    expect(array.shape).toEqual(json.shape);
    expect(errorOf(array)).toBeLessThan(1e-2);
  });

  it('is the same whatever the slab, the rows and the threads', async () => {
    const flags = [await exchange(), '--center', CENTER, '--remove-rings', '--remove-zingers'] as const;
    const whole = await reconstruct(...flags, '--threads', 1);
    const part = await reconstruct(...flags, '--rows', '2:', '--memory', 0.05, '--threads', 2);
    expect(part.array.data).toEqual(whole.array.data.slice(2 * WIDTH ** 2));
  });

  it('goes to one PNG as its middle slice, to one TIFF, or to a file for each row', async () => {
    const [scan, at] = [await exchange(), scratchFolder()];
    const run = (name: string) =>
      offgrid('reconstruct', scan, '-o', at(name), '--rows', '1:4', '--center', `${CENTER}`);
    expect((await run('one.png')).stderr).toMatch(/this is row 2 of rows 1 to 3/);
    for (const name of ['all.tif', 'row_%03d.png', 'row_%d.npy']) await run(name);
    expect(readdirSync(at()).join(' ')).toBe(
      'all.tif one.png row_001.png row_002.png row_003.png row_1.npy row_2.npy row_3.npy',
    );
    expect(readFileSync(at('row_002.png'))).toEqual(readFileSync(at('one.png')));
    expect(errorOf(readTiff(readFileSync(at('all.tif'))), 1)).toBeLessThan(1e-3);
    expect(errorOf(load(at('row_3.npy')), 3)).toBeLessThan(1e-3);
  });

  it('comes from a folder of projections with flats of their own', async () => {
    const at = scratchFolder();
    const counts = (values: number[]) =>
      tiffFile([values.map((value) => Math.round(6e4 * Math.exp(-value)))], ROWS, WIDTH);
    mkdirSync(at('views'));
    halfTurn.forEach((degrees, view) => writeFileSync(at(`views/${view}.tif`), counts(projectionOf(degrees))));
    writeFileSync(at('open.tif'), counts(new Array(ROWS * WIDTH).fill(0)));
    const { array } = await reconstruct(at('views'), '--flats', at('open.tif'), '--center', CENTER);
    expect([array.shape[0], errorOf(array) < 1e-3]).toEqual([ROWS, true]);
  });

  it("takes the rows around it into account in Paganin's filter", async () => {
    const physics = ['--paganin', 5, '--energy', 25, '--distance', 0.1, '--pixel-size', 1e-6, '--center', CENTER];
    const scan = await exchange();
    const whole = await reconstruct(scan, ...physics);
    const last = await reconstruct(scan, ...physics, '--rows', ROWS - 1);
    expect(relativeError(last.array.data, whole.array.data.subarray(-(WIDTH ** 2)))).toBeLessThan(1e-6);
    // The filter moves attenuation from the last row, which has the most, to the others.
    const massOf = ({ array }) => array.data.reduce((a, b) => a + b);
    const plain = await reconstruct(scan, '--pixel-size', 1e-6, '--center', CENTER, '--rows', ROWS - 1);
    expect(massOf(last) / massOf(plain)).toSatisfy((ratio) => ratio > 0.7 && ratio < 0.95);
  });
});

describe('a sinogram', () => {
  it.each([
    ['fourier --filter hann', 0.1],
    ['fourier --precision double --tolerance 1e-10 --padding zero', 1e-6],
    ['linogram', 1e-3],
    ['fbp', 3e-2],
    ['cgls --iterations 40', 1e-2],
    ['tv --non-negative --regularization 0', 1e-3],
  ])('is reconstructed by --method %s', async (flags, bound) => {
    const { array } = await reconstruct(sinogram(), '--center', CENTER, '--method', ...flags.split(' '));
    expect(array.shape).toEqual([WIDTH, WIDTH]);
    expect(errorOf(array)).toBeLessThan(bound);
  });

  it('has its assumptions printed, each with its flag, unless --quiet', async () => {
    const counts = sinogram(sinogramOf(0).map((value) => 500 * Math.exp(-value)));
    expect((await reconstruct(counts)).stderr).toMatch(
      /180° \(--angles\)\n.*\(--layout\)\n.*line integrals.*\(--values\)/,
    );
    const { stderr, array } = await reconstruct(counts, '--values', 'counts', '--center', CENTER);
    expect(stderr).toMatch(/assumed the open beam is .* \(--margin\)/);
    expect(errorOf(array)).toBeLessThan(1e-2);
    expect((await reconstruct(sinogram(), '--quiet')).stderr).toBe('');
  });

  it('may be transmission', async () => {
    const scan = sinogram(sinogramOf(0).map((value) => Math.exp(-value)));
    expect(errorOf((await reconstruct(scan, '--values', 'transmission', '--center', CENTER)).array)).toBeLessThan(1e-3);
  });

  it('gets a warning if it covers a full turn and nothing says so', async () => {
    const scan = sinogram(
      sinogramOf(
        0,
        counting(121).map((view) => 3 * view - 90),
      ),
    );
    expect((await reconstruct(scan)).stderr).toMatch(/warning: .*full turn; give --angles 0:360/);
    expect(errorOf((await reconstruct(scan, '--angles', '-90:270:inclusive', '--center', CENTER)).array)).toBeLessThan(
      1e-3,
    );
    // Over this half turn the centre of mass goes out and comes back, as it would over a full one.
    expect(
      (
        await reconstruct(
          sinogram(
            sinogramOf(
              0,
              halfTurn.map((angle) => angle + 56),
            ),
          ),
        )
      ).stderr,
    ).not.toMatch(/full turn/);
  });

  const golden = counting(200).map((view) => view * 111.24611797498108);
  const radians = golden.map((angle) => (angle * Math.PI) / 180);
  it.each([
    ['degrees', golden.join('\n')],
    ['unwrapped radians', radians.join('\r\n')],
    ['one line', golden.join(' ')],
    [
      'a named column',
      `view;Theta (rad)\n${radians.map((angle, view) => `${view};${angle}`.replace('.', ',')).join('\n')}`,
    ],
  ])('takes a file of angles as %s', async (_, text) => {
    const path = scratchFolder()('angles.txt');
    writeFileSync(path, text);
    const { array } = await reconstruct(sinogram(sinogramOf(0, golden)), '--angles', path, '--center', CENTER);
    expect(errorOf(array)).toBeLessThan(1e-2);
  });
});

describe('bad input', () => {
  it('gives one line, status 1 and no output for a missing, empty, foreign or truncated file', async () => {
    const at = scratchFolder();
    await expectOneLine([at('absent.h5')], /absent\.h5: no such file/);
    await expectOneLine([at()], /holds no \.tif/);
    const halves = [await exchange(), sinogram()].map((path) => readFileSync(path).subarray(0, 5000));
    for (const [bytes, message] of [
      ['', /empty/],
      ['a,b\n1,2', /not HDF5, TIFF or NPY/],
      ...halves.map((half) => [half, /truncated/]),
    ]) {
      writeFileSync(at('scan.h5'), bytes);
      await expectOneLine([at('scan.h5')], message);
    }
  });

  it('has its cause named', async () => {
    const angles = (values: number[]) => ['--angles', writeNpy(scratchFolder()('a.npy'), values, [values.length])];
    await expectOneLine(
      [sinogram(), ...angles(halfTurn), '--angle-unit', 'radians'],
      /look like degrees; give --angle-unit degrees/,
    );
    await expectOneLine([sinogram(), ...angles(halfTurn.slice(1))], /89 angles.*90 views/);
    await expectOneLine([sinogram(), ...angles(counting(WIDTH))], /transposed, so give --layout transposed/);
    await expectOneLine([sinogram(), '--center', '64'], /off the detector.*leave out --center/);
    await expectOneLine([sinogram(sinogramOf(0).with(WIDTH + 2, NaN))], /\[1, 2\] is NaN/);
    await expectOneLine([sinogram(), '--rows', '0:2'], /keep within 0:1/);
    await expectOneLine([sinogram(), '--size', '1000000'], /1000000 × 1000000/);
    await expectOneLine([sinogram(), '--remove-zingers'], /does not apply to line integrals/);
    await expectOneLine([sinogram(), '--non-negative'], /--non-negative does not apply to the method/, 2);
  });

  it('is refused when a file of angles has a gap, or only counts the views', async () => {
    const path = scratchFolder()('angles.csv');
    writeFileSync(path, 'view,angle\n0,0\n1,\n2,4\n');
    await expectOneLine([sinogram(), '--angles', path], /line 3 has no angle/);
    writeFileSync(path, `view\n${counting(VIEWS).join('\n')}`);
    await expectOneLine([sinogram(), '--angles', path], /no column holds angles/);
  });

  it.each([
    [
      halfTurn.with(0, 'O').join('\n'),
      /angles\.txt: no angle was read from line 1 \("O"\), which leaves 89 angles for 90/,
    ],
    [halfTurn.with(1, '2x').join('\n'), /from line 2 \("2x"\)/],
    [halfTurn.with(40, 'oops').join('\n'), /line 41, column 1: "oops" is not a number/],
    [['angle', ...halfTurn.with(40, '')].join('\n'), /from line 42 \(blank\),/],
    [['angle', ...halfTurn.with(-1, 'NaN')].join('\n'), /from line 91 \("NaN"\),/],
    [halfTurn.with(40, '8O').join(' '), /from line 1, column 41,/],
    [halfTurn.slice(1).join('\n'), /there are 89 angles/],
  ])('is refused by its line when a file of angles has one bad cell (%#)', async (text, message) => {
    const path = scratchFolder()('angles.txt');
    writeFileSync(path, text);
    await expectOneLine([sinogram(), '--angles', path], message);
  });

  it('leaves nothing behind when a late row fails', async () => {
    const at = scratchFolder();
    const scan = writeNpy(
      at('s.npy'),
      counting(ROWS)
        .flatMap((row) => sinogramOf(row))
        .with(-1, NaN),
      [ROWS, VIEWS, WIDTH],
    );
    const { status, stderr } = await offgrid('reconstruct', scan, '-o', at('%d.tif'), '--center', '30');
    expect([status, readdirSync(at())]).toEqual([1, ['s.npy']]);
    expect(stderr).toMatch(/in row 4, sinogram\[89, 63\] is NaN/);
  });

  it('gives a warning and a good picture with dead pixels', async () => {
    const scan = await exchange(({ counts, flats }) => {
      flats[5] = 100;
      counts[WIDTH + 9] = NaN;
    });
    const { json, array } = await reconstruct(scan, '--center', CENTER);
    expect(json.warnings.join()).toMatch(/1 dead pixel,.*1 dead sample/);
    expect(errorOf(array)).toBeLessThan(1e-3);
  });

  it('gives a warning and a finite picture when the flats equal the darks', async () => {
    const { stderr, array } = await reconstruct(await exchange(({ flats }) => flats.fill(100)));
    expect(stderr).toMatch(/warning: the flats are no brighter than the darks/);
    expect(array.data.every(Number.isFinite)).toBe(true);
  });
});

const data = '../shared/data';
describe.skipIf(!existsSync(data))('real scans (need ../shared/data)', () => {
  const meanAround = ({ data, shape }, row: number, column: number) =>
    counting(81).reduce(
      (sum, i) => sum + data[(row - 4 + Math.floor(i / 9)) * shape.at(-1) + column - 4 + (i % 9)],
      0,
    ) / 81;

  it('finds the centre of the tooth, whose cavity opens to the left', async () => {
    const { json, array } = await reconstruct(`${data}/tooth.h5`);
    expect(Math.abs(json.center - 295.9)).toBeLessThan(0.5);
    expect(meanAround(array, 290, 240)).toBeCloseTo(0.008, 3);
    expect(meanAround(array, 325, 290)).toBeLessThan(0.001);
  });

  it('finds the centre of the neutron scan, with its brightest rod at the top', async () => {
    const { json, array } = await reconstruct(`${data}/sinogram_360_neutron_image.tif`, '--angles', '0:360:inclusive');
    expect(Math.abs(json.center - 245)).toBeLessThan(0.5);
    expect(meanAround(array, 145, 250)).toBeGreaterThan(2 * meanAround(array, 287, 177));
  });

  it("follows the links of Diamond's scan on disk", async () => {
    expect((await reconstruct(`${data}/k11_diad/k11-18014.nxs`, '--rows', '10')).json.shape).toEqual([1, 26, 26]);
  });
});
