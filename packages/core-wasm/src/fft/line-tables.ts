import type { Precision } from '../arrays/ndarray.js';
import type { Jobs } from '../generated/jobs.js';
import type { Scope } from '../memory/scope.js';
import { recentlyUsed } from '../recently-used.js';
import { radicesOf } from './lengths.js';

interface Tables {
  radices: number[];
  twiddles: Float64Array;
  places: Uint32Array;
}

// Kept outside the module, so that `memoryInUse()` counts only what the user holds.
const remember = /* @__PURE__ */ recentlyUsed<number, Tables>(32);

/** The tables of a fast length, copied into the scope, as `FftLine` in native/fft/line.h. */
export function lineTables(scope: Scope, precision: Precision, length: number): Jobs['fftLines']['line'] {
  const { radices, twiddles, places } = remember(length, () => computeTables(length));
  return {
    length,
    stages: radices.length,
    radices,
    twiddles: scope.copyReals(precision, twiddles),
    places: scope.copy(Uint32Array, places),
  };
}

function computeTables(length: number): Tables {
  const radices = radicesOf(length);
  const twiddles = new Float64Array(2 * length);
  const places = new Uint32Array(length);
  let at = 0;
  let block = length;
  for (const radix of radices) {
    const m = block / radix;
    for (let k = 0; k < m; k++) {
      for (let j = 1; j < radix; j++, at += 2) writeRootOfUnity(twiddles, at, j * k, block);
    }
    // This stage sorts the frequencies by their next digit.
    const done = length / block;
    for (let k = done; k < done * radix; k++) places[k] = places[k - done] + m;
    block = m;
  }
  return { radices, twiddles, places };
}

/** Writes exp(−2πi k / n). Quarter turns come off exactly, which keeps the angle's rounding small. */
function writeRootOfUnity(table: Float64Array, at: number, k: number, n: number): void {
  const quarters = Math.round((4 * k) / n);
  const angle = ((Math.PI / 2) * (4 * k - quarters * n)) / n;
  const sign = quarters & 2 ? -1 : 1;
  const cos = sign * Math.cos(angle);
  const sin = sign * Math.sin(angle);
  table[at] = quarters & 1 ? -sin : cos;
  table[at + 1] = quarters & 1 ? -cos : -sin;
}
