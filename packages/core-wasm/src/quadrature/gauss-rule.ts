import { recentlyUsed } from '../recently-used.js';

/** Σ weights[q] f(nodes[q]) ≈ ∫₀¹ f(t) t^power dt. The nodes ascend. */
export interface GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** The orthonormal polynomials obey next[k] pₖ₊₁ = (t − middle[k]) pₖ − next[k − 1] pₖ₋₁. */
interface Recurrence {
  readonly middle: Float64Array;
  readonly next: Float64Array;
}

const legendreRules: GaussRule[] = [];
const remember = /* @__PURE__ */ recentlyUsed<string, GaussRule>(64);

/** The Gauss–Legendre rule on [0, 1], or with a power above −1, the Gauss–Jacobi rule. */
export function gaussRule(count: number, power: number = 0): GaussRule {
  if (power === 0) return (legendreRules[count] ??= makeRule(count, 0));
  return remember(`${count} ${power}`, () => makeRule(count, power));
}

function makeRule(count: number, power: number): GaussRule {
  const recurrence = jacobiRecurrence(count, power);
  const nodes = new Float64Array(count).map((_, index) => findNode(recurrence, index));
  const weights = nodes.map((node) => 1 / sumOfSquares(recurrence, node));
  // Near a power of −1 the first weight holds nearly all the mass, and this restores its last digits.
  const mass = weights.reduce((a, b) => a + b) * (power + 1);
  return { nodes, weights: weights.map((weight) => weight / mass) };
}

/** The Jacobi polynomials with α = 0 and β = power, moved to [0, 1]. */
function jacobiRecurrence(count: number, power: number): Recurrence {
  const middle = new Float64Array(count).map((_, k) =>
    k === 0 ? (power + 1) / (power + 2) : 0.5 + (0.5 * power ** 2) / ((2 * k + power) * (2 * k + power + 2)),
  );
  const next = middle.map((_, below) => {
    const k = below + 1;
    return (k * (k + power)) / ((2 * k + power) * Math.sqrt((2 * k + 1 + power) * (2 * k - 1 + power)));
  });
  return { middle, next };
}

/** Bisects on Sturm's count of the nodes below a point, which cannot miss one however they crowd. */
function findNode({ middle, next }: Recurrence, index: number): number {
  let [low, high] = [0, 1];
  for (let t = 0.5; low < t && t < high; t = (low + high) / 2) {
    let below = 0;
    for (let k = 0, pivot = 1; k < middle.length; k++) {
      pivot = middle[k] - t - (k ? (next[k - 1] * next[k - 1]) / pivot : 0);
      if (pivot < 0) below++;
    }
    if (below > index) high = t;
    else low = t;
  }
  return low;
}

function sumOfSquares({ middle, next }: Recurrence, t: number): number {
  let sum = 0;
  for (let k = 0, before = 0, p = 1; k < middle.length; k++) {
    sum += p * p;
    [before, p] = [p, ((t - middle[k]) * p - (k ? next[k - 1] * before : 0)) / next[k]];
  }
  return sum;
}
