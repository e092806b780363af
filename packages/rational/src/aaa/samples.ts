import type { Input } from '@offgrid/core-wasm';
import { invalidArgument, readVector, requireFinite } from '@offgrid/core-wasm/internal';
import { interleave, scaleOf } from '../fitting/numbers.js';

/** Interleaved complex numbers. */
export interface Samples {
  readonly points: Float64Array;
  readonly values: Float64Array;
}

export interface SampleSet {
  /** Every sample that has a finite value. Both sets are divided by the scales. */
  readonly finite: Samples;
  /** Each point once, with the mean of its values. */
  readonly distinct: Samples;
  readonly pointScale: number;
  readonly valueScale: number;
  readonly skipped: number[];
  readonly repeated: number[];
}

export function readSamples(points: Input, values: Input): SampleSet {
  const inputs = [readVector(points, 'points'), readVector(values, 'values')];
  const [count, valueCount] = inputs.map(({ shape }) => shape[0]);
  if (count !== valueCount)
    throw invalidArgument(`there are ${count} points but ${valueCount} values; give one for each`);
  requireFinite(inputs[0], 'points');
  const [z, f] = inputs.map(interleave);
  const [kept, skipped]: number[][] = [[], []];
  for (let i = 0; i < count; i++) {
    if (Number.isFinite(f[2 * i]) && Number.isFinite(f[2 * i + 1])) kept.push(i);
    else skipped.push(i);
  }
  if (kept.length === 0) throw invalidArgument('values holds no finite number; give at least one');

  const finite = select({ points: z, values: f }, kept);
  const [pointScale, valueScale] = [finite.points, finite.values].map((data) => {
    const scale = scaleOf(data);
    for (let i = 0; i < data.length; i++) data[i] /= scale;
    return scale;
  });
  const { distinct, repeats } = mergeRepeats(finite);
  return { finite, distinct, pointScale, valueScale, skipped, repeated: repeats.map((i) => kept[i]) };
}

function select(samples: Samples, indices: readonly number[]): Samples {
  const [points, values] = [samples.points, samples.values].map((data) => {
    const chosen = new Float64Array(2 * indices.length);
    for (let i = 0; i < chosen.length; i++) chosen[i] = data[2 * indices[i >> 1] + (i & 1)];
    return chosen;
  });
  return { points, values };
}

function mergeRepeats(samples: Samples): { distinct: Samples; repeats: number[] } {
  const { points } = samples;
  const compare = (a: number, b: number): number =>
    points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1];
  const order = Array.from({ length: points.length / 2 }, (_, i) => i).sort(compare);
  const values = samples.values.slice();
  const [firsts, repeats]: number[][] = [[], []];
  let copies = 0;
  for (const i of order) {
    const first = firsts.at(-1);
    if (first === undefined || compare(first, i) !== 0) {
      firsts.push(i);
      copies = 1;
      continue;
    }
    repeats.push(i);
    copies++;
    // A running mean.
    for (const part of [0, 1]) values[2 * first + part] += (values[2 * i + part] - values[2 * first + part]) / copies;
  }
  return { distinct: select({ points, values }, firsts), repeats: repeats.sort((a, b) => a - b) };
}
