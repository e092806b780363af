import { logGamma } from '@offgrid/core-wasm/internal';
import { gaussNodes } from '@offgrid/rational/internal';

/** A variance to add, and the weight of the result. */
export interface HeatNode {
  readonly place: number;
  readonly mass: number;
}

/**
 * A rule for ∫₀^∞ H(s) ds, where H(s) is a Gaussian after heat has added s to its variances. It is the trapezoid rule
 * in log s, on levels s = exp(step × level) that all Gaussians share.
 */
export interface HeatRule {
  readonly step: number;
  /** Stands for all levels below 0, if no variance is below 1. They differ too little to need a term each. */
  readonly start: readonly HeatNode[];
}

/** `error` is relative, at every point. */
export function heatRule(dimension: number, error: number): HeatRule {
  // By Poisson's summation formula, the rule's error on r^(−2ν) is 2 |Γ(ν + 2πi / step)| / Γ(ν). Stirling's formula
  // gives the size of the numerator.
  const nu = dimension / 2 - 1;
  const logError = (y: number): number =>
    Math.log(2 * Math.sqrt(2 * Math.PI)) +
    (nu - 0.5) * Math.log(Math.hypot(nu, y)) -
    y * Math.atan2(y, nu) -
    nu +
    1 / (12 * Math.hypot(nu, y)) -
    logGamma(nu);
  let frequency = Math.PI;
  while (logError(frequency) > Math.log(error / 2)) frequency *= 1.01;
  const step = (2 * Math.PI) / frequency;

  // H is analytic to the right of s = −1, so each Gauss node on [0, 1] gains a factor of 30, after some that its pole
  // of order d / 2 costs.
  const below = Array.from({ length: Math.ceil(40 / step) }, (_, i) => Math.exp(-step * (i + 1)));
  const count = Math.ceil((dimension / 2 - Math.log(error)) / Math.log(30));
  return {
    step,
    start: gaussNodes(
      below.map((place) => ({ place, mass: step * place })),
      count,
    ),
  };
}
