import type { Complex } from '../arrays/ndarray.js';
import { kernels } from '../kernels/kernels.js';
import { entryWidth, operationCodes, shapeAfter, type Matrix, type Operation } from './matrix.js';

export interface ProductOptions {
  /** How A is read. */
  left?: Operation;
  /** How B is read. */
  right?: Operation;
  /** 1 by default. */
  alpha?: number | Complex;
  /** 0 by default, and then C may hold anything. */
  beta?: number | Complex;
}

/** C ← αAB + βC, on every thread. All three are real or all complex, and C overlaps neither of the others. */
export function multiplyMatrices(a: Matrix, b: Matrix, c: Matrix, options: ProductOptions = {}): void {
  const { left = 'plain', right = 'plain', alpha = 1, beta = 0 } = options;
  const [rows, depth] = shapeAfter(a, left);
  const [terms, columns] = shapeAfter(b, right);
  if (terms !== depth || rows !== c.rows || columns !== c.columns) throw new Error('the shapes do not fit a product');
  if (a.isComplex !== c.isComplex || b.isComplex !== c.isComplex) throw new Error('the matrices differ in type');

  // A task is one packed block of A high, and wide enough to pay for the packing.
  const taskRows = 128 / entryWidth(c);
  const taskColumns = 256;
  const [operationA, operationB] = [operationCodes[left], operationCodes[right]];
  kernels.double.denseProduct(
    { a, b, c, operationA, operationB, depth, taskRows, taskColumns, alpha: partsOf(alpha), beta: partsOf(beta) },
    Math.ceil(rows / taskRows) * Math.ceil(columns / taskColumns),
  );
}

function partsOf(factor: number | Complex): number[] {
  return typeof factor === 'number' ? [factor, 0] : [factor.re, factor.im];
}
