import type { Input } from '@offgrid/core-wasm';
import { Owner, checkOptions, invalidArgument, readNumber } from '@offgrid/core-wasm/internal';
import { geometryOptionNames, readGeometry, type Geometry, type GeometryOptions } from '../geometry/geometry.js';
import { readImage, readSinogram, requireSinogramShape, widthOf, type RealArray } from '../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions } from '../map-slices.js';
import { PerPrecision } from '../per-precision.js';
import { readTolerances } from '../read-tolerances.js';
import { requireMu } from '../spect/limits.js';
import { Projector } from './projector.js';

export interface RadonPlanOptions extends GeometryOptions {
  /** The image's side. Default: `detectors`. */
  size?: number;
  /** The detector's columns. Default: `size`. */
  detectors?: number;
  /** The relative ℓ² error allowed. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
  /** Makes it a plan for `exponentialRadon`, with this attenuation. Default: 0. */
  mu?: number;
}

/**
 * The Radon transform of one geometry and its adjoint, set up once for many images.
 *
 * @example
 * using plan = new RadonPlan({ angles, size: 256 });
 * const blurred = plan.adjoint(plan.execute(image));
 */
export class RadonPlan implements Disposable {
  readonly #geometry: Geometry;
  readonly #owner: Owner<PerPrecision<Projector>>;

  constructor(options: RadonPlanOptions) {
    checkOptions(options, [...geometryOptionNames, 'size', 'detectors', 'tolerance', 'mu'], 'RadonPlan');
    const geometry = (this.#geometry = readGeometry(options));
    const mu = readNumber(options.mu ?? 0, 'mu');
    const tolerances = readTolerances(options.tolerance);
    this.#owner = new Owner(
      'RadonPlan',
      (scope) =>
        new PerPrecision(scope, (kept, precision) => {
          requireMu(mu, geometry, precision);
          return new Projector(kept, { ...geometry, mu }, { precision, tolerance: tolerances[precision] });
        }),
    );
  }

  /** Projects an image or a stack of them, as `radon` would. */
  execute(image: Input, options?: ExecuteOptions): RealArray {
    return this.#owner.use((projectors) => {
      checkOptions(options, executeOptionNames, 'execute');
      const { angles, detectors, size } = this.#geometry;
      const input = readImage(image);
      if (widthOf(input) !== size) {
        throw invalidArgument(`image has size ${widthOf(input)}, but the plan was made for ${size}`);
      }
      const job = { input, name: 'image', shape: [angles.length, detectors], options };
      return projectors.use(input, (projector) => mapSlices(job, (from, to) => projector.project(from, to)));
    });
  }

  /** Applies the transpose of `execute`, as `backproject` would: exactly up to rounding, whatever the tolerance. */
  adjoint(sinogram: Input, options?: ExecuteOptions): RealArray {
    return this.#owner.use((projectors) => {
      checkOptions(options, executeOptionNames, 'adjoint');
      const { angles, detectors, size } = this.#geometry;
      const input = readSinogram(sinogram);
      requireSinogramShape(input, angles.length, detectors);
      const job = { input, name: 'sinogram', shape: [size, size], options };
      return projectors.use(input, (projector) => mapSlices(job, (from, to) => projector.backproject(from, to)));
    });
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
