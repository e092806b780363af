/** As in native/molecules/coulomb.c. */
const [STEPS, FAR, TERMS] = [8, 36, 8];

/**
 * Taylor coefficients of erf(√t) / √t about each t = n / STEPS, in powers of STEPS × the offset. Its derivatives are
 * Boys's functions Fₘ(t) = ∫₀¹ x²ᵐ exp(−tx²) dx, times ±2 / √π.
 */
export function boysTable(): Float64Array {
  const table = new Float64Array((STEPS * FAR + 1) * TERMS);
  for (let n = 0; n <= STEPS * FAR; n++) {
    const t = n / STEPS;
    const decay = Math.exp(-t);
    // The recurrence is stable downward, and from this high it has forgotten its start.
    let boys = 0;
    for (let m = 4 * FAR; m >= 0; m--) {
      boys = (2 * t * boys + decay) / (2 * m + 1);
      if (m < TERMS) table[n * TERMS + m] = boys;
    }
    for (let m = 0, scale = 2 / Math.sqrt(Math.PI); m < TERMS; scale /= -STEPS * ++m) table[n * TERMS + m] *= scale;
  }
  return table;
}
