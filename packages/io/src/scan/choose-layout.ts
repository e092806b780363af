import { formatShape, invalidArgument } from '@offgrid/core-wasm/internal';
import type { Contents } from './contents.js';
import { dimensionsOf } from './frames.js';
import type { Assumption, ScanLayout } from './scan.js';

export const axesOf: Record<ScanLayout, readonly string[]> = {
  sinograms: ['slices', 'angles', 'detectors'],
  projections: ['angles', 'slices', 'detectors'],
  transposed: ['slices', 'detectors', 'angles'],
};

/** No scan has so few views, so an axis this short beside a long one counts slices. */
const TOO_FEW_VIEWS = 4;

/** The order of the axes: as given, as the file says, or as the count of angles or the flats allow. */
export function chooseLayout(
  contents: Contents,
  given: ScanLayout | undefined,
  angleCount: number | undefined,
  assumptions: Assumption[],
): ScanLayout {
  const { views, flats, format } = contents;
  const { shape } = views.stack;
  if (views.pages && given && given !== 'projections') {
    throw invalidArgument(`the layout cannot be ${given}: the file marks each frame as a view, a flat or a dark`);
  }
  const viewsIn = (layout: ScanLayout): number => dimensionsOf(views, layout)[1];
  const stated = given ?? views.layout ?? (shape.length === 2 ? 'sinograms' : undefined);
  const [usual, other] =
    format === 'TIFF' || format === 'NPY'
      ? (['sinograms', 'projections'] as const)
      : (['projections', 'sinograms'] as const);
  const candidates = stated ? [stated] : [usual, other];
  const possible = candidates.filter((layout) => angleCount === undefined || viewsIn(layout) === angleCount);
  if (possible.length === 0) {
    const isTransposed = !views.pages && viewsIn('transposed') === angleCount;
    const wayOut = isTransposed
      ? 'the sinogram looks transposed, so give the layout "transposed"'
      : 'give one angle for each view';
    const held = candidates.map(viewsIn).join(' or ');
    throw invalidArgument(
      `there are ${angleCount} angles, but the array ${formatShape(shape)} has ${held} views; ${wayOut}`,
    );
  }
  if (stated) {
    if (!given && !views.layout && angleCount === undefined) {
      assumptions.push({ option: 'layout', message: 'the axes are [angles, detectors]' });
    }
    return stated;
  }

  const fitsFlats = (layout: ScanLayout): boolean => flats?.stack.shape.at(-2) === dimensionsOf(views, layout)[0];
  const clues: [holds: boolean, reason: string][] = [
    [possible[0] === other, `, since there are ${angleCount} angles`],
    [possible.length === 2 && fitsFlats(other) && !fitsFlats(usual), ', to match the flats'],
    [
      angleCount === undefined && viewsIn(usual) <= TOO_FEW_VIEWS && viewsIn(other) > 4 * TOO_FEW_VIEWS,
      `, since ${viewsIn(usual)} is too few views`,
    ],
  ];
  const [isOther, reason] = clues.find(([holds]) => holds) ?? [false, ''];
  const layout = isOther ? other : usual;
  assumptions.push({ option: 'layout', message: `the axes are [${axesOf[layout].join(', ')}]${reason}` });
  return layout;
}
