import type { LightCurve } from '../periodogram/light-curve.js';
import { panel, svg, text } from '../plot/panel.js';
import { FIT_BOX, HEIGHT, RESIDUAL_BOX, WIDTH, axisFor, curve, curvePlaces, dots, rangeOf } from './marks.js';
import { withUnit } from './outcome.js';

const [DATA_COLOUR, FIT_COLOUR] = ['#1f5c99', '#d95f02'];

/** The values with the fit through them, above the residuals. */
export function plotSeries(name: string, summary: string, series: LightCurve, fitAt: (time: number) => number): string {
  const { times, values, columns, timeUnit } = series;
  const across = axisFor(withUnit(columns[0].name || 'time', timeUnit), times);
  const places = curvePlaces(across, times, 4000);
  const fitted = places.map(fitAt);
  const [low, high] = rangeOf([...values, ...fitted], 0);
  // A decay is a straight line on a logarithmic axis.
  const isLogarithmic = low > 0 && high > 20 * low && !across.isLogarithmic;
  const range = isLogarithmic ? ([low / 1.3, high * 1.3] as const) : rangeOf([low, high]);
  const top = panel(FIT_BOX, across, {
    label: withUnit(columns[1].name || 'value', columns[1].unit),
    range,
    isLogarithmic,
  });

  const residuals = values.map((value, i) => value - fitAt(times[i]));
  const reach = 1.15 * rangeOf(residuals.map(Math.abs), 0)[1];
  const bottom = panel(RESIDUAL_BOX, across, { label: 'data − fit', range: [-reach, reach] });
  return svg(WIDTH, HEIGHT, [
    top.draw(name, [dots(top, times, values, DATA_COLOUR), curve(top, places, fitted, FIT_COLOUR)]),
    text(summary, FIT_BOX.left + FIT_BOX.width, FIT_BOX.top - 10, 'text-anchor="end"'),
    bottom.draw('residuals', [
      curve(
        bottom,
        places,
        places.map(() => 0),
        FIT_COLOUR,
      ),
      dots(bottom, times, residuals, DATA_COLOUR),
    ]),
  ]);
}
