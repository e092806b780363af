import { invalidArgument, readInteger } from '@offgrid/core-wasm/internal';

/** Each term has two unknowns, and so needs two samples. */
export function readTermCount(value: unknown, samples: number, most: number): number | undefined {
  const terms = value === undefined ? undefined : readInteger(value, 'terms');
  if (terms !== undefined && terms > most) throw invalidArgument(`terms is ${terms}; use at most ${most}`);
  if (samples >= 2 * (terms ?? 1)) return terms;
  const wayOut = samples < 2 ? 'give more samples' : `use at most ${Math.floor(samples / 2)} terms`;
  throw invalidArgument(`each term needs 2 samples, and there are ${samples} for ${terms ?? 1}; ${wayOut}`);
}
