// The most that 128-bit vectors can do here, against which the benchmark measures the matrix product.
#include "core/vector.h"

typedef struct {
  double *values; // 24 of them
  u32 rounds;
} PeakJob;

// Each round is 6 products and 6 sums of two lanes. No chain waits for another, and none touches memory.
KERNEL(peak_arithmetic, PeakJob) {
  enum { CHAINS = 6 };
  f64x2 products[CHAINS], sums[CHAINS];
  const f64x2 factor = load_f64(job->values);
  UNROLLED
  for (int i = 0; i < CHAINS; i++)
    products[i] = load_f64(job->values + 4 * i), sums[i] = load_f64(job->values + 4 * i + 2);
#pragma clang loop unroll_count(8)
  for (u32 round = job->rounds; round; round--) {
    UNROLLED
    for (int i = 0; i < CHAINS; i++) products[i] *= factor, sums[i] += factor;
  }
  UNROLLED
  for (int i = 0; i < CHAINS; i++)
    store_f64(job->values + 4 * i, products[i]), store_f64(job->values + 4 * i + 2, sums[i]);
}
