/** A number in [0, 1) for each of several choices. */
export type Draw = (choice: number) => number;

const PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];

/** Kronecker's sequence, which covers up to 16 choices more evenly than chance would, and alike in every run. */
export function* evenDraws(): Generator<Draw, never> {
  for (let n = 1; ; n++) yield (choice) => (n * Math.sqrt(PRIMES[choice])) % 1;
}

export function pick<T>(items: readonly T[], fraction: number): T {
  return items[Math.floor(fraction * items.length)];
}

/** From `low` to `high`, evenly in the logarithm. */
export function between(low: number, high: number, fraction: number): number {
  return low * (high / low) ** fraction;
}
