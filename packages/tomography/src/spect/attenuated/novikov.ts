import { Scope, clear, dot, type Progress, type Reals } from '@offgrid/core-wasm/internal';
import { clearOutsideDisc } from '../../geometry/disc.js';
import type { EmissionSettings } from '../settings.js';
import { ModeSum } from './mode-sum.js';
import { NovikovFilter } from './novikov-filter.js';
import { RayDepths } from './ray-depths.js';
import { ViewWeights } from './view-weights.js';
import { WeightedProjector } from './weighted-projector.js';

export interface NovikovChoices {
  /** The arc that each view stands for. */
  readonly arcs: Float64Array;
  /** Gives only the part of the formula that views over 180° determine. */
  readonly isHalfTurn?: boolean;
  /** Whether one map will serve more than one pass. */
  readonly isReused?: boolean;
  /** The weight's Fourier modes, or `'auto'` for as many as the tolerance needs. Without it the sum is direct. */
  readonly modes?: number | 'auto';
}

/** Novikov's formula, f = (1/4π) ∫ ∂ₜ(E q) dθ, with the weight E of `RayDepths` and the q of `NovikovFilter`. */
export class Novikov {
  readonly #settings: EmissionSettings;
  readonly #choices: NovikovChoices;
  readonly #filter: NovikovFilter;
  readonly #depths: RayDepths;
  readonly #weights: ViewWeights;
  readonly #projector: WeightedProjector;
  readonly #modeSum: ModeSum | undefined;

  constructor(scope: Scope, settings: EmissionSettings, choices: NovikovChoices) {
    const { geometry, precision } = settings;
    const { arcs, isReused = false, modes } = choices;
    const filter = (this.#filter = new NovikovFilter(scope, settings, arcs));
    const depths = (this.#depths = new RayDepths(scope, geometry.size, settings));
    const compute = (angle: number, weights: Reals, slopes: Reals): void => depths.compensation(angle, weights, slopes);
    this.#settings = settings;
    this.#choices = choices;
    this.#projector = new WeightedProjector(scope, filter.geometry, settings, filter.leastPeriod);
    this.#modeSum = modes === undefined ? undefined : new ModeSum(scope, filter, settings);
    this.#weights = new ViewWeights(scope, { ...geometry, precision, fieldCount: 2, isReused, compute });
  }

  setMap(map: Reals): void {
    const { modes } = this.#choices;
    this.#filter.setMap(map);
    this.#depths.setMap(map);
    this.#weights.forget();
    if (modes !== undefined) this.#modeSum?.expand(this.#depths, modes);
  }

  invert(sinogram: Reals, image: Reals, report: Progress): void {
    using scope = new Scope();
    const [values, slopes] = [0, 1].map(() => this.#filter.allocate(scope));
    this.#filter.apply(sinogram, values, slopes, this.#choices.isHalfTurn);
    clear(image);
    // The product rule: E goes with q′, and E′ with q.
    const views = [slopes, values];
    if (!this.#modeSum?.tryAdding(views, image, report)) this.#addDirectly(views, image, report);
  }

  /**
   * The two sides of the compatibility condition ½ ∫ E q dθ = 0: its squared norm over the field of view, and that of
   * the data. As in Bal and Moireau, the image's side is the unit of length.
   */
  mismatch(sinogram: Reals, image: Reals, report: Progress): [residual: number, data: number] {
    using scope = new Scope();
    const { geometry, radius } = this.#settings;
    const [values, slopes] = [0, 1].map(() => this.#filter.allocate(scope));
    this.#filter.apply(sinogram, values, slopes);
    clear(image);
    this.#addDirectly([values], image, report);
    clearOutsideDisc(image, geometry.size, radius);
    return [((2 * Math.PI) ** 2 * dot(image, image)) / geometry.size, this.#filter.energyOf(sinogram)];
  }

  #addDirectly(views: readonly Reals[], image: Reals, report: Progress): void {
    this.#weights.forEach(
      (batch) => views.forEach((view, field) => this.#projector.backproject(view, batch.fields[field], batch, image)),
      report,
    );
  }
}
