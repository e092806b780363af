import { nufft1, polygonTransform } from '@offgrid/nufft';
import { beylkinCase, soretsCase, type PlainPolygon } from '../../../nufft/test/shape-cases.js';
import { errorFigure, figure, table } from '../format.js';
import { seededRandom } from '../random.js';
import type { Context, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const MODES = [512, 512] as const;
const TOLERANCE = 1e-14;
const ROUNDS = 9;

/** Each case, and the count of modes at which the closed form is summed. */
const cases: Record<string, [shapes: () => PlainPolygon[], samples: number]> = {
  '1 rectangle': [() => beylkinCase(1, seededRandom(1)), 512 ** 2],
  '1225 rectangles': [() => beylkinCase(35, seededRandom(1)), 16384],
  '40,000 rectangles': [() => beylkinCase(200, seededRandom(1)), 1024],
  '160,000 rectangles': [() => beylkinCase(400, seededRandom(1)), 256],
  '1215 rectangles, 424 triangles': [() => soretsCase(seededRandom(1)), 512 ** 2],
};

type Row = { label: string } & Record<string, number | string>;

function timeOf(shapes: PlainPolygon[], tolerance: number = TOLERANCE): () => number {
  return () => time(() => polygonTransform(shapes, MODES, { tolerance }));
}

async function againstClosedForm({ startPeer, wants, log }: Context): Promise<[Row[], string]> {
  const peer = startPeer('shape_peers');
  const results = [];
  for (const [label, [make, samples]] of Object.entries(cases).filter(([label]) => wants(label))) {
    log(label);
    const shapes = make();
    const { ours } = await bestInTurn({ ours: timeOf(shapes) }, ROUNDS);
    const compared = await peer.call<Record<'closedForm' | 'error' | 'rasterError', number>>('compare', {
      rectangles: Float64Array.from(
        shapes.flatMap(({ vertices: v }) => (v.length === 8 ? [v[0], v[1], v[4], v[5]] : [])),
      ),
      triangles: Float64Array.from(shapes.flatMap(({ vertices }) => (vertices.length === 6 ? vertices : []))),
      ours: polygonTransform(shapes, MODES, { tolerance: TOLERANCE }),
      samples,
    });
    results.push({ label, ours, samples, ...compared });
  }
  const rows = results.map(({ label, ours, closedForm, samples, error, rasterError }) => [
    label,
    ...[ours, closedForm, closedForm / ours].map(figure),
    ...[error, rasterError].map(errorFigure),
    samples === 512 ** 2 ? 'all' : `${samples}`,
  ]);
  return [
    results,
    table(
      ['Shapes', 'offgrid', 'Closed form', 'Speed-up', 'Our error', 'Error of a 4096² raster', 'Modes summed'],
      rows,
    ),
  ];
}

async function againstCorners({ wants, log }: Context): Promise<[Row[], string]> {
  const shapes = beylkinCase(400, seededRandom(1));
  const corners = [0, 1].map((axis) =>
    Float64Array.from(
      { length: 4 * shapes.length },
      (_, i) => 2 * Math.PI * shapes[i >> 2].vertices[2 * (i % 4) + axis],
    ),
  );
  const signs = corners[0].map((_, i) => (i % 2 ? -1 : 1));
  const results = [];
  for (const tolerance of [1e-14, 1e-9, 1e-6]) {
    const label = tolerance.toExponential();
    if (!wants(label)) continue;
    log(`corners at ${label}`);
    const points = (): number => time(() => nufft1(corners, signs, MODES, { tolerance }));
    results.push({ label, ...(await bestInTurn({ ours: timeOf(shapes, tolerance), points }, ROUNDS)) });
  }
  const rows = results.map(({ label, ours, points }) => [label, ...[ours, points, ours / points].map(figure)]);
  return [results, table(['Tolerance', '160,000 rectangles', '`nufft1` of 640,000 corners', 'Ratio'], rows)];
}

async function scaling({ wants, log }: Context): Promise<[Row[], string]> {
  const results = [];
  for (const side of [40, 127, 400]) {
    const label = `${side ** 2} to ${10 * side ** 2}`;
    if (!wants(label)) continue;
    log(label);
    const many = beylkinCase(Math.ceil(side * Math.sqrt(10)), seededRandom(2)).slice(0, 10 * side ** 2);
    results.push({
      label,
      ...(await bestInTurn({ few: timeOf(beylkinCase(side, seededRandom(1))), many: timeOf(many) }, 5)),
    });
  }
  const rows = results.map(({ label, few, many }) => [label, ...[few, many, many / few].map(figure)]);
  return [results, table(['Rectangles', 'The fewer', 'Ten times as many', 'Ratio'], rows)];
}

export const shapesSuite: Suite = {
  name: 'shapes',
  title: 'Polygons',
  peers: ['numpy'],

  async run(context) {
    const [closedForm, closedFormTable] = await againstClosedForm(context);
    const [corners, cornersTable] = await againstCorners(context);
    const [growth, growthTable] = await scaling(context);
    const markdown = `\`polygonTransform\` to 512² modes at tolerance 1e-14 on one thread, in milliseconds for the whole call from an array
of objects. The cases have the counts and areas of Beylkin's and Sorets's; Sorets reports a speed-up of 215 on the last.
The closed form is native C, one term for each shape and mode. Where it is summed at only some modes, its time is scaled
to all. Errors are the largest absolute ones at those modes.

${closedFormTable}

Against a NUFFT of the rectangles' corners, which is the least that Green's theorem would leave to do:

${cornersTable}

Ten times the shapes, covering the same area:

${growthTable}`;
    return { markdown, data: { closedForm, corners, growth } };
  },
};
