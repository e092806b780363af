// Spreads weighted points onto small boxes of a lattice, through a Gaussian window.
#include "laplace/exponential.h"

enum { MOST_TAPS = 48 };

typedef struct {
  const double *points;      // row by row, in lattice steps from the corner of their box
  const double *weights;     // of the points
  const u32 *starts;         // the first point of each task, and the end of the last
  double *boxes;             // side^dimension numbers for each task
  u32 dimension, side, taps; // up to three dimensions; taps is even
  double exponent;           // the window is exp(-exponent distance²)
} SpreadLatticeJob;

KERNEL(spread_lattice, SpreadLatticeJob) {
  const u32 d = job->dimension, side = job->side, taps = job->taps;
  const u32 planes = d > 2 ? taps : 1, lines = d > 1 ? taps : 1, size = side * (d > 1 ? side : 1) * (d > 2 ? side : 1);
  double *box = job->boxes + task * size;
  for (u32 i = 0; i < size; i++) box[i] = 0;
  // The last axis is window 2, and missing axes have the one tap 1.
  double windows[3][MOST_TAPS];
  windows[0][0] = windows[1][0] = 1;
  for (u32 i = job->starts[task]; i < job->starts[task + 1]; i++) {
    u32 corner = 0;
    NOT_UNROLLED
    for (u32 k = 0; k < d; k++) {
      const double x = job->points[i * d + k];
      const u32 first = (u32)x + 1 - taps / 2;
      corner = corner * side + first;
      f64x2 distance = (f64x2){first, first + 1} - x;
      for (u32 t = 0; t < taps; t += 2, distance += 2)
        store_f64(windows[3 - d + k] + t, exp_f64(distance * distance * -job->exponent));
    }
    for (u32 a = 0; a < planes; a++) {
      for (u32 b = 0; b < lines; b++) {
        double *line = box + corner + (a * side + b) * side;
        const double factor = job->weights[i] * windows[0][a] * windows[1][b];
        for (u32 t = 0; t < taps; t += 2) store_f64(line + t, load_f64(line + t) + load_f64(windows[2] + t) * factor);
      }
    }
  }
}
