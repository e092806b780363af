import { invalidArgument, readChoice, readPositive } from '@offgrid/core-wasm/internal';

export interface RationalOptions {
  /**
   * For `'rational'`: a view gets a pole for each singular value above this share of the largest, and above its noise.
   * Default: 5e-4.
   */
  threshold?: number;
  /** For `'rational'`: the norm in which the poles' weights are fitted to a view. Default: `'l2'`. */
  norm?: 'l1' | 'l2';
}

export function readRationalOptions(options: RationalOptions): Required<RationalOptions> {
  const threshold = readPositive(options.threshold ?? 5e-4, 'threshold');
  if (threshold >= 1) throw invalidArgument(`threshold must be between 0 and 1, such as 5e-4, but is ${threshold}`);
  return { threshold, norm: readChoice(options.norm ?? 'l2', ['l1', 'l2'], 'norm') };
}
