import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { offgrid, scratchFolder } from '../../test/support.js';

it('draws the shocks, and a dot for each pole that it counts', async () => {
  const path = scratchFolder()('shocks.svg');
  const { json } = await offgrid('demo', 'burgers', '--tolerance', '1e-3', '-o', path, '--json');
  const svg = readFileSync(path, 'utf8');
  expect(svg).not.toMatch(/NaN|Infinity/);
  expect(json.poles).toHaveLength(json.times.length);
  expect(Math.max(...json.poles)).toBeLessThan(20);
  const poles = json.poles.reduce((a: number, b: number) => a + b);
  expect(svg.match(/h0/g)).toHaveLength(poles + json.times.length);
});
