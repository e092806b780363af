import { clear, type Progress, type Reals, type Scope } from '@offgrid/core-wasm/internal';
import type { Geometry } from '../../geometry/geometry.js';
import type { Accuracy } from '../../projection/projector.js';
import { RayDepths } from './ray-depths.js';
import { ViewWeights } from './view-weights.js';
import { WeightedProjector } from './weighted-projector.js';

/** The attenuated Radon transform and its exact adjoint, between arrays in the module. */
export class AttenuatedProjector {
  readonly #depths: RayDepths;
  readonly #weights: ViewWeights;
  readonly #projector: WeightedProjector;

  /** `isReused` says that one map will serve more than one pass. */
  constructor(scope: Scope, geometry: Geometry, accuracy: Accuracy, isReused: boolean) {
    const depths = (this.#depths = new RayDepths(scope, geometry.size, accuracy));
    const compute = (angle: number, weights: Reals): void => depths.transmission(angle, weights);
    this.#projector = new WeightedProjector(scope, geometry, accuracy);
    this.#weights = new ViewWeights(scope, { ...geometry, ...accuracy, fieldCount: 1, isReused, compute });
  }

  /** The map is per pixel. */
  setMap(map: Reals): void {
    this.#depths.setMap(map);
    this.#weights.forget();
  }

  project(image: Reals, sinogram: Reals, report: Progress): void {
    this.#weights.forEach((batch) => this.#projector.project(image, batch.fields[0], batch, sinogram), report);
  }

  backproject(sinogram: Reals, image: Reals, report: Progress): void {
    clear(image);
    this.#weights.forEach((batch) => this.#projector.backproject(sinogram, batch.fields[0], batch, image), report);
  }
}
