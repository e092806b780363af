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

/** The least fast length that is at least n. */
export function nextFastLength(n: number): number {
  let best = Infinity;
  for (let fives = 1; fives < best; fives *= 5) {
    for (let odd = fives; odd < best; odd *= 3) {
      let length = odd;
      while (length < n) length *= 2;
      best = Math.min(best, length);
    }
  }
  return best;
}

/** The stages of a fast length. The even ones come last, so that the inner loops of the others are long. */
export function radicesOf(length: number): number[] {
  const factors = primeFactors(length);
  const twos = factors.filter((p) => p === 2).length;
  const last = twos === 1 ? [2] : twos % 2 ? [8] : [];
  const fours = Array<number>(Math.max(0, twos % 2 ? (twos - 3) / 2 : twos / 2)).fill(4);
  return [...factors.filter((p) => p > 2).reverse(), ...fours, ...last];
}
