import { describe, expect, it } from 'vitest';
import { opened, runCode } from '../../test/support.js';
import { valuesCsv } from './csv.js';
import { openBurgers } from './job.js';
import { startCode, startFunction, startNames } from './starts.js';

describe('the Burgers tab', () => {
  it.each(startNames)('writes the start "%s" as the code of the same function', (name) => {
    const written = new Function(`return ${startCode(name)};`)();
    for (const x of [0.1, 0.37, 0.9]) expect(written(x)).toBe(startFunction(name)(x));
  });

  it('reports each time, puts the nearest pole at the shock, and shows code that gives the same values', async () => {
    const tab = opened(openBurgers);
    const result = await tab.run({ start: 'one that travels' });
    expect(tab.replies.filter(({ is }) => is === 'partial')).toHaveLength(61);
    expect(String((await runCode(result.code)).written) === valuesCsv(result).join('')).toBe(true);

    // The shock moves with the mean, from 0.5. By characteristics its half height U solves U = sin(2π U t).
    const { poles, curve } = result.frames[50];
    const [nearest] = [...poles].sort((a, b) => a.depth - b.depth);
    const half = 0.7365;
    expect(half).toBeCloseTo(Math.sin(Math.PI * half), 3);
    expect(nearest.x).toBeCloseTo(0.75, 4);
    // Its profile is −U tanh(U x / 2ν), whose first pole is at x = iπν / U.
    expect(nearest.depth / ((Math.PI * 1e-3) / half)).toBeCloseTo(1, 1);
    expect(Math.max(...curve.u.slice(1).map((u, j) => Math.abs(u - curve.u[j])))).toBeLessThan(0.2);
  });
});
