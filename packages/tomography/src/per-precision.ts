import { precisionOf, type Precision, type Scope } from '@offgrid/core-wasm/internal';
import type { RealArray } from './geometry/stacks.js';

/** A plan's set-up for each precision. It is built when data of that precision first comes. */
export class PerPrecision<Engine> {
  readonly #scope: Scope;
  readonly #build: (scope: Scope, precision: Precision) => Engine;
  readonly #built: Partial<Record<Precision, Engine>> = {};

  constructor(scope: Scope, build: (scope: Scope, precision: Precision) => Engine) {
    this.#scope = scope;
    this.#build = build;
  }

  /** A first call that fails keeps nothing. */
  use<T>({ data }: RealArray, action: (engine: Engine) => T): T {
    const precision = precisionOf(data);
    const built = this.#built[precision];
    if (built) return action(built);
    return this.#scope.keep((scope) => {
      const engine = this.#build(scope, precision);
      const result = action(engine);
      this.#built[precision] = engine;
      return result;
    });
  }
}
