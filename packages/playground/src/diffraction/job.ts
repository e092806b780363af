import { bandLimitedImage, diffractionPattern, inDecades } from '@offgrid/cli/internal';
import { invalidArgument } from '@offgrid/core-wasm/internal';
import type { Layout, LayoutCell } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import { polygonTransform } from '@offgrid/nufft';
import { readOnlyFile } from '../jobs/files.js';
import type { Context, Job, Opened } from '../jobs/job.js';
import { rememberLast } from '../jobs/remember-last.js';
import { drawingCode, layoutCode } from './code.js';
import type { Diffraction, Region, Window } from './kind.js';
import { layersBelow } from './layers.js';
import { crossesItself, shapes } from './polygon.js';
import { readLayout } from './read-layout.js';

type Settings = Diffraction['settings'];

const usual: Settings = { vertices: [], cell: '', layer: '', modes: 512, period: 4, shows: 'pattern', decades: 7 };

export const openDiffraction: Job<Diffraction> = async (files) => {
  if (files.size === 0) return drawing;
  const { name, bytes } = readOnlyFile(files, 'layout');
  const { layout, isGzipped } = await readLayout(bytes);
  const cells = topFirst(layout);
  const first = cells.find((cell) => layersBelow(cells, cell.name).fullest);
  if (!first) throw badFile('the layout has no shapes; export it with its cells');
  const maskOf = rememberLast(({ cell, layer }: Pick<Settings, 'cell' | 'layer'>) => layout.mask(layer, { cell }));
  return {
    about: { cells },
    initial: { ...usual, cell: first.name, layer: layersBelow(cells, first.name).fullest, period: 2 },
    run(settings, context) {
      const { cell, layer } = settings;
      const { polygons, window: bounds, shapes, area } = maskOf({ cell, layer });
      const { window, ...transformed } = transform(polygons, bounds, settings, context);
      const code = layoutCode({ name, isGzipped }, settings, window);
      return {
        ...transformed,
        name,
        code,
        area,
        layer: { label: `${cell}, layer ${layer}`, polygons, bounds, shapes },
      };
    },
  };
};

const drawing: Opened<Diffraction> = {
  about: { cells: [] },
  initial: { ...usual, vertices: shapes.Star, period: 8 },
  run(settings, context) {
    const { vertices } = settings;
    if (crossesItself(vertices)) throw invalidArgument('two edges of the polygon cross; move or remove a vertex');
    const polygons = vertices.length < 6 ? [] : [{ vertices }];
    if (polygons.length === 0) context.notes.note('a polygon needs three vertices');
    const { window, ...transformed } = transform(polygons, [0, 0, 1, 1], settings, context);
    return { ...transformed, name: 'polygon', code: drawingCode('polygon', settings, window) };
  },
};

function transform(
  polygons: Region[],
  bounds: Window,
  { modes, period, shows, decades }: Settings,
  { onProgress }: Context<Diffraction>,
): Pick<Diffraction['result'], 'spectrum' | 'picture' | 'shows' | 'area'> & { window: Window } {
  const window = squareAround(bounds, period);
  const spectrum = polygonTransform(polygons, [modes, modes], { window, onProgress });
  const picture: Diffraction['result']['picture'] =
    shows === 'image'
      ? { array: bandLimitedImage(spectrum, 1), range: [-0.1, 1.1] }
      : { array: inDecades(diffractionPattern(spectrum)), range: [-decades, 0] };
  const mean = spectrum.data[2 * Math.floor(modes / 2) * (modes + 1)];
  return { spectrum, picture, shows, window, area: mean * (window[2] - window[0]) * (window[3] - window[1]) };
}

/** A square window spaces the orders alike along x and y, so that the pattern keeps its angles. */
function squareAround([left, bottom, right, top]: Window, period: number): Window {
  const side = period * Math.max(right - left, top - bottom);
  const [x, y] = [side - (right - left), side - (top - bottom)].map((spare) => spare / 2);
  const short = (edge: number): number => Number(edge.toPrecision(12));
  // Shorter digits must not cut into the shapes.
  const below = (edge: number, margin: number): number => Math.min(edge, short(edge - margin));
  const above = (edge: number, margin: number): number => Math.max(edge, short(edge + margin));
  return [below(left, x), below(bottom, y), above(right, x), above(top, y)];
}

function topFirst({ cells, topCells }: Layout): LayoutCell[] {
  const tops = new Set(topCells);
  return [...cells].sort((a, b) => Number(tops.has(b.name)) - Number(tops.has(a.name)));
}
