import { rangeOf, tabulate } from '@offgrid/core-wasm/internal';
import { encodePng, type TableColumn } from '@offgrid/io';
import { withUnit } from '../frame/format.js';
import { curve, dots } from '../plot/marks.js';
import { DATA_COLOUR, at, panel, svg, text, type Axis, type Box } from '../plot/panel.js';
import type { Grid } from './grid.js';
import type { Observations } from './observations.js';

const CURVE_BOX: Box = { left: 100, top: 40, width: 860, height: 440 };
const MAP_BOX: Box = { left: 100, top: 40, width: 640, height: 640 };

/** Each band is the smallest region that holds this share of the probability. */
const BANDS = [
  { share: 0.99, grey: 240 },
  { share: 0.95, grey: 222 },
  { share: 0.75, grey: 196 },
  { share: 0.5, grey: 164 },
  { share: 0.25, grey: 128 },
];
/** More points than this would hide the bands, so only those outside them are drawn. */
const MOST_DOTS = 2000;

/** A curve over a rug of the values, or for two columns a map in bands under the points. */
export function plotDensity(title: string, observations: Observations, grid: Grid): string {
  const axes = observations.columns.map((column, k) => axisOf(column, grid.axes[k]));
  return (axes.length === 1 ? plotCurve : plotMap)(title, axes, observations, grid);
}

function axisOf({ name, number, unit, holds }: TableColumn, places: Float64Array): Axis {
  return { label: withUnit(name || `column ${number}`, holds === 'dates' ? 'MJD' : unit), range: rangeOf(places) };
}

function plotCurve(
  title: string,
  [across]: Axis[],
  { values: [column] }: Observations,
  { axes, values }: Grid,
): string {
  const peak = rangeOf(values)[1] || 1;
  const plot = panel(CURVE_BOX, across, { label: 'density', range: [-0.05 * peak, 1.05 * peak] });
  const shown = column.filter((value) => isWithin(value, across));
  const rug = new Set(Array.from(shown, (value) => `M${at(plot.x(value), plot.y(0) + 5)}v12`));
  const marks = [
    `<path d="${[...rug].join('')}" stroke="#777" stroke-width="0.6"/>`,
    curve(plot, axes[0], values, DATA_COLOUR),
  ];
  return svg(1000, 540, [plot.draw(title, marks)]);
}

function plotMap(title: string, [across, up]: Axis[], { values: [xs, ys] }: Observations, grid: Grid): string {
  const { length } = grid.axes[0];
  const levels = levelsOf(grid);
  const greys = grid.values.map((value) => BANDS.findLast((_, band) => value > levels[band])?.grey ?? 255);
  const data = tabulate(length ** 2, (i) => greys[(i % length) * length + length - 1 - Math.floor(i / length)]);
  const png = encodePng({ data, shape: [length, length], dtype: 'float64' }, { range: [0, 255] });
  // The first and last pixels are centred on the edges of the box.
  const { left, top, width } = MAP_BOX;
  const pixel = width / (length - 1);
  const place = `x="${left - pixel / 2}" y="${top - pixel / 2}" width="${width + pixel}" height="${width + pixel}"`;
  const image = `<image ${place} href="data:image/png;base64,${Buffer.from(png).toString('base64')}"/>`;

  const cellOf = (value: number, { range: [low, high] }: Axis): number =>
    Math.round(((value - low) / (high - low)) * (length - 1));
  const isOutlier = (i: number): boolean => greys[cellOf(xs[i], across) * length + cellOf(ys[i], up)] === 255;
  const isShown = (_: number, i: number): boolean =>
    isWithin(xs[i], across) && isWithin(ys[i], up) && (xs.length <= MOST_DOTS || isOutlier(i));
  const plot = panel(MAP_BOX, across, up);
  return svg(880, 740, [
    plot.draw(title, [image, dots(plot, xs.filter(isShown), ys.filter(isShown), DATA_COLOUR)]),
    ...legend(),
  ]);
}

/** The density at the edge of each band. A band that the grid cannot hold takes all of it. */
function levelsOf({ axes, values }: Grid): number[] {
  const cell = (axes[0][1] - axes[0][0]) * (axes[1][1] - axes[1][0]);
  const descending = values.slice().sort().reverse();
  return BANDS.map(({ share }) => {
    let held = 0;
    return descending.find((value) => (held += value * cell) > share) ?? 0;
  });
}

function legend(): string[] {
  const left = MAP_BOX.left + MAP_BOX.width + 24;
  const entries = BANDS.toReversed().map(({ share, grey }, row) => {
    const top = MAP_BOX.top + 26 * (row + 1);
    const swatch = `<rect x="${left}" y="${top}" width="20" height="20" fill="rgb(${grey},${grey},${grey})"/>`;
    return swatch + text(`${100 * share}%`, left + 28, top + 15, 'text-anchor="start"');
  });
  return [text('probability', left, MAP_BOX.top + 14, 'text-anchor="start"'), ...entries];
}

function isWithin(value: number, { range: [low, high] }: Axis): boolean {
  return value >= low && value <= high;
}
