import { sheppLogan } from '@offgrid/tomography';
import { expect, it } from 'vitest';
import { load } from '../../test/scans.js';
import { offgrid, scratchFolder } from '../../test/support.js';

it('prints the true error of the phantom that it wrote', async () => {
  const path = scratchFolder()('head.npy');
  const { json } = await offgrid('demo', '--size', '128', '-o', path, '--json');
  const phantom = sheppLogan(128).data;
  expect(json.error).toBeCloseTo(Math.hypot(...load(path).data.map((value, i) => value - phantom[i])) / 128, 6);
  expect(json.error).toBeLessThan(0.08);
});
