import { rangeOf } from '@offgrid/core-wasm/internal';
import type { HarmonicFit, Periodogram } from '@offgrid/nufft';
import { rounded, withUnit } from '../frame/format.js';
import { DATA_COLOUR, FIT_COLOUR, at, panel, svg, text, type Box } from '../plot/panel.js';
import type { LightCurve } from './light-curve.js';

/** The frequency to fold at, and the curve that fits there. */
export type Fold = Pick<Periodogram, 'bestFrequency' | 'fit'>;

const [WIDTH, HEIGHT] = [1200, 440];
const BOX = { top: 40, width: 490, height: 340 };

/** More points than this only make the file larger. */
const MOST_POINTS = 10_000;
const MOST_ERROR_BARS = 2000;
const CURVE_STEPS = 400;
/** In a narrower box, the count of points would run into the title. */
const ROOM_FOR_COUNT = 340;

/** The power against the period, beside the values folded at the best period. */
export function plotPeriodogram(
  name: string,
  curve: LightCurve,
  result: Periodogram,
  powerLabel: string,
  fold: Fold = result,
): string {
  return svg(WIDTH, HEIGHT, [
    spectrumPanel({ ...BOX, left: 90 }, name, curve, result, powerLabel),
    foldedPanel({ ...BOX, left: 690 }, curve, fold),
  ]);
}

export function spectrumPanel(
  box: Box,
  name: string,
  curve: LightCurve,
  result: Periodogram,
  powerLabel: string,
): string {
  const { frequency, power, peaks } = result;
  const { x, y, draw } = panel(
    box,
    {
      label: withUnit('period', curve.timeUnit),
      range: [1 / frequency[frequency.length - 1], 1 / frequency[0]],
      isLogarithmic: true,
    },
    { label: powerLabel, range: [0, 1.12 * peaks[0].power || 1] },
  );
  // Each half pixel keeps its least and greatest power, so that no peak is lost.
  const points = [];
  for (let k = 0; k < power.length;) {
    const column = x(1 / frequency[k]);
    let [least, greatest] = [power[k], power[k]];
    for (k++; k < power.length && x(1 / frequency[k]) > column - 0.5; k++) {
      [least, greatest] = [Math.min(least, power[k]), Math.max(greatest, power[k])];
    }
    points.push(at(column, y(least)), ...(greatest > least ? [at(column, y(greatest))] : []));
  }
  const markers = peaks.map(
    (peak, rank) =>
      `<path d="M${at(x(peak.period), y(peak.power) - 3)}l-4 -8h8z" fill="${rank === 0 ? FIT_COLOUR : '#999'}"/>`,
  );
  const line = `<path d="M${points.join('L')}" stroke="${DATA_COLOUR}" stroke-linejoin="round"/>`;
  return draw(name, [line, ...markers.reverse()]);
}

export function foldedPanel(box: Box, { times, values, errors, columns, timeUnit }: LightCurve, result: Fold): string {
  const { bestFrequency, fit } = result;
  const { name, unit } = columns[1];
  const [low, high] = rangeOf(values);
  const margin = 0.08 * (high - low);
  // A smaller magnitude is brighter, and is drawn higher.
  const isMagnitude = /^\w?mag|mag$|^magnitude/i.test(name) && !/^magnet/i.test(name);
  const { x, y, draw } = panel(
    box,
    { label: 'phase', range: [0, 2] },
    {
      label: withUnit(name || 'value', unit),
      range: isMagnitude ? [high + margin, low - margin] : [low - margin, high + margin],
    },
  );

  const shown = Math.min(times.length, MOST_POINTS);
  const [dots, bars]: string[][] = [[], []];
  for (let i = 0; i < shown; i++) {
    const j = Math.floor((i * times.length) / shown);
    const phase = phaseOf(times[j], result);
    const reach = errors && shown <= MOST_ERROR_BARS ? Math.min(errors[j], 2 * (high - low)) : 0;
    for (const place of [x(phase), x(phase + 1)]) {
      dots.push(`M${at(place, y(values[j]))}h0`);
      if (reach > 0) bars.push(`M${at(place, y(values[j] - reach))}V${y(values[j] + reach).toFixed(1)}`);
    }
  }
  const model = Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const phase = (2 * step) / CURVE_STEPS;
    return at(x(phase), y(fitAt(fit, phase)));
  });
  const period = `${rounded(1 / bestFrequency, 9)}${timeUnit && ` ${timeUnit}`}`;
  const plot = draw(`folded at ${period}`, [
    `<path d="${bars.join('')}" stroke="#c5d3e0"/>`,
    `<path d="${dots.join('')}" stroke="${DATA_COLOUR}" stroke-width="${shown > 1000 ? 2 : 3.5}" stroke-linecap="round"/>`,
    `<path d="M${model.join('L')}" stroke="${FIT_COLOUR}" stroke-width="2"/>`,
  ]);
  if (box.width < ROOM_FOR_COUNT) return plot;
  const count = shown < times.length ? `${shown} of ${times.length} points` : `${shown} points`;
  return `${plot}\n${text(count, box.left + box.width, box.top - 10, 'text-anchor="end"')}`;
}

export function phaseOf(time: number, { bestFrequency, fit }: Fold): number {
  const turns = (time - fit.epoch) * bestFrequency;
  return turns - Math.floor(turns);
}

export function fitAt({ offset, amplitudes, phases }: HarmonicFit, phase: number): number {
  return amplitudes.reduce((sum, size, h) => sum + size * Math.cos(2 * Math.PI * (h + 1) * phase + phases[h]), offset);
}
