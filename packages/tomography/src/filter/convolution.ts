import { Scope, tabulate, transformLines, type Precision, type Reals } from '@offgrid/core-wasm/internal';
import type { Geometry } from '../geometry/geometry.js';
import { halfCount, halfWeights, nextPeriod, shiftSpectra } from '../projection/half-spectrum.js';

/** Convolves every view. The target may be the source. */
export type Convolution = (source: Reals, target: Reals) => void;

/** Unlike that of a `ViewFilter`, the kernel need not be even. */
export function convolution(
  scope: Scope,
  precision: Precision,
  geometry: Geometry,
  at: (n: number) => number,
): Convolution {
  const [innerCount, width] = [geometry.angles.length, geometry.detectors];
  const length = nextPeriod(2 * width);
  const count = halfCount(length);
  const response = scope.complexes(precision, count);
  const mirrored = scope.allocate(Uint8Array, innerCount).fill(0);
  using planning = new Scope();
  const samples = tabulate(length, (i) => at(2 * i < length ? i : i - length));
  const source = { data: planning.copyReals(precision, samples), real: true };
  const scale = planning.copyReals(precision, halfWeights(length));
  transformLines({ length, sign: -1, source, target: { data: response, count, scale } });
  return (from, to) => {
    using temporary = new Scope();
    const spectra = { data: temporary.complexes(precision, innerCount * count), count };
    transformLines({ length, innerCount, sign: -1, source: { data: from, real: true, count: width }, target: spectra });
    shiftSpectra(spectra.data, response, mirrored);
    transformLines({ length, innerCount, sign: 1, source: spectra, target: { data: to, real: true, count: width } });
  };
}
