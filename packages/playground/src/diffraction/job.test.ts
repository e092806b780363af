import { gzipSync } from 'node:zlib';
import { encodeNpy } from '@offgrid/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gdsii, rectangle, reference } from '../../../io/test/write-gdsii.js';
import { hasSharedData, opened, runCode, shared } from '../../test/support.js';
import { openDiffraction } from './job.js';
import { crossesItself, shapes } from './polygon.js';

const layout = gdsii({
  part: [rectangle(0, 0, 1000, 3000, [10, 0]), rectangle(500, 0, 2000, 1000, [10, 0])],
  "<b>it's</b>": [reference('part'), rectangle(100, 100, 400, 700, [2, 5])],
});

async function expectCodeAgrees({ code, spectrum }, files = {}) {
  expect((await runCode(code, files)).written.equals(encodeNpy(spectrum))).toBe(true);
}

describe('the diffraction tab', () => {
  it.each([...Object.values(shapes), []].map((vertices) => [vertices]))(
    'shows code that gives the same bytes (%#)',
    async (vertices) => {
      await expectCodeAgrees(await opened(openDiffraction).run({ vertices, modes: 64, period: 2.3 }));
    },
  );

  it('draws the pattern of a rectangle as a product of sincs', async () => {
    const vertices = [0.1, 0.2, 0.7, 0.2, 0.7, 0.45, 0.1, 0.45];
    const { picture, area } = await opened(openDiffraction).run({ vertices, modes: 32, period: 2 });
    const sinc = (x: number) => Math.sin(Math.PI * x) / (Math.PI * x);
    expect(area).toBeCloseTo(0.15, 9);
    expect(picture.array.data[(15 - 3) * 32 + 16 + 5]).toBeCloseTo(
      Math.log10((sinc(5 * 0.3) * sinc(3 * 0.125)) ** 2),
      6,
    );
  });

  it('refuses a polygon that crosses itself, and no polygon that only winds once about a point', async () => {
    await expect(opened(openDiffraction).run({ vertices: [0, 0, 1, 1, 1, 0, 0, 1] })).rejects.toThrow('cross');
    const radii = fc.array(fc.double({ min: 0.1, max: 0.5, noNaN: true }), { minLength: 3, maxLength: 30 });
    const around = (radius: number, i: number, { length }: number[]) =>
      [Math.cos, Math.sin].map((wave) => 0.5 + radius * wave((2 * Math.PI * i) / length));
    fc.assert(
      fc.property(radii, (list) => !crossesItself(list.flatMap(around))),
      { seed: 1 },
    );
  });

  it.each([
    ['chip.gds', layout],
    ['chip.gds.gz', gzipSync(layout)],
  ])('opens %s at the fullest layer of its top cell', async (name, bytes) => {
    const tab = opened(openDiffraction, { [name]: bytes });
    expect(await tab.run({ modes: 32 })).toMatchObject({ area: 4, layer: { label: "<b>it's</b>, layer 10/0" } });
    await expectCodeAgrees(await tab.run({ modes: 32, layer: '2/5', period: 1 }), { [name]: bytes });
  });

  it.each([
    [layout.subarray(0, 150), 'truncated'],
    [gzipSync(layout).subarray(0, 60), 'gzipped file is truncated'],
    [gdsii({ empty: [] }), 'no shapes'],
  ])('refuses a bad layout (%#)', async (bytes, message) => {
    await expect(opened(openDiffraction, { 'chip.gds': bytes }).run()).rejects.toThrow(message);
  });
});

describe.skipIf(!hasSharedData)('the diffraction tab on public layouts, if ../shared/data is there', () => {
  it.each([
    ['sky130_fd_sc_hd__inv_1.gds', { layer: '67/20' }, 6, 1.6457],
    ['sky130_fd_sc_hd__inv_1.gds', { layer: '68/20' }, 2, 1.3248],
    ['sky130_fd_sc_hd__macro_sparecell.gds', { layer: '67/20' }, 37, 21.57635],
    ['photonics.gds', { layer: '0/0', cell: 'Positive' }, 312, 138850.2],
  ])('gives the area of %s %j', async (name, settings, count, expected) => {
    const { layer, area } = await opened(openDiffraction, shared(name)).run({ ...settings, modes: 32 });
    expect(layer.shapes).toBe(count);
    expect(area / expected).toBeCloseTo(1, 4);
  });
});
