// Norms and plane rotations that neither overflow nor underflow. LAPACK has these in Fortran 90, which f2c cannot read.
#include "dense/view.h"

#include <math.h>

double z_abs(void *z);

static double norm(int width, int n, const double *x, int step) {
  const double plain = dot_product(width, n, true, x, step, x, step)[0];
  if (plain != plain || (plain > 1e-270 && plain < INFINITY)) return sqrt(plain);
  const double scale = plain < 1 ? 0x1p600 : 0x1p-600;
  double sum = 0;
  for (int i = 0; i < n; i++) {
    const f64x2 z = load_scalar(x + i * step, width) * scale;
    sum += z[0] * z[0] + z[1] * z[1];
  }
  return sqrt(sum) / scale;
}

// Adds a vector's squares to the sum that is kept as scale² × squares.
static int add_squares(double length, double *scale, double *squares) {
  *scale = hypot(*scale * sqrt(*squares), length);
  *squares = 1;
  return 0;
}

double dnrm2_(int *n, double *x, int *step) { return norm(1, *n, x, *step); }
double dznrm2_(int *n, double *x, int *step) { return norm(2, *n, x, 2 * *step); }
int dlassq_(int *n, double *x, int *step, double *s, double *q) { return add_squares(dnrm2_(n, x, step), s, q); }
int zlassq_(int *n, double *x, int *step, double *s, double *q) { return add_squares(dznrm2_(n, x, step), s, q); }

// The rotation [c, s; −conj(s), c] that takes (f, g) to (r, 0).
int zlartg_(f64x2 *first, f64x2 *second, double *c, f64x2 *s, f64x2 *r) {
  const f64x2 f = *first, g = *second;
  const double f_size = z_abs(first), g_size = z_abs(second), size = z_abs((double[]){f_size, g_size});
  if (g_size == 0) {
    *c = 1, *s = g, *r = f;
    return 0;
  }
  // A subnormal number has too few digits for its own direction.
  f64x2 raised = f_size < 1e-290 ? f * 0x1p200 : f;
  const f64x2 direction = f_size == 0 ? (f64x2){1, 0} : raised / z_abs(&raised);
  *c = f_size / size;
  *s = times(direction, conjugate_if(true, g) / size);
  *r = direction * size;
  return 0;
}

int dlartg_(double *first, double *second, double *c, double *s, double *r) {
  const double f = *first, g = *second;
  if (g == 0) {
    *c = 1, *s = 0, *r = f;
    return 0;
  }
  const double size = copysign(z_abs((double[]){f, g}), f);
  *c = f / size;
  *s = g / size;
  *r = size;
  return 0;
}
