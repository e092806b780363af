import { Scope, dot, invalidArgument, kernels, quote, tasksFor } from '@offgrid/core-wasm/internal';
import { differentiation, interpolation, leadingCoefficients, lobattoRule } from '../lagrange.js';
import { chebyshevGaps, chebyshevNodes, columnMajor, matrixOf } from './element.js';

export type Surface = (x: number, y: number) => number;

export interface ApplyOptions {
  factor?: number;
  /** Adds to the target. */
  adds?: boolean;
  /** A field that multiplies the result. */
  weights?: Float64Array | null;
}

type MatrixName =
  'identity' | 'derivative' | 'mass' | 'weakDerivative' | 'toLobatto' | 'toChebyshev' | 'toGaps' | 'highest';

/**
 * The periodic unit square in elements × elements squares. A field is a polynomial on each, held as order × order
 * values: by row of elements, element, row of nodes, and node. Unless a method says otherwise, its fields lie in the
 * module, at the Gauss–Lobatto nodes, and several may follow one another in one array.
 */
export class Mesh {
  /** The values in one field. */
  readonly size: number;
  readonly chebyshev: readonly number[];
  readonly lobatto: readonly number[];
  /** For one axis of one element. */
  readonly matrices: Readonly<Record<MatrixName, Float64Array>>;

  constructor(
    scope: Scope,
    readonly elements: number,
    readonly order: number,
  ) {
    this.size = (elements * order) ** 2;
    const { nodes, weights } = lobattoRule(order);
    [this.chebyshev, this.lobatto] = [chebyshevNodes(order), nodes];
    const derivative = differentiation(nodes);
    const hold = (values: Float64Array): Float64Array => scope.copy(Float64Array, values);
    const diagonal = (at: (i: number) => number): Float64Array =>
      hold(matrixOf(order, order, (i, j) => (i === j ? at(i) : 0)));
    this.matrices = {
      identity: diagonal(() => 1),
      mass: diagonal((i) => weights[i] / elements),
      derivative: hold(columnMajor(derivative).map((entry) => entry * elements)),
      // The integral of a function times the derivative of each cardinal polynomial.
      weakDerivative: hold(matrixOf(order, order, (i, j) => derivative[j][i] * weights[j])),
      toLobatto: hold(columnMajor(interpolation(this.chebyshev, nodes))),
      toChebyshev: hold(columnMajor(interpolation(nodes, this.chebyshev))),
      toGaps: hold(columnMajor(interpolation(this.chebyshev, chebyshevGaps(order)))),
      // Projects on the last Legendre polynomial, whose values at the nodes are ±1 / √weight but for a factor.
      highest: hold(matrixOf(order, order, (i, j) => ((-1) ** (i + j) * Math.sqrt(weights[j] / weights[i])) / order)),
    };
  }

  split(fields: Float64Array): Float64Array[] {
    return Array.from({ length: fields.length / this.size }, (_, k) =>
      fields.subarray(k * this.size, (k + 1) * this.size),
    );
  }

  /** Applies one matrix along x and one along y in every element. The target may be the source. */
  apply(x: MatrixName, y: MatrixName, source: Float64Array, target: Float64Array, options: ApplyOptions = {}): void {
    const { factor = 1, adds = false, weights = null } = options;
    const { order, matrices } = this;
    const [alongX, alongY] = [matrices[x], matrices[y]];
    const job = { source, target, alongX, alongY, weights, order, rows: alongX.length / order, factor, adds };
    kernels.double.waveTensor(job, source.length / order ** 2);
  }

  /** Makes one field continuous. */
  join(field: Float64Array): void {
    const { elements, order } = this;
    for (const axis of [0, 1]) kernels.double.waveJoin({ field, elements, order, axis }, elements);
  }

  /** The integral of the fields' squares. A single field may have a weight. */
  squaredNorm(fields: Float64Array, weights: Float64Array | null = null): number {
    using scope = new Scope();
    const weighted = scope.allocate(Float64Array, fields.length);
    this.apply('mass', 'mass', fields, weighted, { weights });
    return dot(fields, weighted);
  }

  /** Writes a function's values at these nodes of every element. */
  sample(f: Surface, name: string, nodes: readonly number[], target: Float64Array): Float64Array {
    const { elements } = this;
    let at = 0;
    for (let element = 0; element < elements ** 2; element++) {
      for (let row = 0; row < nodes.length; row++) {
        const y = (Math.floor(element / elements) + nodes[row]) / elements;
        for (let column = 0; column < nodes.length; column++) {
          const x = ((element % elements) + nodes[column]) / elements;
          const value = f(x, y);
          if (!Number.isFinite(value)) {
            throw invalidArgument(`${name}(${x}, ${y}) is ${quote(value)}; every value must be a finite number`);
          }
          target[at++] = value;
        }
      }
    }
    return target;
  }

  /** Fields at the Chebyshev nodes, at any points. */
  evaluate(fields: Float64Array, xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array[] {
    using scope = new Scope();
    const { elements, order } = this;
    const [count, fieldCount, chunk] = [xs.length, fields.length / this.size, 1024];
    const [x, y, nodes, weights] = [xs, ys, this.chebyshev, leadingCoefficients(this.chebyshev)].map((values) =>
      scope.copy(Float64Array, values),
    );
    const values = scope.allocate(Float64Array, fieldCount * count);
    const job = { fields, x, y, nodes, weights, values, elements, order, fieldCount, count, chunk };
    kernels.double.waveEvaluate(job, tasksFor(count, chunk));
    return Array.from({ length: fieldCount }, (_, k) => values.slice(k * count, (k + 1) * count));
  }
}
