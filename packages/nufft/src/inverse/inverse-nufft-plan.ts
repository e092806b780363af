import type { Input } from '@offgrid/core-wasm';
import { Owner, checkOptions, progressOptionNames, readInput, startProgress } from '@offgrid/core-wasm/internal';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import { Inverter } from './inverter.js';
import { inverseSettingNames, type InverseNufftPlanOptions, type InverseNufftResult } from './options.js';

/**
 * `inverseNufft` with its weights and its normal operator made once, for many sets of values at the same points.
 *
 * @example
 * using plan = new InverseNufftPlan({ points: [kx, ky], modes: [256, 256], weights: 'density', maxIterations: 20 });
 * const images = frames.map((frame) => plan.execute(frame).coefficients);
 */
export class InverseNufftPlan implements Disposable {
  readonly #owner: Owner<Inverter>;

  constructor(options: InverseNufftPlanOptions) {
    checkOptions(options, ['points', 'modes', ...inverseSettingNames], 'InverseNufftPlan');
    this.#owner = new Owner('InverseNufftPlan', (scope) => {
      const inverter = new Inverter(scope, { ...options });
      inverter.prepare(inverter.precision);
      return inverter;
    });
  }

  /** Solves for these values, as `inverseNufft` would. A leading extra axis is a batch. */
  execute(values: Input, options?: ProgressOptions): InverseNufftResult {
    return this.#owner.use((inverter) => {
      checkOptions(options, progressOptionNames, 'execute');
      return inverter.solve(readInput(values, 'values'), startProgress(options));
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
