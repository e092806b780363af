import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../core-wasm/test/support.js';
import { waysToSave } from '../../../io/test/ways-to-save.js';
import { offgrid, scratchFolder } from '../../test/support.js';

const DATA = new URL('../../../../../shared/data/', import.meta.url).pathname;
const periodogram = (...args: string[]) => offgrid('periodogram', ...args, '--threads', '1');

function fileOf(content: string | Uint8Array, name = 'table.csv') {
  const path = scratchFolder()(name);
  writeFileSync(path, content);
  return path;
}

/** Rows of time, value and error, with a period of 3.7. */
function wave(times: number[]) {
  return times.map((t) => [t, 10 + Math.sin((2 * Math.PI * t) / 3.7), 0.1]);
}
const random = seededRandom(1);
const rows = wave(Array.from({ length: 60 }, () => 100 * random()).sort((a, b) => a - b));
const tableOf = (header: string, body: unknown[][] = rows) => fileOf([header, ...body].join('\n'));

describe.skipIf(!existsSync(DATA))('real light curves (skipped without ../shared/data)', () => {
  const curves = [
    ['LINEAR_11375941.csv', 0.05, 10, 0.107505707, 0.737682],
    ['LINEAR_14752041.csv', 1 / 6, 5 / 6, 0.364941598, 0.568542],
    ['lc_1.3444.614.B.mjd', 0.1, 100, 0.936971228, 0.453038],
    ['OGLE-BLG-LPV-232406.I.dat', 2, 1000, 116.610383, 0.849878],
    ['164922_fixed.txt', 2, 5000, 1194.06624, 0.686124],
  ] as const;

  it.each(curves)("%s gives Astropy's period and power, however it is saved", async (name, min, max, period, power) => {
    const check = async (way: string, ...args: string[]) => {
      const { json } = await periodogram(...args, '--json');
      expect(json.bestPeriod / period, way).toBeCloseTo(1, 7);
      expect(json.power, way).toBeCloseTo(power, 6);
    };
    const range = ['--min-period', `${min}`, '--max-period', `${max}`];
    await check('as it is', DATA + name, ...range);
    await check('with no range', DATA + name);

    const lines = readFileSync(DATA + name, 'utf8').match(/^\d.*/gm) ?? [];
    const columns = [0, 1, 2].map((column) => lines.map((line) => Number(line.split(/[ ,]+/)[column])));
    for (const [way, save] of Object.entries(waysToSave)) {
      await check(way, fileOf(save(['time', 'mag', 'err'], columns)), ...range);
    }
  });

  it("gives Astropy's false-alarm probability, and an eclipsing pair's true period from six harmonics", async () => {
    const single = await periodogram(DATA + curves[0][0], '--min-period', '0.05', '--max-period', '10', '--json');
    expect(single.json.falseAlarmProbability * 1e75).toBeCloseTo(2.6, 1);
    const pair = await periodogram(
      DATA + curves[1][0],
      '--min-period',
      '0.167',
      '--max-period',
      '0.833',
      '--harmonics',
      '6',
      '--json',
    );
    expect(pair.json.bestPeriod).toBeCloseTo(0.729885, 6);
  });
});

