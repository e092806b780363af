#include "spread/place.h"
#include "core/phase.h"
#include "core/real.h"

// Adding this rounds a double to a whole number, and leaves that number in its low 32 bits.
#define ROUNDER 0x1.8p52

INLINE f64x2 place_pair(const PlacedAxis *axis, f64x2 x, f64x2 *offset) {
  x -= axis->centre;
#if PRECISION == 64
  // A rounded product would cost log10(modes) digits. That of two 26-bit halves is exact, and the rest is small.
  const f64x2 x_high = leading_bits(x);
  const f64x2 high = x_high * axis->scale_high, low = (x - x_high) * axis->scale_high + x * axis->scale_low;
  const f64x2 rounded = (high + (low + axis->shift)) + ROUNDER;
  const f64x2 remainder = (high + (axis->shift - (rounded - ROUNDER))) + low;
#else
  const f64x2 u = x * (axis->scale_high + axis->scale_low) + axis->shift, rounded = u + ROUNDER;
  const f64x2 remainder = u - (rounded - ROUNDER);
#endif
  *offset = remainder + remainder;
  return rounded;
}

INLINE void place_all(PlacedAxis axis, bool is_single, u32 begin, u32 count, u32 *taps, real *offsets) {
  for (u32 i = 0; i < count; i += 4) {
    f64x2 a, b;
    const f64x2 first = place_pair(&axis, load_either(axis.coordinates, is_single, begin + i), &a);
    const f64x2 second = place_pair(&axis, load_either(axis.coordinates, is_single, begin + i + 2), &b);
    *(u32x4 *)(taps + i) = SHUFFLE((u32x4)first, (u32x4)second, 0, 2, 4, 6);
    store_four(offsets + i, a, b);
  }
}

void place_axis(const PlacedAxis *axis, u32 begin, u32 count, u32 *taps, real *offsets) {
  if (axis->is_single)
    place_all(*axis, true, begin, count, taps, offsets);
  else
    place_all(*axis, false, begin, count, taps, offsets);
}
