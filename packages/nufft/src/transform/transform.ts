import type { Meanwhile, Reals } from '@offgrid/core-wasm/internal';

export type Sign = 1 | -1;

export interface Pass {
  /** The sign in the exponent. */
  readonly sign: Sign;
  /** Run beside the longest stage, if there is one worth the trouble. */
  readonly meanwhile?: Meanwhile;
  /** No pass will follow, so the transform may free each table as soon as it is done with it. */
  readonly isLast?: boolean;
}

/**
 * The matrix exp(± i sₖ·xⱼ) between fixed points and fixed frequencies, applied to complex arrays in the module.
 * With opposite signs, the two directions are exact adjoints. The output may share the input's memory, since the
 * input is read whole first; otherwise it is left unchanged.
 */
export interface Transform {
  /** Whether the coordinates that it was made from are read again at each pass, and so must be kept. */
  readonly borrowsPoints: boolean;
  /** The fine grids' size in all. */
  readonly gridBytes: number;
  toFrequencies(values: Reals, spectrum: Reals, pass: Pass): void;
  toPoints(spectrum: Reals, values: Reals, pass: Pass): void;
}
