// Points of the unit circle to twice the usual digits. A pole may lie closer to the circle than a double can show.
#include "rational/wide.h"

#include <math.h>

static const double QUARTER_TURN[] = {1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33};

// The series of cos x and of sin(x) / x in x², from the eighth term down.
static const Wide LEADING_TERMS[] = {
    {{-1.1470745597729725e-11, -7.647163731819816e-13}, {-2.0655512752830745e-28, -7.03872877733453e-30}},
    {{2.08767569878681e-09, 1.6059043836821613e-10}, {-1.20734505911326e-25, 1.2585294588752098e-26}},
    {{-2.755731922398589e-07, -2.505210838544172e-08}, {-2.3767714622250297e-23, 1.448814070935912e-24}},
    {{2.48015873015873e-05, 2.7557319223985893e-06}, {2.1511947866775882e-23, -1.858393274046472e-22}},
    {{-0.001388888888888889, -0.0001984126984126984}, {5.300543954373577e-20, -1.7209558293420705e-22}},
    {{0.041666666666666664, 0.008333333333333333}, {2.3129646346357427e-18, 1.1564823173178714e-19}},
    {{-0.5, -0.16666666666666666}, {0.0, -9.25185853854297e-18}},
    {{1.0, 1.0}, {0.0, 0.0}},
};

// i^quarters exp(ix), for |x| ≤ π/4.
static Wide turned(double quarters, Wide x) {
  const Wide square = wide_product(x, x);
  // The later terms are so small that doubles do for them.
  f64x2 tail = {1, 1};
  UNROLLED
  for (int n = 28; n > 16; n -= 2) tail = 1 - tail * square.high * (f64x2){1.0 / (n * (n - 1)), 1.0 / (n * (n + 1))};
  Wide sum = {tail * (f64x2){1 / 20922789888000.0, 1 / 355687428096000.0}, {0, 0}};
  for (int k = 0; k < 8; k++) sum = wide_sum(LEADING_TERMS[k], wide_product(sum, square));
  sum = wide_product(sum, (Wide){{1, x.high[0]}, {0, x.low[0]}});

  const int turn = (int)(quarters - 4 * floor(quarters / 4));
  if (turn & 1) sum = (Wide){{-sum.high[1], sum.high[0]}, {-sum.low[1], sum.low[0]}};
  return turn & 2 ? (Wide){-sum.high, -sum.low} : sum;
}

static Wide less_quarters(Wide angle, double quarters) {
  for (int i = 0; i < 3 && quarters != 0; i++)
    angle = wide_sum(angle, exact_product(splat_f64(-quarters), splat_f64(QUARTER_TURN[i])));
  return angle;
}

Wide unit_of_angle(double angle) {
  const double quarters = rint(angle / QUARTER_TURN[0]);
  return turned(quarters, less_quarters(wide_of(angle, 0), quarters));
}

Wide unit_of_turns(double turns) {
  const double angle = 4 * (turns - rint(turns)), quarters = rint(angle);
  return turned(quarters, wide_product(wide_of(angle - quarters, 0), wide_of(QUARTER_TURN[0], QUARTER_TURN[1])));
}

double wrapped_angle(Wide angle) { return less_quarters(angle, 4 * rint(angle.high[0] / TWO_PI)).high[0]; }
