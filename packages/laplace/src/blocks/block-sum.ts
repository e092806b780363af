import { Scope, clear, type Progress } from '@offgrid/core-wasm/internal';
import type { Port } from './port.js';

/** A matrix between exponents and nodes, and its plain transpose. The nodes' array is real if `real` is set. */
export interface Core {
  toNodes(values: Float64Array, sums: Float64Array, real: boolean): void;
  toExponents(values: Float64Array, sums: Float64Array, real: boolean): void;
}

export interface Block {
  readonly exponents: Port;
  readonly core: Core;
  readonly nodes: Port;
}

export interface LaplacePass {
  /** Use the conjugate of each entry. One direction with this and the other without are exact adjoints. */
  readonly conjugate?: boolean;
  /** Modes only: they are a real array, and `toNodes` gives the real part alone. */
  readonly real?: boolean;
  /** Called with the fraction of the blocks that is done. */
  readonly report?: Progress;
}

/**
 * The matrix exp(sⱼ·tₖ) between fixed exponents and fixed nodes or modes, as a sum of blocks. Arrays are doubles in
 * the module, complex unless the pass says otherwise. The output must not share memory with the input, which is kept.
 */
export class LaplaceTransform {
  readonly #blocks: readonly Block[];

  constructor(blocks: readonly Block[]) {
    this.#blocks = blocks;
  }

  /** sums[k] = Σⱼ values[j] exp(sⱼ·tₖ). */
  toNodes(values: Float64Array, sums: Float64Array, pass: LaplacePass = {}): void {
    this.#apply(values, sums, true, pass);
  }

  /** sums[j] = Σₖ values[k] exp(sⱼ·tₖ). */
  toExponents(values: Float64Array, sums: Float64Array, pass: LaplacePass = {}): void {
    this.#apply(values, sums, false, pass);
  }

  #apply(values: Float64Array, sums: Float64Array, toNodes: boolean, pass: LaplacePass): void {
    const { conjugate = false, real = false, report } = pass;
    const [realInput, realOutput] = [real && !toNodes, real && toNodes];
    const blocks = this.#blocks;
    const adds = blocks.length !== 1 || !(toNodes ? blocks[0].nodes : blocks[0].exponents).isWhole;
    const isIdle = (port: Port, isReal: boolean): boolean => port.isWhole && port.isPlain && (isReal || !conjugate);
    if (adds) clear(sums);

    blocks.forEach(({ exponents, core, nodes }, index) => {
      using scope = new Scope();
      const roomFor = (port: Port, isReal: boolean): Float64Array =>
        scope.allocate(Float64Array, (isReal ? 1 : 2) * port.count);
      const [from, to] = toNodes ? [exponents, nodes] : [nodes, exponents];
      const input = isIdle(from, realInput) ? values : roomFor(from, realInput);
      const output = adds ? roomFor(to, realOutput) : sums;
      if (input !== values) from.exchange(values, input, { toWhole: false, adds: false, conjugate, real: realInput });
      core[toNodes ? 'toNodes' : 'toExponents'](input, output, real);
      if (adds || !isIdle(to, realOutput))
        to.exchange(sums, output, { toWhole: true, adds, conjugate, real: realOutput });
      report?.((index + 1) / blocks.length);
    });
  }
}
