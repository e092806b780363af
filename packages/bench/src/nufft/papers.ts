import { complex, type NDArray } from '@offgrid/core-wasm';
import { sizeOf } from '@offgrid/core-wasm/internal';
import { nufft1, nufft2, nufft3 } from '@offgrid/nufft';
import { relativeError } from '../relative-error.js';
import { randomValues, seededRandom } from '../random.js';
import { directSum, modeFrequencies, pick } from './direct-sum.js';

/** The largest and the mean error, each as the paper defines it. */
export type Errors = readonly [largest: number, mean: number];

export interface Experiment {
  label: string;
  /** The shape of the FFT that the paper prices its method in. */
  shape: number[];
  reported: Errors;
  reportedFfts: number;
  /** Makes the data. `errors` compares a result with direct sums at up to `outputs` of its values. */
  prepare(): { input: NDArray; transform(): NDArray; errors(result: NDArray, outputs: number): Errors };
}

function choose(count: number, outputs: number): number[] {
  const random = seededRandom(7);
  return Array.from({ length: Math.min(count, outputs) }, (_, i) =>
    count <= outputs ? i : Math.floor(random() * count),
  );
}

function magnitudes(values: ArrayLike<number>): number[] {
  return Array.from({ length: values.length / 2 }, (_, i) => Math.hypot(values[2 * i], values[2 * i + 1]));
}

const largestOf = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));
const sumOf = (values: number[]): number => values.reduce((a, b) => a + b);

/** Beylkin (1995), tables 7, 9 and 11 to 14: as many random points as modes. The errors are relative, in ℓ∞ and ℓ². */
function beylkin(shape: number[], isSingle: boolean, reported: Errors, reportedFfts: number): Experiment {
  const label = `Beylkin, ${shape.join(' × ')}, ${isSingle ? 'single' : 'double'}`;
  const prepare: Experiment['prepare'] = () => {
    const count = sizeOf(shape);
    const inPrecision = (values: Float32Array): Float32Array | Float64Array =>
      isSingle ? values : new Float64Array(values);
    const points = shape.map((_, axis) => inPrecision(randomValues(count, axis, 3.141592)));
    const input = complex(inPrecision(randomValues(count, 3)), inPrecision(randomValues(count, 4)));
    return {
      input,
      transform: () => nufft1(points, input, shape, { tolerance: Math.min(...reported) / 3 }),
      errors(result, outputs) {
        const chosen = choose(count, outputs);
        const sums = directSum(points, input.data, modeFrequencies(shape), chosen, 1);
        const ours = pick(result.data, chosen);
        return [
          largestOf(magnitudes(ours.map((value, i) => value - sums[i]))) / largestOf(magnitudes(sums)),
          relativeError(ours, sums),
        ];
      },
    };
  };
  return { label, shape, reported, reportedFfts, prepare };
}

/**
 * Dutt (1991), tables 2 to 7. Example 1 is a Fourier series at Chebyshev points; example 2 has random frequencies and
 * points. The errors are the largest and the mean, over the sum of the coefficients' magnitudes.
 */
function dutt(example: 1 | 2, epsilon: string, n: number, reported: Errors, reportedFfts: number): Experiment {
  const prepare: Experiment['prepare'] = () => {
    const chebyshev = new Float32Array(n).map((_, j) => -Math.PI * Math.cos((Math.PI * j) / (n - 1)));
    const x = new Float64Array(example === 1 ? chebyshev : randomValues(n, 1, Math.PI));
    const omega = new Float64Array(example === 1 ? modeFrequencies([n])[0] : randomValues(n, 2, n / 2));
    const [re, im] = [3, 4].map((seed) => new Float64Array(randomValues(n, seed).map(Math.abs)));
    const input = complex(re, im);
    const options = { tolerance: reported[0], sign: 1 } as const;
    return {
      input,
      transform: () => (example === 1 ? nufft2([x], input, options) : nufft3([omega], input, [x], options)),
      errors(result, outputs) {
        const chosen = choose(n, outputs);
        const sums = directSum([omega], input.data, [x], chosen, 1);
        const errors = magnitudes(pick(result.data, chosen).map((value, i) => value - sums[i]));
        const scale = sumOf(magnitudes(input.data));
        return [largestOf(errors) / scale, sumOf(errors) / errors.length / scale];
      },
    };
  };
  return { label: `Dutt, example ${example}, ε = ${epsilon}, ${n}`, shape: [n], reported, reportedFfts, prepare };
}

/** Sizes from both ends of the tables. A paper's cost is its total time over that of its own FFT. */
export const experiments: readonly Experiment[] = [
  beylkin([2048], false, [7.0e-14, 1.2e-13], 0.12 / 0.03),
  beylkin([32768], false, [4.2e-13, 2.0e-12], 2.4 / 0.62),
  beylkin([2048], true, [3.1e-5, 4.4e-5], 0.039 / 0.011),
  beylkin([32768], true, [1.2e-4, 7.0e-4], 0.898 / 0.274),
  beylkin([128, 128], false, [5.0e-14, 1.7e-14], 4.07 / 0.09),
  beylkin([1024, 1024], false, [2.1e-13, 9.7e-14], 271.89 / 11.45),
  beylkin([128, 128], true, [1.1e-5, 6.2e-6], 0.79 / 0.05),
  beylkin([1024, 1024], true, [7.9e-5, 4.9e-5], 60.72 / 5.11),
  dutt(1, '1e-2', 64, [1.27e-4, 3.59e-5], 0.03 / 0.002),
  dutt(1, '1e-2', 4096, [6.24e-5, 4.69e-6], 2.78 / 0.219),
  dutt(1, '1e-5', 4096, [9.72e-8, 6.29e-9], 4.36 / 0.219),
  dutt(1, '1e-10', 4096, [8.19e-12, 2.92e-13], 7.49 / 0.219),
  dutt(2, '1e-2', 64, [2.8e-4, 8.37e-5], 0.08 / 0.002),
  dutt(2, '1e-2', 4096, [7.34e-5, 9.16e-6], 5.18 / 0.219),
  dutt(2, '1e-5', 4096, [1.56e-7, 1.29e-8], 7.59 / 0.219),
  dutt(2, '1e-10', 4096, [1.53e-11, 4.88e-13], 12.24 / 0.219),
];