describe('offgrid periodogram', () => {
  it('prints the best periods, and states the columns and the range that it chose', async () => {
    const { status, stdout, stderr } = await periodogram(tableOf('MJD,flux,flux_err'));
    expect(status).toBe(0);
    expect(stdout).toMatch(/60 points.*\nperiod \(d\) +power +false alarm\n3\.70000000 +1\.00000/);
    expect(stderr).toMatch(/errors: column 3 \("flux_err"\)\n--min-period is .* d: .*\n--max-period is /);
  });

  it('stops at the Nyquist frequency of a regular cadence, even one with holes', async () => {
    const times = Array.from({ length: 400 }, (_, j) => j / 2).filter(() => random() < 0.6);
    const { json, stderr } = await periodogram(tableOf('t,y,dy', wave(times)), '--json');
    expect(json).toMatchObject({ minPeriod: 1, bestPeriod: expect.closeTo(3.7, 6) });
    expect(stderr).toMatch(/twice the regular cadence/);
  });

  it.each([
    ['e_Vmag,Vmag,HJD', [2, 1, 0], 3],
    ['Zeit,Helligkeit', [0, 1], 2],
    ['время,блеск,ошибка', [0, 1, 2], 3],
    ['airmass,time_err,BJD_TDB,RV,RV_err', [2, 2, 0, 1, 2], 3],
    ['time,mag,airmass', [0, 1, 1], 2],
  ])('recognises the columns %s', async (header, order, used) => {
    const { json, stderr } = await periodogram(
      tableOf(
        header,
        rows.map((row) => order.map((i) => row[i])),
      ),
      '--json',
    );
    expect(json.bestPeriod).toBeCloseTo(3.7, 6);
    expect(stderr.includes('errors: column')).toBe(used === 3);
  });

  it('writes the spectrum as CSV', async () => {
    const output = scratchFolder()('spectrum.csv');
    const { json } = await periodogram(tableOf('a,b,c'), '--columns', 'A,2', '-o', output, '--json');
    const [header, ...lines] = readFileSync(output, 'utf8').trim().split('\n');
    const best = lines.map((line) => line.split(',').map(Number)).reduce((a, b) => (b[2] > a[2] ? b : a));
    expect([header, lines.length]).toEqual(['frequency,period,power', json.frequencies]);
    expect(best).toEqual([expect.closeTo(1 / 3.7, 2), expect.closeTo(3.7, 1), expect.closeTo(1, 1)]);
  });

  it("plots it beside the folded curve, with the table's names as text", async () => {
    const output = scratchFolder()('plot.svg');
    await periodogram(tableOf('t (<b>),<script>&,e'), '--columns', '1,2,3', '-o', output);
    const svg = readFileSync(output, 'utf8');
    expect(svg).toMatch(/folded at 3\.7 &#60;b&#62;/);
    expect(svg).not.toMatch(/<script|<b>|NaN|Infinity/);
  });

  it('counts the rows that it skips', async () => {
    const { json } = await periodogram(tableOf('t,y,dy', [...rows, [5, 'NaN', 1]]), '--json');
    expect(json).toMatchObject({ points: 60, skipped: 1, warnings: [expect.stringMatching(/1 row .*line 62/)] });
  });

  it.each<[string, () => string[], number, RegExp]>([
    [
      'constant values',
      () => [
        tableOf(
          't,y',
          rows.map(([t]) => [t, 4]),
        ),
      ],
      1,
      /every value is 4/,
    ],
    [
      'equal times',
      () => [
        tableOf(
          't,y',
          rows.map(([, y]) => [4, y]),
        ),
      ],
      1,
      /every time in column 1/,
    ],
    ['two points', () => [tableOf('t,y,dy', rows.slice(0, 2))], 1, /at least 3 points/],
    ['a zero error', () => [tableOf('t,y,dy', [...rows, [5, 1, 0]])], 1, /line 62.*error of 0.*--columns 1,2/],
    ['1e12 frequencies', () => [tableOf('t,y,dy'), '--min-period', '5e-10'], 1, /raise --min-period to 0\.00000/],
    ['unknown names', () => [tableOf('time,red,green')], 1, /which column holds the values; give --columns/],
    [
      'bare columns out of order',
      () => [
        tableOf(
          '',
          rows.map((row) => row.toReversed()),
        ),
      ],
      1,
      /does not look like the times/,
    ],
    ['one column twice', () => [tableOf('t,y,dy'), '--columns', 't,1'], 1, /twice/],
    ['a reversed range', () => [tableOf('t,y,dy'), '--min-period', '5', '--max-period', '1'], 2, /must be below/],
  ])('refuses %s', async (_, args, status, message) => {
    expect(await periodogram(...args())).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  });
});
