import { Scope, type Reals } from '@offgrid/core-wasm/internal';
import { TOLERANCE_FLOOR, columnOf, createModeLaplace, type LaplaceTransform } from '@offgrid/laplace/internal';
import type { Geometry } from '../../geometry/geometry.js';

/**
 * The spectrum of image × exp(μ x·θ⊥) along each view's line, and the adjoint of that. As Andersson, Carlsson and
 * Nikitin observe, all the views together are one 2-D Laplace transform. It works in double precision.
 */
export class TiltedSpectrum {
  readonly #transform: LaplaceTransform;

  /** `frequencies` are along the rows' index and the columns', view after view. They must stay in the scope. */
  constructor(scope: Scope, geometry: Geometry & { mu?: number }, frequencies: Float64Array[], tolerance: number) {
    const { angles, size, pixelSize, mu = 0 } = geometry;
    const count = frequencies[0].length / angles.length;
    const exponents = [Math.cos, Math.sin].map((part, axis) => {
      const rates = scope.allocate(Float64Array, frequencies[axis].length);
      angles.forEach((angle, view) => rates.fill(-mu * pixelSize * part(angle), view * count, (view + 1) * count));
      return { re: columnOf(rates), im: columnOf(frequencies[axis]) };
    });
    this.#transform = createModeLaplace(scope, {
      exponents,
      modes: [size, size],
      tolerance: Math.max(TOLERANCE_FLOOR, tolerance),
    });
  }

  toPoints(image: Reals, spectra: Reals): void {
    inDouble(image, spectra, (from, to) => this.#transform.toExponents(from, to, { real: true, conjugate: true }));
  }

  toFrequencies(spectra: Reals, image: Reals): void {
    inDouble(spectra, image, (from, to) => this.#transform.toNodes(from, to, { real: true }));
  }
}

function inDouble(source: Reals, target: Reals, apply: (from: Float64Array, to: Float64Array) => void): void {
  if (source instanceof Float64Array && target instanceof Float64Array) return apply(source, target);
  using scope = new Scope();
  const wide = scope.allocate(Float64Array, target.length);
  apply(scope.copy(Float64Array, source), wide);
  target.set(wide);
}
