import { useThreads } from '@offgrid/core-wasm';
import { describe, expect, it } from 'vitest';
import { jobLayouts } from '../../core-wasm/src/generated/jobs.js';
import { checkForLeaks } from '../../core-wasm/test/support.js';
import { Draw } from '../calls/draw.js';
import { calls, numbersIn } from '../calls/index.js';
import { exercised } from './instrumented.js';

/** `STRESS=20` makes twenty times the calls. */
const STRESS = Number(process.env.STRESS ?? 1);

/** Kernels that share a file with others that need both precisions, but that nothing calls in this one. */
const NEVER_CALLED = ['divide_by_density_f64', 'make_polar_points_f32', 'spread_marks_f32'];

function check({ call }: (typeof calls)[number], seed: number) {
  // New arrays are full of NaN here, so a kernel that uses what nobody wrote shows in the result.
  const numbers = numbersIn(call(new Draw(seed)));
  expect(numbers.length).toBeGreaterThan(0);
  expect(numbers.findIndex(Number.isNaN), `the first NaN, with seed ${seed}`).toBe(-1);
}

describe('under the sanitizers', () => {
  checkForLeaks();

  it.each(calls)('$name stays within its arrays, on odd sizes', (entry) => {
    for (let seed = 0; seed < STRESS * (entry.isSlow ? 6 : 36); seed++) check(entry, seed);
  });

  it('every call stays within its scratch space on three threads', async () => {
    expect(await useThreads(3)).toBe(3);
    try {
      for (const entry of calls) for (let seed = 0; seed < 2 * STRESS; seed++) check(entry, 1001 * seed);
    } finally {
      await useThreads(1);
    }
  });

  it('every kernel has run, in each precision; if one is listed here, add a call that reaches it', () => {
    const symbols = Object.values(jobLayouts).flatMap(({ symbol, twoPrecisions }) =>
      twoPrecisions ? [`${symbol}_f32`, `${symbol}_f64`] : [symbol],
    );
    expect(symbols.filter((symbol) => !exercised.has(symbol)).sort()).toEqual(NEVER_CALLED);
  });
});
