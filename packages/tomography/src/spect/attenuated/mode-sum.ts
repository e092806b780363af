import { Scope, kernels, type Reals } from '@offgrid/core-wasm/internal';
import { directionsOf } from '../../geometry/arcs.js';
import type { Report } from '../../map-slices.js';
import { Projector, type Accuracy } from '../../projection/projector.js';
import { rowTasks } from '../../tables.js';
import { addProduct } from '../multiply-reals.js';
import type { NovikovFilter } from './novikov-filter.js';
import type { RayDepths } from './ray-depths.js';

/**
 * The weighted backprojection in O(modes · N² log N). Cut to a few Fourier modes in the angle, the weight is
 * Σⱼ E(x, θⱼ) L(θ − θⱼ), with Dirichlet's kernel L and as many even angles θⱼ as modes. Each term is then a plain
 * backprojection, and no mode need be stored.
 */
export class ModeSum {
  readonly #filter: NovikovFilter;
  readonly #depths: RayDepths;
  readonly #accuracy: Accuracy;
  readonly #pairs: Int32Array;
  readonly #projector: Projector;

  constructor(scope: Scope, filter: NovikovFilter, depths: RayDepths, accuracy: Accuracy) {
    const { geometry, leastPeriod } = filter;
    const pairs = pairOpposites(geometry, accuracy.tolerance);
    const angles = Float64Array.from(pairs, ([view]) => geometry.angles[view]);
    this.#filter = filter;
    this.#depths = depths;
    this.#accuracy = accuracy;
    this.#pairs = scope.copy(Int32Array, pairs.flat());
    this.#projector = new Projector(scope, { ...geometry, angles }, accuracy, leastPeriod);
  }

  /** Adds the first views under the weight, and the second under its derivative. `modes` is odd. */
  add(modes: number, views: readonly Reals[], image: Reals, report: Report): void {
    using scope = new Scope();
    const { precision } = this.#accuracy;
    const { angles, detectors: width } = this.#filter.geometry;
    const [pairs, rows] = [this.#pairs, this.#pairs.length / 2];
    const { chunk, tasks } = rowTasks(rows, width);
    const [term, ...fields] = [0, 1, 2].map(() => scope.reals(precision, image.length));
    const [target, factors] = [rows * width, angles.length].map((length) => scope.reals(precision, length));
    for (let j = 0; j < modes; j++) {
      const node = (2 * Math.PI * j) / modes;
      this.#depths.compensation(node, fields[0], fields[1]);
      factors.set(angles.map((angle) => dirichlet(modes, angle - node)));
      views.forEach((source, field) => {
        kernels[precision].foldViews({ source, factors, pairs, target, rows, width, chunk }, tasks);
        this.#projector.backproject(target, term);
        addProduct(image, 1, fields[field], term);
      });
      report((j + 1) / modes);
    }
  }
}

function dirichlet(modes: number, angle: number): number {
  const half = (angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI))) / 2;
  return half === 0 ? 1 : Math.sin(modes * half) / (modes * Math.sin(half));
}

/** Opposite views share their rays, so one backprojection serves both. A view with no partner is paired with −1. */
function pairOpposites({ angles, size }: NovikovFilter['geometry'], tolerance: number): number[][] {
  return directionsOf(angles, Math.PI).flatMap(({ views }) => {
    const apart = angles[views[0]] - angles[views[views.length - 1]];
    const isPair = views.length === 2 && Math.cos(apart) < 0 && size * Math.abs(Math.sin(apart)) < tolerance;
    return isPair ? [views] : views.map((view) => [view, -1]);
  });
}
