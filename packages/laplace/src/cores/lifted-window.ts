import { recentlyUsed } from '@offgrid/core-wasm/internal';
import { spreadingCost, type Window } from '@offgrid/nufft/internal';
import { designLifted, termsFor, type LiftedShape } from './design-window.js';
import { tunedWindows } from './tuned-windows.js';

export interface LiftedChoice {
  readonly shape: LiftedShape;
  readonly terms: number;
  /** How much the window magnifies an error in the grid, along one axis. */
  readonly gain: number;
}

export const OVERSAMPLINGS = [1.5, 2, 2.5] as const;
/** The limit of native/spread/window.c. */
const MOST_REAL_TERMS = 15;
/** Fitted: complex weights cost this many times what real ones of the same width and terms do. */
const COMPLEX_WEIGHTS = 1.7;
/** Of the error that is allowed: for the window's fit, and for cutting its polynomials short. */
const SHARES = { window: 0.85, polynomials: 0.15 };
/** Three columns of `tunedWindows`. */
const OVERSAMPLING = 0;
const GROWTH = 1;
const ERROR = 5;

/** The narrowest window whose largest error is at most `allowed`, if there is one. */
export function narrowestWindow(oversampling: number, growth: number, allowed: number): LiftedChoice | undefined {
  const row = tunedWindows.find(
    (row) => row[OVERSAMPLING] === oversampling && row[GROWTH] >= growth && row[ERROR] <= SHARES.window * allowed,
  );
  if (!row) return undefined;
  const [, tunedGrowth, width, stretch, power, , gain] = row;
  const shape = { oversampling, growth: tunedGrowth, width, stretch, power };
  const terms = termsFor(shape, SHARES.polynomials * allowed);
  return tunedGrowth > 0 || terms <= MOST_REAL_TERMS ? { shape, terms, gain } : undefined;
}

/** Nanoseconds to carry `count` points to or from a grid. */
export function liftedCost(count: number, extents: readonly number[], choice: LiftedChoice): number {
  return (
    spreadingCost(count, extents, { ...choice, allowed: 0 }, 'double') * (choice.shape.growth ? COMPLEX_WEIGHTS : 1)
  );
}

const remember = /* @__PURE__ */ recentlyUsed<string, Window>(256);

export function liftedWindow({ shape, terms }: LiftedChoice): Window {
  return remember(`${shape.oversampling} ${shape.growth} ${shape.width} ${terms}`, () => designLifted(shape, terms));
}
