import type { Input } from '@offgrid/core-wasm';
import { Owner, checkOptions, invalidArgument, type Precision, type Scope } from '@offgrid/core-wasm/internal';
import { geometryOptionNames, readGeometry, type Geometry } from '../../geometry/geometry.js';
import {
  readImage,
  readSinogram,
  readStack,
  requireSinogramShape,
  widthOf,
  type RealArray,
} from '../../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions, type SliceJob } from '../../map-slices.js';
import { PerPrecision } from '../../per-precision.js';
import type { RadonPlanOptions } from '../../projection/radon-plan.js';
import { readTolerances } from '../../read-tolerances.js';
import { MOST_APPLIED_DEPTH } from '../limits.js';
import { readAttenuation } from '../read-attenuation.js';
import { AttenuatedProjector } from './attenuated-projector.js';

export type AttenuatedRadonPlanOptions = Omit<RadonPlanOptions, 'size' | 'mu'>;

/**
 * `attenuatedRadon` and its adjoint for one map, `[size, size]`. It keeps up to 256 MB of the views' weights, which are
 * most of the work.
 *
 * @example
 * using plan = new AttenuatedRadonPlan(map, { angles, pixelSize: 0.4 });
 * const blurred = plan.adjoint(plan.execute(image));
 */
export class AttenuatedRadonPlan implements Disposable {
  readonly #geometry: Geometry;
  readonly #owner: Owner<PerPrecision<AttenuatedProjector>>;

  constructor(attenuation: Input, options: AttenuatedRadonPlanOptions) {
    checkOptions(options, [...geometryOptionNames, 'detectors', 'tolerance'], 'AttenuatedRadonPlan');
    const given = readStack(attenuation, 'attenuation', '[size, size]');
    const geometry = (this.#geometry = readGeometry({ ...options, size: widthOf(given) }));
    const maps = readAttenuation(given, { ...given, shape: given.shape.slice(-2) }, geometry, MOST_APPLIED_DEPTH);
    const perPixel = Float64Array.from(maps.at(0), (value) => value * geometry.pixelSize);
    const tolerances = readTolerances(options.tolerance);
    const build = (scope: Scope, precision: Precision): AttenuatedProjector => {
      const accuracy = { precision, tolerance: tolerances[precision] };
      const projector = new AttenuatedProjector(scope, geometry, accuracy, true);
      projector.setMap(scope.copyReals(precision, perPixel));
      return projector;
    };
    this.#owner = new Owner('AttenuatedRadonPlan', (scope) => new PerPrecision(scope, build));
  }

  /** Projects an image or a stack of them, as `attenuatedRadon` would. */
  execute(image: Input, options?: ExecuteOptions): RealArray {
    const { angles, detectors, size } = this.#geometry;
    const input = readImage(image);
    if (widthOf(input) !== size) throw invalidArgument(`image has size ${widthOf(input)}, but the map has ${size}`);
    return this.#apply('project', { input, name: 'image', shape: [angles.length, detectors], options });
  }

  /** Applies the transpose of `execute`, as `attenuatedBackproject` would. */
  adjoint(sinogram: Input, options?: ExecuteOptions): RealArray {
    const { angles, detectors, size } = this.#geometry;
    const input = readSinogram(sinogram);
    requireSinogramShape(input, angles.length, detectors);
    return this.#apply('backproject', { input, name: 'sinogram', shape: [size, size], options });
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #apply(direction: 'project' | 'backproject', job: SliceJob): RealArray {
    checkOptions(job.options, executeOptionNames, direction === 'project' ? 'execute' : 'adjoint');
    return this.#owner.use((projectors) =>
      projectors.use(job.input, (projector) => mapSlices(job, projector[direction].bind(projector))),
    );
  }
}
