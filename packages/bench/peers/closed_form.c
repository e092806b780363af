// The transform of rectangles and triangles, summed term by term as Beylkin's (8.1) and Sorets's lemma 5.4 have it.
#include <complex.h>
#include <math.h>

// exp(-2πi t).
static double complex wave(double t) {
  const double angle = -2 * M_PI * (t - rint(t));
  return CMPLX(cos(angle), sin(angle));
}

static double sinc(double t) { return t == 0 ? 1 : sin(M_PI * t) / (M_PI * t); }

// x0, y0, x1, y1.
static double complex of_rectangle(const double *r, double m, double n) {
  const double width = r[2] - r[0], height = r[3] - r[1];
  return width * height * sinc(m * width) * sinc(n * height) * wave(m * (r[0] + width / 2) + n * (r[1] + height / 2));
}

// Three vertices, anticlockwise. The sinc has no pole where an edge lies along the wave's crests.
static double complex of_triangle(const double *v, double m, double n) {
  if (m == 0 && n == 0) return ((v[2] - v[0]) * (v[5] - v[1]) - (v[3] - v[1]) * (v[4] - v[0])) / 2;
  double complex sum = 0;
  for (int i = 0; i < 6; i += 2) {
    const double dx = v[(i + 2) % 6] - v[i], dy = v[(i + 3) % 6] - v[i + 1];
    sum += (m * dy - n * dx) * sinc(m * dx + n * dy) * wave(m * (v[i] + dx / 2) + n * (v[i + 1] + dy / 2));
  }
  return CMPLX(-cimag(sum), creal(sum)) / (2 * M_PI * (m * m + n * n));
}

void closed_form(int rectangle_count, const double *rectangles, int triangle_count, const double *triangles, int count,
                 const double *m, const double *n, double complex *result) {
  for (int k = 0; k < count; k++) {
    // Kahan's summation, so that a long sum can serve as the reference.
    double complex sum = 0, lost = 0;
    for (int s = 0; s < rectangle_count + triangle_count; s++) {
      const double complex term = s < rectangle_count ? of_rectangle(rectangles + 4 * s, m[k], n[k])
                                                      : of_triangle(triangles + 6 * (s - rectangle_count), m[k], n[k]);
      const double complex next = sum + (term - lost);
      lost = (next - sum) - (term - lost);
      sum = next;
    }
    result[k] = sum;
  }
}
