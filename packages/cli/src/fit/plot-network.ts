import { clamp, rangeOf } from '@offgrid/core-wasm/internal';
import type { Touchstone } from '@offgrid/io';
import type { ResponseFit } from '@offgrid/rational';
import { axisFor, curve, curvePlaces, dots, paddedRange } from '../plot/marks.js';
import { DATA_COLOUR, FIT_COLOUR, panel, svg, text } from '../plot/panel.js';
import { FIT_BOX, HEIGHT, RESIDUAL_BOX, WIDTH } from './layout.js';

const COLOURS = [DATA_COLOUR, FIT_COLOUR, '#1b9e77', '#c2255c', '#7048b8', '#8c6d1f', '#17a2c4', '#666666'];
const UNITS = ['Hz', 'kHz', 'MHz', 'GHz', 'THz'];
/** Nulls deeper than this many decibels would flatten the rest. */
const DEPTH = 100;

/** The strongest entries, as dots, with their fits, above the residuals of all the entries. */
export function plotNetwork(name: string, summary: string, network: Touchstone, fit: ResponseFit): string {
  const { frequencies, values, ports, parameter } = network;
  const power = clamp(Math.floor(Math.log10(rangeOf(frequencies)[1]) / 3), 0, UNITS.length - 1);
  const measured = frequencies.map((hertz) => hertz / 1000 ** power);
  const across = axisFor(`frequency (${UNITS[power]})`, measured);
  const places = curvePlaces(across, measured, 1200);
  const model = fit.evaluate(places.map((place) => place * 1000 ** power)).data;
  const misses = fit.evaluate(frequencies).data.map((part, i) => part - values.data[i]);

  const entries = Array.from({ length: ports ** 2 }, (_, entry) => entry);
  const sizes = (data: Float64Array, entry: number): Float64Array =>
    new Float64Array(data.length / 2 / entries.length).map((_, k) =>
      Math.hypot(...data.subarray(2 * (k * entries.length + entry), 2 * (k * entries.length + entry + 1))),
    );
  const decibels = (size: number): number => 20 * Math.log10(Math.max(size, 1e-18));
  const shown = strongest(
    entries.map((entry) => sizes(values.data, entry)),
    ports,
  );
  const levels = shown.map((entry) => sizes(values.data, entry).map(decibels));
  const [low, high] = rangeOf(levels.flatMap((level) => rangeOf(level)));
  const top = panel(FIT_BOX, across, {
    label: 'magnitude (dB)',
    range: paddedRange([Math.max(low, high - DEPTH), high + 1]),
  });

  const errors = entries.map((entry) => sizes(misses, entry));
  const largest = measured.map((_, k) => decibels(errors.reduce((most, error) => Math.max(most, error[k]), 0)));
  const mean = measured.map((_, k) =>
    decibels(Math.sqrt(errors.reduce((sum, error) => sum + error[k] ** 2, 0) / errors.length)),
  );
  const bottom = panel(RESIDUAL_BOX, across, {
    label: '|data − fit| (dB)',
    range: paddedRange([...largest, ...mean], 0.1),
  });
  const key = (label: string, top: number, row: number, colour: string): string =>
    text(label, FIT_BOX.left + FIT_BOX.width + 12, top + 14 + 20 * row, `fill="${colour}" font-weight="bold"`);
  const nameOf = (entry: number): string =>
    parameter + [Math.floor(entry / ports) + 1, (entry % ports) + 1].join(ports > 9 ? ',' : '');
  return svg(WIDTH, HEIGHT, [
    top.draw(
      name,
      shown.flatMap((entry, j) => [
        dots(top, measured, levels[j], COLOURS[j]),
        curve(top, places, sizes(model, entry).map(decibels), COLOURS[j]),
      ]),
    ),
    text(`${summary}; dots are data`, FIT_BOX.left + FIT_BOX.width, FIT_BOX.top - 10, 'text-anchor="end"'),
    ...shown.map((entry, j) => key(nameOf(entry), FIT_BOX.top, j, COLOURS[j])),
    bottom.draw('residuals of all entries', [
      dots(bottom, measured, largest, '#999'),
      dots(bottom, measured, mean, '#111'),
    ]),
    key('largest', RESIDUAL_BOX.top, 0, '#999'),
    key('RMS', RESIDUAL_BOX.top, 1, '#111'),
  ]);
}

/** As many entries as there are colours. One above the diagonal is left out if reciprocity makes it its mirror image. */
function strongest(sizes: readonly Float64Array[], ports: number): number[] {
  const totals = sizes.map((size) => size.reduce((a, b) => a + b));
  const isMirrored = (entry: number): boolean => {
    const mirror = (entry % ports) * ports + Math.floor(entry / ports);
    return mirror > entry && Math.abs(totals[mirror] - totals[entry]) <= 0.05 * totals[entry];
  };
  const distinct = [...totals.keys()].filter((entry) => !isMirrored(entry));
  return distinct
    .sort((a, b) => totals[b] - totals[a])
    .slice(0, COLOURS.length)
    .sort((a, b) => a - b);
}
