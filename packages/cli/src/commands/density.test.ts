import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readTable } from '@offgrid/io';
import { GaussianMixture } from '@offgrid/mixture';
import { describe, expect, it } from 'vitest';
import { normals } from '../../../mixture/test/mixtures.js';
import { offgrid, scratchFolder } from '../../test/support.js';

const FAITHFUL = fileURLToPath(new URL('../../../../../shared/data/faithful.csv', import.meta.url));

function saved(...lines: string[]) {
  const path = scratchFolder()('table.csv');
  writeFileSync(path, lines.join('\n'));
  return path;
}

const modelAt = (path: string) => GaussianMixture.fromJSON(JSON.parse(readFileSync(path, 'utf8')));
const bell = (x: number, h: number) => Math.exp(-((x / h) ** 2) / 2) / (h * Math.sqrt(2 * Math.PI));

describe('offgrid density', () => {
  it.skipIf(!existsSync(FAITHFUL))(
    "saves SciPy's estimates of Old Faithful (skipped without ../shared/data)",
    async () => {
      const model = scratchFolder()('model.json');
      const { json } = await offgrid('density', FAITHFUL, '--columns', 'eruptions', '-o', model, '--json');
      expect(json).toMatchObject({
        bandwidth: expect.closeTo(0.3719744827, 10),
        points: 272,
        terms: modelAt(model).size,
      });
      expect(modelAt(model).evaluate([2])[0]).toBeCloseTo(0.3176052164, 6);
      expect((await offgrid('density', FAITHFUL, '-o', model)).stdout).toMatch(
        /272 points in \d+ terms\nbandwidth: .* \(scott\)/,
      );
      expect(modelAt(model).evaluate([[4.5, 80]])[0]).toBeCloseTo(0.02562617701, 7);
    },
  );

  it('writes a weighted estimate of two columns on a grid, and skips rows with a gap', async () => {
    const output = scratchFolder()('grid.csv');
    const table = saved('=a,b,n', '0,5,3', '1,,1', '2,7,1');
    const flags = ['--weights', 'n', '--bandwidth', '1,2', '--range', '-1:3,4:8', '--grid', '5'];
    const { json } = await offgrid('density', table, ...flags, '-o', output, '--json');
    expect(json).toMatchObject({ points: 2, skipped: 1, bandwidth: [1, 2], rule: null });
    expect(readFileSync(output, 'utf8')).toMatch(/^'=a,b,density\n-1,4,.*\n-1,5,/);
    const [xs, ys, values] = readTable(readFileSync(output)).read([1, 2, 3]).values;
    const expected = xs.map(
      (x, i) => 0.75 * bell(x, 1) * bell(ys[i] - 5, 2) + 0.25 * bell(x - 2, 1) * bell(ys[i] - 7, 2),
    );
    expect([...values]).toEqual([...expected].map((value) => expect.closeTo(value, 12)));
    expect(values).toHaveLength(25);
  });

  it('plots one column or two, with their names as text', async () => {
    const plot = scratchFolder()('plot.svg');
    const table = saved('<b>&,speed (m/s)', ...Array.from(normals(300), (x, i) => `${x},${x + Math.sin(i)}`));
    await offgrid('density', table, '--columns', '1', '--bandwidth', 'plug-in', '-o', plot);
    expect(readFileSync(plot, 'utf8')).toMatch(/&#60;b&#62;&#38;.*>density</s);
    await offgrid('density', table, '--grid', '100', '-o', plot);
    expect(readFileSync(plot, 'utf8')).toMatch(/data:image\/png.*speed \(m\/s\).*95%/s);
  });

  it('takes every column of numbers but the row numbers', async () => {
    const rows = Array.from(
      { length: 30 },
      (_, i) => `${i + 1},${i === 4 ? '' : Math.sin(i)},${Math.cos(3 * i)},name,${i % 7}`,
    );
    const table = saved(',a,b,label,c', ...rows);
    expect((await offgrid('density', table, '--json')).json).toMatchObject({ columns: ['a', 'b', 'c'], points: 29 });
    const { status, stderr } = await offgrid('density', table, '-o', scratchFolder()('plot.svg'));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/one or two columns.*--columns/)]);
  });

  it('warns when an outlier makes the grid too coarse', async () => {
    const { stderr } = await offgrid(
      'density',
      saved('x', '1', '2', '1e6'),
      '--bandwidth',
      '1',
      '-o',
      scratchFolder()('grid.csv'),
    );
    expect(stderr).toMatch(/coarser than the kernel.*--range/);
  });

  it.each([
    [['x,y', '1,5', '2,5', '4,5'], [], 1, /column 2 \(.y.\) is constant \(every value is 5\).*--bandwidth/],
    [['c,f', '0,32', '10,50', '100,212'], [], 1, /column 2 \(.f.\) is a linear function/],
    [['x', '1.5'], [], 1, /needs 2 rows, but has 1 row/],
    [['x,w', '1,1', '2,-1'], ['--weights', 'w'], 1, /line 3.*negative/],
    [['x,w', '1,1', '2,1'], ['--weights', 'w', '--columns', 'w'], 1, /both name/],
    [['x', '1', '2'], ['--bandwidth', '1,2'], 2, /2 numbers, but the density has 1 column/],
    [['x', '1', '2'], ['--bandwidth', 'wide'], 2, /scott, silverman, plug-in/],
    [['x', '1', '2'], ['--range', '3:1'], 2, /lower end first/],
    [['x', '1', '2'], ['--grid', '1e9'], 1, /over the limit/],
  ])('names the cause, and writes nothing, for %j %j', async (lines, flags, status, message) => {
    const output = scratchFolder()('plot.svg');
    expect(await offgrid('density', saved(...lines), ...flags, '-o', output)).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(output)).toBe(false);
  });
});
