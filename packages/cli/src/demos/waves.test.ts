import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { offgrid, scratchFolder } from '../../test/support.js';

it('draws the surface at six times inside one step, which keeps the energy', async () => {
  const path = scratchFolder()('waves.png');
  const { json } = await offgrid('demo', 'waves', '--size', '40', '--tolerance', '1e-6', '-o', path, '--json');
  expect(json.times).toHaveLength(6);
  expect(json.warnings).toEqual([]);
  expect(Math.abs(json.energyChange)).toBeLessThan(2e-6);
  const png = readFileSync(path);
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  expect([height, width]).toEqual([2 * 40 + 6, 3 * 40 + 12]);
});
