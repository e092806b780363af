/** The prime factors of n, ascending. */
export function primeFactors(n: number): number[] {
  const factors = [];
  for (let p = 2; p * p <= n; p++) for (; n % p === 0; n /= p) factors.push(p);
  return n > 1 ? [...factors, n] : factors;
}

/** Whether a length has no prime factor but 2, 3 and 5, so that our own FFT takes it directly. */
export function isFastLength(n: number): boolean {
  for (const p of [2, 3, 5]) while (n > 1 && n % p === 0) n /= p;
  return n === 1;
}

/** No longer line fits in the module. */
const LONGEST = 2 ** 30;
/** Ascending. The list grows on demand, since a first call would spend a millisecond on all of it. */
let fastLengths: Uint32Array = Uint32Array.of(1);

/** The least fast length that is at least n. Past any length that could fit in memory, it only rounds n up. */
export function nextFastLength(n: number): number {
  if (!(n <= LONGEST)) return Math.ceil(n);
  if (n > fastLengths[fastLengths.length - 1]) fastLengths = listFastLengths(Math.min(8 * n, LONGEST));
  let low = 0;
  for (let high = fastLengths.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (fastLengths[middle] < n) low = middle + 1;
    else high = middle;
  }
  return fastLengths[low];
}

function listFastLengths(longest: number): Uint32Array {
  const lengths = [];
  for (let fives = 1; fives <= longest; fives *= 5) {
    for (let odd = fives; odd <= longest; odd *= 3) {
      for (let length = odd; length <= longest; length *= 2) lengths.push(length);
    }
  }
  return new Uint32Array(lengths).sort();
}

/** The stages of a fast length. The even ones come last, so that the inner loops of the others are long. */
export function radicesOf(length: number): number[] {
  const factors = primeFactors(length);
  const odd = factors.filter((p) => p > 2).reverse();
  const twos = factors.length - odd.length;
  if (twos === 1) return [...odd, 2];
  // Twos pair off as fours, and one that is left over makes the last of those an eight.
  const even = Array<number>(Math.floor(twos / 2)).fill(4);
  if (twos % 2 === 1) even[even.length - 1] = 8;
  return [...odd, ...even];
}
