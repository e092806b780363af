import { Scope, hermitianEigenvalues, zeroMatrix } from '@offgrid/core-wasm/internal';
import { innerProduct, linearCombination } from '../functions/algebra.js';
import type { Tree } from '../tree/tree.js';

/** The steps that are remembered. */
const MEMORY = 8;
/** Combinations of residuals that cancel beyond this are noise. */
const LEAST_EIGENVALUE = 1e-8;

interface Step {
  readonly scope: Scope;
  readonly output: Tree;
  readonly residual: Tree;
  /** The residual's inner products with those before it, and last with itself. */
  readonly products: number[];
}

/** Anderson's acceleration of a fixed-point iteration: the mix of the last outputs whose residuals cancel best. */
export class Mixer implements Disposable {
  #steps: Step[] = [];

  /** Remembers that `input` led to `factor` times `output`, and gives the norm of their difference. */
  record(input: Tree, output: Tree, factor: number): number {
    if (this.#steps.length === MEMORY) this.keep(MEMORY - 1);
    const scope = new Scope();
    try {
      const residual = linearCombination(scope, [output, input], [factor, -1]);
      const products = [...this.#steps.map((step) => step.residual), residual].map((other) =>
        innerProduct(other, residual),
      );
      this.#steps.push({ scope, output: linearCombination(scope, [output], [factor]), residual, products });
      return Math.sqrt(products[products.length - 1]);
    } catch (error) {
      scope.dispose();
      throw error;
    }
  }

  /** Forgets all but the last few steps. */
  keep(count: number): void {
    const dropped = this.#steps.splice(0, Math.max(0, this.#steps.length - count));
    for (const { scope } of dropped) scope.dispose();
    for (const { products } of this.#steps) products.splice(0, dropped.length);
  }

  mix(scope: Scope): Tree {
    return linearCombination(
      scope,
      this.#steps.map(({ output }) => output),
      this.#weights(),
    );
  }

  /** The last output, carried on by a share of its difference from the one before. */
  extrapolate(scope: Scope, momentum: number): Tree {
    this.keep(2);
    const outputs = this.#steps.map(({ output }) => output);
    return linearCombination(scope, outputs, outputs.length > 1 ? [-momentum, 1 + momentum] : [1]);
  }

  [Symbol.dispose](): void {
    this.keep(0);
  }

  /** The weights of sum 1 with the least residual are proportional to the inverse Gram matrix's row sums. */
  #weights(): number[] {
    using scope = new Scope();
    const count = this.#steps.length;
    const norms = this.#steps.map(({ products }, i) => Math.sqrt(products[i]));
    if (norms.includes(0)) return norms.map((_, i) => Number(i === count - 1));
    const gram = zeroMatrix(scope, count, count, false);
    this.#steps.forEach(({ products }, i) =>
      products.forEach((product, j) => (gram.data[j * count + i] = product / (norms[i] * norms[j]))),
    );
    const weights = norms.map(() => 0);
    hermitianEigenvalues(scope, gram, true).forEach((value, k) => {
      const vector = norms.map((norm, i) => gram.data[k * count + i] / norm);
      const share = vector.reduce((a, b) => a + b) / Math.max(value, LEAST_EIGENVALUE);
      vector.forEach((entry, i) => (weights[i] += share * entry));
    });
    const total = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / total);
  }
}
