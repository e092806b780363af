import { readFileSync } from 'node:fs';
import { poissonExample } from '@offgrid/multiwavelet/internal';
import { expect, it } from 'vitest';
import { load } from '../../test/scans.js';
import { offgrid, scratchFolder } from '../../test/support.js';

it("writes the slice of Poisson's solution, with y upward", async () => {
  const path = scratchFolder()('slice.npy');
  const { json } = await offgrid('demo', 'poisson', '--size', '40', '--tolerance', '1e-4', '-o', path, '--json');
  expect(json.error).toBeLessThan(1e-4);
  const { data, shape } = load(path);
  expect(shape).toEqual([40, 40]);
  data.forEach((value, i) => {
    const exact = poissonExample.solution(((i % 40) + 0.5) / 40, 1 - (Math.floor(i / 40) + 0.5) / 40, 0.5);
    expect(Math.abs(value - exact)).toBeLessThan(1e-4);
  });
});

it('draws it as a PNG', async () => {
  const path = scratchFolder()('slice.png');
  const { stdout } = await offgrid('demo', 'poisson', '--size', '64', '--tolerance', '1e-2', '-o', path);
  expect(stdout).toMatch(/the potential \d+, to depth \d/);
  expect(readFileSync(path).subarray(1, 4).toString()).toBe('PNG');
});

it("prints hydrogen's iteration, down to its energy", async () => {
  const { stdout } = await offgrid('demo', 'hydrogen', '--tolerance', '1e-3');
  const energies = [...stdout.matchAll(/^ +\d+ +(-?\d\.\d+)/gm)].map(([, energy]) => Number(energy));
  expect(energies.length).toBeGreaterThan(3);
  expect(Math.abs(energies[energies.length - 1] + 0.5)).toBeLessThan(5e-4);
});
