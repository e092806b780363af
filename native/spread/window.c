#include "spread/window.h"
#include "core/real.h"

// Vectors in flight. Their two Horner chains and their squares fill twelve of the sixteen registers.
#define CHAINS 4

INLINE void evaluate(const real *coefficients, u32 width, u32 terms, const real *offsets, Weights weights) {
  for (u32 start = 0; start < BATCH; start += CHAINS * LANES) {
    vreal squares[CHAINS];
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) squares[v] = load(offsets + start + v * LANES) * load(offsets + start + v * LANES);

    const real *c = coefficients;
    for (real *left = weights[1] + start, *right = weights[width] + start; left <= right;
         left += BATCH, right -= BATCH, c += terms) {
      vreal sums[2][CHAINS]; // of the even and the odd powers
      UNROLLED
      for (u32 t = 0; t < terms; t++) {
        const u32 parity = (terms - 1 - t) & 1;
        UNROLLED
        for (u32 v = 0; v < CHAINS; v++) sums[parity][v] = t < 2 ? splat(c[t]) : sums[parity][v] * squares[v] + c[t];
      }
      UNROLLED
      for (u32 v = 0; v < CHAINS; v++) {
        const vreal odd = sums[1][v] * load(offsets + start + v * LANES);
        store(left + v * LANES, sums[0][v] - odd);
        store(right + v * LANES, sums[0][v] + odd);
      }
    }
  }
}

#define WITH_TERMS(terms)                                                                                              \
  case terms:                                                                                                          \
    return evaluate(window->coefficients, window->width, terms, offsets, weights)

void evaluate_window(const Window *window, const real *offsets, Weights weights) {
  switch (window->terms) {
    WITH_TERMS(2);
    WITH_TERMS(3);
    WITH_TERMS(4);
    WITH_TERMS(5);
    WITH_TERMS(6);
    WITH_TERMS(7);
    WITH_TERMS(8);
    WITH_TERMS(9);
    WITH_TERMS(10);
#if PRECISION == 64
    WITH_TERMS(11);
    WITH_TERMS(12);
    WITH_TERMS(13);
    WITH_TERMS(14);
    WITH_TERMS(15);
#endif
  default:
    __builtin_trap();
  }
}
