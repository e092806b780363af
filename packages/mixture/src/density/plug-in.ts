import { sumOfProducts } from '@offgrid/core-wasm/internal';
import { drawByShares } from '../skeleton/skeleton.js';
import { evaluateTerms } from '../terms/evaluate.js';
import { Frame } from '../terms/frame.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { orderByCells } from '../terms/neighbours.js';
import { alikeTerms, selectRows } from '../terms/terms.js';
import { mergeByTiles } from './merge-by-tiles.js';
import { effectiveCount, type Samples } from './samples.js';

/** The interquartile range of the standard normal distribution. */
const NORMAL_RANGE = 1.3489795;
/** The relative step in the variance for a difference quotient. */
const STEP = 0.01;
/** A sum over more pairs than this is taken over a stratified sample of its rows. */
const MOST_PAIRS = 5e7;

/**
 * The two-stage direct plug-in rule of Sheather and Jones, as a factor on the samples' standard deviations.
 *
 * The best bandwidth depends on ψ₂, where ψᵣ = ∫ f Δʳ f. That is estimated with a pilot bandwidth that depends on ψ₃, and
 * ψ₃ with one that depends on ψ₄, which is taken from a normal density. The samples are first made spherical.
 */
export function plugInFactor(given: Samples, covariance: Float64Array): number {
  const { dimension: d, weights } = given;
  const points = new Frame(alikeTerms(weights, given.points, d, covariance)).enter(given.points);
  const samples = { ...given, points };
  const count = effectiveCount(samples);
  // All is in units of a normal kernel's height, (2π)^(−d/2), and without the signs (−1)ʳ.
  const laplacianAtZero = (r: number): number => (r === 0 ? 1 : (d + 2 * r - 2) * laplacianAtZero(r - 1));
  let logPsi = Math.log(laplacianAtZero(4)) - (d + 8) * Math.log(Math.SQRT2 * robustScale(samples));
  for (const r of [3, 2]) {
    const pilot = Math.exp((Math.log((2 * laplacianAtZero(r)) / count) - logPsi) / (d + 2 * r + 2));
    // A sample of the rows could fall below what each point adds by itself.
    const roughness = Math.max(pairSum(samples, pilot, r), laplacianAtZero(r) / count / 100);
    logPsi = Math.log(roughness) - (d + 2 * r) * Math.log(pilot);
  }
  return Math.exp((Math.log(d / count) - (d / 2) * Math.LN2 - logPsi) / (d + 4));
}

/** 1, or less where the quartiles are closer than those of a normal density. */
function robustScale({ dimension: d, points, weights }: Samples): number {
  let logSum = 0;
  for (let k = 0; k < d; k++) {
    const column = weights.map((_, i) => points[i * d + k]);
    const order = new Uint32Array(weights.keys()).sort((a, b) => column[a] - column[b]);
    // With equal weights this is the usual linear interpolation between order statistics.
    const span = 1 - (weights[order[0]] + weights[order[order.length - 1]]) / 2;
    const quantile = (share: number): number => {
      let left = share * span;
      for (let i = 1; i < order.length; i++) {
        const gap = (weights[order[i - 1]] + weights[order[i]]) / 2;
        if (left <= gap) return column[order[i - 1]] + (left / gap) * (column[order[i]] - column[order[i - 1]]);
        left -= gap;
      }
      return column[order[order.length - 1]];
    };
    logSum += Math.log(Math.min((quantile(0.75) - quantile(0.25)) / NORMAL_RANGE || 1, 1));
  }
  return Math.exp(logSum / d);
}

/**
 * Σᵢⱼ wᵢ wⱼ ((−Δ)ʳ g)((xᵢ − xⱼ) / pilot), where g = exp(−|x|² / 2). By the heat equation Δ is twice the derivative in the
 * variance, so it is a difference quotient of plain density estimates.
 */
function pairSum({ dimension: d, points, weights }: Samples, pilot: number, r: number): number {
  const least = 1 - (r * STEP) / 2;
  const exact = mergeTwins(
    alikeTerms(
      weights,
      points.map((x) => x / pilot),
      d,
      Float64Array.of(least),
    ),
  );
  const terms = mergeByTiles(exact, 1e-9).terms;

  let [rows, shares] = [exact.means, exact.weights];
  const most = Math.max(Math.floor(MOST_PAIRS / terms.weights.length), 512);
  if (shares.length > most) {
    const order = orderByCells(rows, d, 1);
    const ordered = selectRows(shares, 1, order);
    const drawn = drawByShares(ordered, most);
    rows = selectRows(
      rows,
      d,
      drawn.map((i) => order[i]),
    );
    shares = Float64Array.from(drawn, (i) => Math.max(ordered[i], 1 / most));
  }

  let sum = 0;
  for (let i = 0, binomial = 1; i <= r; binomial *= (i - r) / (i + 1), i++) {
    const covariances = terms.covariances.map((variance) => variance + i * STEP);
    const heights = terms.weights.map(
      (weight, j) => weight * (terms.covariances[j] / covariances[j] / least) ** (d / 2),
    );
    const values = evaluateTerms({ ...terms, weights: heights, covariances }, rows);
    sum += binomial * sumOfProducts(values, shares);
  }
  return sum * (2 / STEP) ** r;
}
