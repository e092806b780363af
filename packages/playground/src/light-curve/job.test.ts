import { spectrumCsv } from '@offgrid/cli/internal';
import { describe, expect, it } from 'vitest';
import { hasSharedData, opened, runCode, shared } from '../../test/support.js';
import { foldedCsv } from './folded-csv.js';
import { openLightCurve } from './job.js';

const rows = Array.from({ length: 80 }, (_, j) => j + 0.4 * Math.sin(j * j)).map((t) => [
  t,
  Math.sin((2 * Math.PI * t) / 7.3),
]);
const tableOf = (header: string, cells = (row: number[]): unknown[] => row) => ({
  'star.csv': [header, ...rows.map(cells)].join('\n'),
});

async function expectCodeAgrees(result, files = {}) {
  const { written, fit, phases } = await runCode(result.code, files, ['fit', 'phases']);
  expect(String(written) === [...spectrumCsv(result.periodogram)].join('')).toBe(true);
  expect(fit).toEqual(result.fold.fit);
  expect([...phases]).toEqual(
    foldedCsv(result)
      .slice(1)
      .map((row) => Number(row.split(',').at(-2))),
  );
}

describe('the light-curve tab', () => {
  it('opens with an example whose period it finds', async () => {
    const result = await opened(openLightCurve).run();
    expect(result.periodogram.peaks[0].period).toBeCloseTo(0.5673, 5);
    await expectCodeAgrees(result);
  });

  it('folds at exactly the period that is asked for, and keeps the search and its notes', async () => {
    const tab = opened(openLightCurve, tableOf('t,y'), { decimal: '.' });
    const [best, chosen] = [await tab.run(), await tab.run({ foldPeriod: 7.2 })];
    expect(chosen.fold.bestFrequency).toBe(1 / 7.2);
    expect(chosen.periodogram).toBe(best.periodogram);
    expect(chosen.notes).toEqual(best.notes);
    await expectCodeAgrees(chosen, tableOf('t,y'));
  });

  it('opens a table whose columns are unclear, says so, and takes a choice', async () => {
    const tab = opened(
      openLightCurve,
      tableOf('a,b,c,d', ([t, y]) => [t, Math.cos(t * t), 1, y]),
    );
    expect((await tab.run()).warnings[0]).toMatch(/unclear which column.*choose the columns$/);
    expect((await tab.run({ value: 4 })).periodogram.peaks[0].period).toBeCloseTo(7.3, 6);
  });

  it('saves names that a spreadsheet would run as text', async () => {
    const result = await opened(openLightCurve, tableOf('=1+1,"<b>x</b>, ""y"""')).run();
    const [header, first] = foldedCsv(result);
    expect(header).toBe(`'=1+1,"<b>x</b>, ""y""",phase,fit\n`);
    expect(Number(first.split(',')[3])).toBeCloseTo(rows[0][1], 6);
  });

  it.each([
    [tableOf('t,y'), { value: 1 }, 'is chosen twice'],
    [tableOf('t,y'), { minPeriod: 5, maxPeriod: 2 }, 'must be below the longest period'],
    [tableOf('t,y'), { minPeriod: 1e-5 }, 'the limit is 1e7; raise the shortest period'],
    [tableOf('t,y,err', (row) => [...row, 0]), {}, 'set Errors to “none”'],
    [tableOf('t', ([t]) => [Math.round(t)]), {}, 'one column of numbers'],
    [{ ...tableOf('t,y'), 'other.csv': '' }, {}, 'one table at a time'],
  ])('words a failure for the page, with no flag in it (%#)', async (files, settings, message) => {
    const error = await opened(openLightCurve, files)
      .run(settings)
      .catch((error) => error);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain('--');
  });
});

describe.skipIf(!hasSharedData)('the light-curve tab on public tables, if ../shared/data is there', () => {
  it.each([
    ['LINEAR_11375941.csv', 0.05, 10, 0.107505707, 0.737682],
    ['LINEAR_14752041.csv', 1 / 6, 5 / 6, 0.364941598, 0.568542],
    ['lc_1.3444.614.B.mjd', 0.1, 100, 0.936971228, 0.453038],
    ['OGLE-BLG-LPV-232406.I.dat', 2, 1000, 116.610383, 0.849878],
    ['164922_fixed.txt', 2, 5000, 1194.06624, 0.686124],
  ])("gives Astropy's peak for %s", async (name, minPeriod, maxPeriod, period, power) => {
    const [best] = (await opened(openLightCurve, shared(name)).run({ minPeriod, maxPeriod })).periodogram.peaks;
    expect(best.period / period).toBeCloseTo(1, 6);
    expect(best.power).toBeCloseTo(power, 5);
  });

  it('finds the true period of the eclipsing pair with six harmonics', async () => {
    const settings = { minPeriod: 1 / 6, maxPeriod: 5 / 6, harmonics: 6 };
    const { periodogram } = await opened(openLightCurve, shared('LINEAR_14752041.csv')).run(settings);
    expect(periodogram.peaks[0].period).toBeCloseTo(0.729885, 5);
  });
});
