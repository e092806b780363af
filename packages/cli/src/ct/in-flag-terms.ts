import { flagOf } from '@offgrid/cluster/internal';
import { OffgridError } from '@offgrid/core-wasm';
import { UsageError } from '../frame/usage-error.js';

/** The ways out that the libraries give to programmers, and the same for the command line. */
const waysOut: [RegExp, string][] = [
  [/multiply by Math\.PI.*/, 'give --angle-unit degrees'],
  [/use findCenter/, 'leave out --center'],
  [/give the layout "transposed"/, 'give --layout transposed'],
  [/name the dataset to read/, 'give --dataset'],
  [/give the angles yourself/, 'give --angles'],
  [/check that the attenuation is per unit of pixelSize.*/, 'check that the map is in 1/cm, and --pixel-size in mm'],
];

/** Runs `action`, and words its failure in terms of flags. */
export async function inFlagTerms<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (!(cause instanceof OffgridError)) throw cause;
    const [, option, rest] = /(\w+)( does not apply to the method .*)/.exec(cause.message) ?? [];
    if (option) throw new UsageError(flagOf(option) + rest);
    const message = waysOut.reduce((text, [pattern, wayOut]) => text.replace(pattern, wayOut), cause.message);
    throw new OffgridError(cause.code, message, { cause });
  }
}
