import { rangeOf } from '@offgrid/core-wasm/internal';
import { at, type Axis, type Panel } from './panel.js';

/** The range of the values, with a margin. */
export function paddedRange(values: Iterable<number>, margin: number = 0.05): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low - margin * (high - low), high + margin * (high - low)];
}

/** It is logarithmic if the places crowd at its low end, as those of a logarithmic sweep do. */
export function axisFor(label: string, places: Float64Array): Axis {
  const sorted = places.slice().sort();
  const [low, middle, high] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  const isLogarithmic = low > 0 && high > 100 * low && middle < high / 10;
  const margin = isLogarithmic ? (high / low) ** 0.01 : 1;
  return { label, range: isLogarithmic ? [low / margin, high * margin] : paddedRange(places, 0.01), isLogarithmic };
}

/** Even steps along the axis from the least place to the greatest, and the places themselves if they are few. */
export function curvePlaces({ isLogarithmic }: Axis, places: Float64Array, steps: number): Float64Array {
  const [low, high] = rangeOf(places);
  const placeAt = (share: number): number => (isLogarithmic ? low * (high / low) ** share : low + (high - low) * share);
  const even = Array.from({ length: steps + 1 }, (_, step) => placeAt(step / steps));
  return Float64Array.from(places.length > steps ? even : [...even, ...places]).sort();
}

/** Dots that fall on one pixel are drawn once, which bounds the file's size. */
export function dots({ x, y }: Panel, xs: Float64Array, ys: Float64Array, colour: string): string {
  const isDense = xs.length > 2000;
  const snap = (position: number): number => (isDense ? Math.round(position) : position);
  const marks = new Set(Array.from(xs, (place, i) => `M${at(snap(x(place)), snap(y(ys[i])))}h0`));
  const size = isDense ? 1.5 : xs.length > 100 ? 3 : 6;
  return `<path d="${[...marks].join('')}" stroke="${colour}" stroke-width="${size}" stroke-linecap="round"/>`;
}

export function curve({ x, y }: Panel, xs: Float64Array, ys: Float64Array, colour: string): string {
  const points = Array.from(xs, (place, i) => at(x(place), y(ys[i])));
  return `<path d="M${points.join('L')}" stroke="${colour}" stroke-width="1.3" stroke-linejoin="round"/>`;
}
