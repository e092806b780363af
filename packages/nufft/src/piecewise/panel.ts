import type { Complex } from '@offgrid/core-wasm';
import { gaussRule } from '@offgrid/core-wasm/internal';
import { readValue } from '../read-value.js';
import type { CheckedPiece } from './pieces.js';

/** Receives a quadrature node, and its weight times the function there. */
export type NodeVisitor = (x: number, re: number, im: number) => void;

/** A panel is resolved when the function on it is a polynomial of this degree. */
export const DEGREE = 24;
/** So many of the last Chebyshev coefficients are looked at, since symmetry can make every other one vanish. */
const TAIL = 4;

const cosines = /* @__PURE__ */ Float64Array.from({ length: 2 * DEGREE }, (_, i) => Math.cos((Math.PI * i) / DEGREE));

/**
 * A part of a piece. If it touches a singular end, the power there is the weight of a Gauss–Jacobi rule, and what is
 * left of the function is smooth. It must not touch two such ends.
 */
export class Panel {
  readonly piece: CheckedPiece;
  readonly low: number;
  readonly high: number;
  /** The powers that the rule takes care of. */
  readonly #left: number;
  readonly #right: number;
  /** The smooth part at the latest point. */
  #re = 0;
  #im = 0;

  constructor(piece: CheckedPiece, low: number, high: number) {
    this.piece = piece;
    this.low = low;
    this.high = high;
    this.#left = low === piece.from ? piece.leftPower : 0;
    this.#right = high === piece.to && this.#left === 0 ? piece.rightPower : 0;
  }

  /** None if no double lies inside. */
  halves(): Panel[] | undefined {
    const middle = (this.low + this.high) / 2;
    if (middle === this.low || middle === this.high) return undefined;
    return [new Panel(this.piece, this.low, middle), new Panel(this.piece, middle, this.high)];
  }

  /** About ∫ |function|, and about the error of taking its smooth part for a polynomial. */
  measure(): { mass: number; error: number } {
    const re: number[] = [];
    const im: number[] = [];
    let [inner, largest] = [0, 0];
    for (let j = 0; j <= DEGREE; j++) {
      // The ends are looked at, lest a jump hide beside one, but from just inside.
      this.#evaluate(0.5 + 0.5 * cosines[j] * (1 - 2 ** -50));
      const size = Math.abs(this.#re) + Math.abs(this.#im);
      const isEnd = j === 0 || j === DEGREE;
      re[j] = isEnd ? this.#re / 2 : this.#re;
      im[j] = isEnd ? this.#im / 2 : this.#im;
      if (!isEnd) inner += size / (DEGREE - 1);
      largest = Math.max(largest, size);
    }
    let tail = 0;
    for (let k = DEGREE; k > DEGREE - TAIL; k--) {
      let [a, b] = [0, 0];
      for (let j = 0, at = 0; j <= DEGREE; j++, at = (at + k) % (2 * DEGREE)) {
        a += re[j] * cosines[at];
        b += im[j] * cosines[at];
      }
      tail = Math.max(tail, ((Math.abs(a) + Math.abs(b)) * 2) / DEGREE);
    }
    const power = this.#left + this.#right;
    const weight = (this.high - this.low) ** (power + 1) / (power + 1);
    return { mass: inner * weight, error: tail <= 4 * Number.EPSILON * largest ? 0 : tail * weight };
  }

  visitNodes(count: number, visit: NodeVisitor): void {
    const power = this.#left + this.#right;
    const { nodes, weights } = gaussRule(count, power);
    const scale = (this.high - this.low) ** (power + 1);
    for (let q = 0; q < count; q++) {
      const x = this.#evaluate(this.#right ? 1 - nodes[q] : nodes[q]);
      visit(x, scale * weights[q] * this.#re, scale * weights[q] * this.#im);
    }
  }

  /** Finds the smooth part at a share t of the way across, and returns that point. */
  #evaluate(t: number): number {
    const { piece, low, high } = this;
    const { from, to, f, leftPower, rightPower } = piece;
    const width = high - low;
    const x = strictlyInside(low + t * width, from, to);
    // Distances to the ends are not taken from x, whose rounding may be all of one.
    let factor = leftPower === this.#left ? 1 : (low - from + t * width) ** leftPower;
    if (rightPower !== this.#right) factor *= (to - high + (1 - t) * width) ** rightPower;
    const value = f(x);
    const isPlain = typeof value === 'number' && value - value === 0;
    if (!isPlain && !(Number.isFinite((value as Complex)?.re) && Number.isFinite((value as Complex).im))) {
      readValue(value, `${piece.name}.f(${x})`);
    }
    this.#re = factor * (typeof value === 'number' ? value : value.re);
    this.#im = typeof value === 'number' ? 0 : factor * value.im;
    return x;
  }
}

/** A function such as sin(x) / x is smooth up to an end, and has no value at it. */
function strictlyInside(x: number, from: number, to: number): number {
  if (x <= from) return Math.min(from * (1 + Number.EPSILON), to);
  return x < to ? x : Math.max(to * (1 - Number.EPSILON), from);
}
