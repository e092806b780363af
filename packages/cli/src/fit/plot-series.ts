import { largestMagnitude, rangeOf } from '@offgrid/core-wasm/internal';
import { withUnit } from '../frame/format.js';
import type { LightCurve } from '../periodogram/light-curve.js';
import { axisFor, curve, curvePlaces, dots, paddedRange } from '../plot/marks.js';
import { DATA_COLOUR, FIT_COLOUR, panel, svg, text } from '../plot/panel.js';
import { FIT_BOX, HEIGHT, RESIDUAL_BOX, WIDTH } from './layout.js';

/** The values with the fit through them, above the residuals. */
export function plotSeries(name: string, summary: string, series: LightCurve, fitAt: (time: number) => number): string {
  const { times, values, columns, timeUnit } = series;
  const across = axisFor(withUnit(columns[0].name || 'time', timeUnit), times);
  const places = curvePlaces(across, times, 4000);
  const fitted = places.map(fitAt);
  const [low, high] = rangeOf([...values, ...fitted]);
  // A decay is a straight line on a logarithmic axis.
  const isLogarithmic = low > 0 && high > 20 * low && !across.isLogarithmic;
  const range = isLogarithmic ? ([low / 1.3, high * 1.3] as const) : paddedRange([low, high]);
  const top = panel(FIT_BOX, across, {
    label: withUnit(columns[1].name || 'value', columns[1].unit),
    range,
    isLogarithmic,
  });

  const residuals = values.map((value, i) => value - fitAt(times[i]));
  const reach = 1.15 * largestMagnitude(residuals);
  const bottom = panel(RESIDUAL_BOX, across, { label: 'data − fit', range: [-reach, reach] });
  return svg(WIDTH, HEIGHT, [
    top.draw(name, [dots(top, times, values, DATA_COLOUR), curve(top, places, fitted, FIT_COLOUR)]),
    text(summary, FIT_BOX.left + FIT_BOX.width, FIT_BOX.top - 10, 'text-anchor="end"'),
    bottom.draw('residuals', [
      curve(bottom, places, new Float64Array(places.length), FIT_COLOUR),
      dots(bottom, times, residuals, DATA_COLOUR),
    ]),
  ]);
}
