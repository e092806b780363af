import { tabulate } from '@offgrid/core-wasm/internal';
import type { PeriodicRational } from '@offgrid/rational';
import { curve, dots, paddedRange } from './marks.js';
import { panel, svg, text, type Axis, type Box } from './panel.js';

export interface Frame {
  time: number;
  u: PeriodicRational;
}

const SHOCK_WIDTHS = 15;

/**
 * The `shown` solutions, the inside of the last one's shock at x = ½, and the poles of all the frames. A colour is a
 * time throughout.
 */
export function plotShocks(
  title: string,
  frames: readonly Frame[],
  shown: readonly Frame[],
  viscosity: number,
): string {
  const last = frames[frames.length - 1];
  const colourOf = (time: number): string => `hsl(${Math.round(230 + (150 * time) / last.time) % 360}, 75%, 45%)`;
  const box = (column: number, row: number): Box =>
    column ? { left: 820, top: 40 + 390 * row, width: 340, height: 300 } : { ...box(1, row), left: 100, width: 600 };
  const across: Axis = { label: 'x', range: [0, 1] };

  const curves = shown.map(({ time, u }) => {
    const xs = placesFor(u);
    return { time, xs, ys: u.evaluate(xs) };
  });
  const up: Axis = { label: 'u', range: paddedRange(curves.flatMap(({ ys }) => [...ys])) };
  const solutions = panel(box(0, 0), across, up);
  const legend = shown.map(({ time }, k) => text(`t = ${time}`, 630, 62 + 17 * k, `fill="${colourOf(time)}"`));

  const inside = panel(box(1, 0), { label: '(x − ½) / ν', range: [-SHOCK_WIDTHS, SHOCK_WIDTHS] }, up);
  const offsets = tabulate(301, (i) => SHOCK_WIDTHS * (i / 150 - 1));
  const shock = last.u.evaluate(offsets.map((offset) => 0.5 + viscosity * offset));

  const depths: Axis = { label: 'distance from the real line', range: [viscosity, 1], isLogarithmic: true };
  const paths = panel(box(0, 1), across, depths);

  const sizes = frames.map(({ u }) => u.size);
  const counts = panel(
    box(1, 1),
    { label: 't', range: paddedRange([0, last.time], 0.02) },
    { label: 'poles', range: [0, 1.1 * Math.max(1, ...sizes)] },
  );
  return svg(1200, 790, [
    solutions.draw(
      title,
      curves.map(({ time, xs, ys }) => curve(solutions, xs, ys, colourOf(time))),
    ),
    ...legend,
    inside.draw(`inside the shock at t = ${last.time}`, [curve(inside, offsets, shock, colourOf(last.time))]),
    paths.draw(
      'the paths of the poles',
      frames.map(({ time, u }) => dots(paths, ...polesOf(u), colourOf(time))),
    ),
    counts.draw(
      'the number of poles',
      frames.map(({ time, u }) => dots(counts, Float64Array.of(time), Float64Array.of(u.size), colourOf(time))),
    ),
  ]);
}

function polesOf(u: PeriodicRational): [places: Float64Array, depths: Float64Array] {
  const turns = u.exponents.data.map((part) => part / (2 * Math.PI));
  return [
    tabulate(u.size, (j) => Math.ceil(turns[2 * j + 1]) - turns[2 * j + 1]),
    tabulate(u.size, (j) => turns[2 * j]),
  ];
}

/** An even grid, and points beside each pole, so that no shock falls between two. */
function placesFor(u: PeriodicRational): Float64Array {
  const [places, depths] = polesOf(u);
  const beside = [...places].flatMap((place, j) => [place - depths[j], place + depths[j]]);
  return Float64Array.from([...tabulate(301, (i) => i / 300), ...beside.filter((x) => x > 0 && x < 1)]).sort();
}
