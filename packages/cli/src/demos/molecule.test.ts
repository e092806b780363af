import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { offgrid, scratchFolder } from '../../test/support.js';

it('solves HeH⁺ and plots its orbital', async () => {
  const path = scratchFolder()('orbital.svg');
  const { json } = await offgrid('demo', 'molecule', '-o', path, '--json');
  expect(Math.abs(json.orbitalEnergies[0] + 1.6605437)).toBeLessThan(1e-6);
  expect(readFileSync(path, 'utf8')).toContain(`as ${json.terms} Gaussians`);
});

it('refuses a tolerance below the floor', async () => {
  const { status, stderr } = await offgrid('demo', 'molecule', '--tolerance', '1e-12', '-o', scratchFolder()('a.svg'));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/below the floor/)]);
});
