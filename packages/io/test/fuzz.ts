import { getHeapStatistics } from 'node:v8';
import { expect } from 'vitest';
import { OffgridError } from '../src/index.js';
import { mutantsOf, type Grammar } from './mutate.js';

/** `FUZZ=100` tries a hundred times the files, and `FUZZ_SEED` other ones. */
const FACTOR = Number(process.env.FUZZ ?? 1);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

export interface Target extends Grammar {
  samples: Uint8Array[];
  /** Reads all that a user would, and asserts what must hold of it. */
  read(file: Buffer): unknown;
  /** Work on a file that was read, whose memory a stated limit bounds and the file's length does not. */
  use?(file: Buffer): unknown;
  /** Mutants of each sample. */
  count: number;
  /** Refusals other than `bad-file` that a sound file can get too, such as a stated limit. */
  alsoRefuses?: RegExp;
  /** The longest repetition. The default is enough to show a reader whose time is quadratic. */
  stretch?: number;
}

function bytesHeld() {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Every mutant must be read or refused, in memory that its own length explains. */
export async function fuzz({ samples, read, use, count, alsoRefuses, stretch = 20_000, ...grammar }: Target) {
  const tally = { read: 0, refused: 0 };
  for (const [index, sample] of samples.entries()) {
    await read(Buffer.from(sample));
    const mutants = mutantsOf(sample, grammar, 1000 * SEED + index, stretch);
    for (let number = 0; number < FACTOR * count; number++) {
      const file = mutants.next().value as Buffer;
      const which = `mutant ${number} of sample ${index}`;
      const before = bytesHeld();
      let taken: number | undefined;
      try {
        await read(file);
        taken = bytesHeld() - before;
        await use?.(file);
        tally.read++;
      } catch (cause) {
        const isRefusal =
          cause instanceof OffgridError && (cause.code === 'bad-file' || alsoRefuses?.test(cause.message));
        if (!isRefusal) throw new Error(`${which} was neither read nor refused`, { cause });
        tally.refused++;
      }
      taken ??= bytesHeld() - before;
      expect(taken, `the bytes that ${which} took`).toBeLessThan(2 ** 26 + 200 * file.length);
    }
  }
  // Otherwise the mutants are too wild to reach the reader's depths, or too tame to try its checks.
  expect(Math.min(tally.read, tally.refused)).toBeGreaterThan((FACTOR * count * samples.length) / 40);
}
