import type { NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  clear,
  invalidArgument,
  readChoice,
  readInput,
  readTolerance,
  requireMemory,
  type ComplexDType,
  type Progress,
} from '@offgrid/core-wasm/internal';
import { readCoordinates, type Call } from '@offgrid/nufft/internal';
import { applyToBatch, resultPrecision } from '../apply-batch.js';
import { PUT_BACK, TAKE_PART, pointPort, type Port } from '../blocks/port.js';
import { Cloud, largestOf, type Column } from '../cloud.js';
import type { ComplexColumns } from '../create-transform.js';
import { requireAttainable, workingTolerance } from '../limits.js';
import type { GaussPlanOptions } from '../options.js';
import { loadColumn } from '../read-complex.js';
import { chooseRoutes, type Method } from './choose-routes.js';
import { demandOf } from './demand.js';
import { loadAlphas } from './load-alphas.js';
import { distancesOf, type Demand, type Part, type Summation } from './part.js';

interface Step {
  readonly sources: Port;
  readonly sum: Summation;
  readonly targets: Port;
}

/** Routes that reach this much deeper than some weights demand would be needlessly slow for them. */
const MOST_SPARE_DEPTH = 5;

/**
 * A Gauss transform with its points in the module. Its routes are set up for the first weights, and again only for
 * weights that demand more, or far less.
 */
export class GaussOperator {
  readonly #sources: readonly Column[];
  readonly #targets: readonly Column[];
  readonly #alphas: ComplexColumns;
  readonly #method: Method;
  readonly #tolerance: number | undefined;
  readonly #routeScope: Scope;
  #built: { demand: Demand; steps: Step[] } | undefined;

  constructor(scope: Scope, options: GaussPlanOptions) {
    [this.#sources, this.#targets] = (['sources', 'targets'] as const).map((name) =>
      readCoordinates(options[name], name).map((axis, index) =>
        loadColumn(scope, readInput(axis, name), `${name}[${index}]`),
      ),
    );
    if (this.#sources.length !== this.#targets.length)
      throw invalidArgument(
        `sources has ${this.#sources.length} axes and targets has ${this.#targets.length}; they must match`,
      );
    this.#alphas = loadAlphas(scope, options.alpha, this.#targets[0].values.length);
    this.#method = readChoice(options.method ?? 'auto', ['auto', 'direct', 'neighbours', 'fourier'], 'method');
    this.#tolerance = options.tolerance;
    if (this.#tolerance !== undefined) this.#requireAttainable(readTolerance(this.#tolerance, 'double'));
    this.#routeScope = scope.keep((child) => child);
  }

  apply(call: Call): NDArray<ComplexDType> {
    const precision = resultPrecision(call.data, this.#tolerance);
    const tolerance = workingTolerance(this.#tolerance, precision);
    this.#requireAttainable(tolerance);
    return applyToBatch(call, {
      inputShape: [this.#sources[0].values.length],
      inputsAre: 'sources',
      outputShape: [this.#targets[0].values.length],
      precision,
      apply: (weights, sums, report) => this.#sum(weights, sums, tolerance, report),
    });
  }

  #sum(weights: Float64Array, sums: Float64Array, tolerance: number, report: Progress): void {
    clear(sums);
    if (weights.length === 0 || sums.length === 0) return;
    const steps = this.#stepsFor(demandOf(this.#sources, weights, this.#targets, this.#alphas.re, tolerance));
    // Each target lies in one step at most.
    steps.forEach(({ sources, sum, targets }, index) => {
      using scope = new Scope();
      const input = sources.isWhole ? weights : scope.allocate(Float64Array, 2 * sources.count);
      const output = targets.isWhole ? sums : scope.allocate(Float64Array, 2 * targets.count);
      if (!sources.isWhole) sources.exchange(weights, input, TAKE_PART);
      sum(input, output);
      if (!targets.isWhole) targets.exchange(sums, output, PUT_BACK);
      report((index + 1) / steps.length);
    });
  }

  #stepsFor(demand: Demand): Step[] {
    const built = this.#built;
    const serves = built && built.demand.depth >= demand.depth && built.demand.accuracy <= demand.accuracy;
    if (serves && built.demand.depth <= demand.depth + MOST_SPARE_DEPTH) return built.steps;
    this.#built = undefined;
    this.#routeScope.dispose();
    using planning = new Scope();
    const routes = chooseRoutes(this.#whole(planning), demand, this.#method);
    requireMemory(
      routes.reduce((sum, { keptBytes }) => sum + keptBytes, 0),
      'this Gauss transform',
    );
    const steps = this.#routeScope.keep((scope) =>
      routes.map(({ part, build }) => {
        const [sources, targets] = [part.sources, part.targets].map((cloud) =>
          pointPort(cloud.count, cloud.load(scope).indices, null),
        );
        return { sources, sum: build(scope), targets };
      }),
    );
    this.#built = { demand, steps };
    return steps;
  }

  #whole(scope: Scope): Part {
    const { re, im } = this.#alphas;
    const alpha = re.low === re.high && im.low === im.high ? { re: re.low, im: im.low } : undefined;
    return {
      alpha,
      sources: new Cloud(scope, this.#sources),
      targets: new Cloud(scope, alpha ? this.#targets : [...this.#targets, re, im]),
    };
  }

  /** A term's phase Im α · distance² is rounded, which matters as far out as the term does. */
  #requireAttainable(tolerance: number): void {
    using scope = new Scope();
    const { re, im } = this.#alphas;
    const farthest = Math.hypot(...distancesOf(this.#whole(scope))) ** 2;
    const phaseAt = (most: number, rate: number, index: number): number =>
      Math.max(most, Math.abs(im.values[index]) * Math.min(farthest, 1 / rate));
    requireAttainable(tolerance, largestOf(im) ? re.values.reduce(phaseAt, 0) : 0, 'the phases Im α · distance² reach');
  }
}
