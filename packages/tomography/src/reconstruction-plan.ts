import type { Input } from '@offgrid/core-wasm';
import { Owner, checkOptions, type Precision, type Scope } from '@offgrid/core-wasm/internal';
import { requireInvertiblePixel, type Geometry } from './geometry/geometry.js';
import { warnOfWedges } from './geometry/ray-weights.js';
import { readSinogram, requireSinogramShape, type RealArray } from './geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions, type SliceMap } from './map-slices.js';
import { filteredBackprojection } from './methods/filtered-backprojection.js';
import { iterativeMethod, leastSquaresSolver } from './methods/iterative.js';
import { linogramBackprojector } from './methods/linogram-backprojector.js';
import { pixelBackprojector } from './methods/pixel-backprojector.js';
import { polarBackprojector } from './methods/polar-backprojector.js';
import { readSettings, type Method, type MethodOptions, type Settings } from './methods/settings.js';
import { totalVariationSolver } from './methods/total-variation.js';
import { PerPrecision } from './per-precision.js';
import { rationalMethod } from './rational/rational-method.js';
import { readWarn } from './warnings.js';

export interface ReconstructionPlanOptions extends MethodOptions {
  /** The detector's columns. Default: `size`. */
  detectors?: number;
}

const methods: Record<Method, (scope: Scope, settings: Settings, precision: Precision) => SliceMap> = {
  fourier: (...args) => filteredBackprojection(...args, polarBackprojector),
  linogram: (...args) => filteredBackprojection(...args, linogramBackprojector),
  fbp: (...args) => filteredBackprojection(...args, pixelBackprojector),
  rational: rationalMethod,
  cgls: (...args) => iterativeMethod(...args, leastSquaresSolver),
  tv: (...args) => iterativeMethod(...args, totalVariationSolver),
};

/**
 * A reconstruction that is set up once, for every slice of a scan.
 *
 * @example
 * using plan = new ReconstructionPlan({ angles, detectors: 640, center: 295.9 });
 * for (const sinogram of sinograms) save(plan.execute(sinogram));
 */
export class ReconstructionPlan implements Disposable {
  /** The side of the images that the plan makes. */
  readonly size: number;
  readonly #geometry: Geometry;
  readonly #owner: Owner<PerPrecision<SliceMap>>;

  constructor(options: ReconstructionPlanOptions) {
    const settings = readSettings(options);
    warnOfWedges(settings.weights.wedges, readWarn(options));
    this.size = settings.geometry.size;
    this.#geometry = settings.geometry;
    const build = (scope: Scope, precision: Precision): SliceMap => {
      requireInvertiblePixel(settings.geometry, precision);
      return methods[settings.method](scope, settings, precision);
    };
    this.#owner = new Owner('ReconstructionPlan', (scope) => new PerPrecision(scope, build));
  }

  /** Reconstructs a sinogram or a stack of them, as `reconstruct` would. */
  execute(sinogram: Input, options?: ExecuteOptions): RealArray {
    return this.#owner.use((maps) => {
      checkOptions(options, executeOptionNames, 'execute');
      const { angles, detectors, size } = this.#geometry;
      const input = readSinogram(sinogram);
      requireSinogramShape(input, angles.length, detectors);
      return maps.use(input, (map) => mapSlices({ input, name: 'sinogram', shape: [size, size], options }, map));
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
