// Moves values between a whole array and the part of it that one block works on, with the block's factors.
#include "core/vector.h"

typedef struct {
  double *whole, *part;  // complex; without indices they may be one array
  const u32 *indices;    // none if the part is the whole
  const double *factors; // complex, or none
  u32 count, chunk;
  bool to_whole, adds;
  bool conjugate; // the whole holds the conjugates of what the part stands for
} PointExchangeJob;

KERNEL(exchange_points, PointExchangeJob) {
  const PointExchangeJob j = *job;
  const Range range = task_range(task, j.chunk, j.count);
  const f64x2 mirror = {1, j.conjugate ? -1 : 1};
  for (u32 i = range.begin; i < range.end; i++) {
    double *place = j.whole + 2 * (j.indices ? j.indices[i] : i);
    f64x2 z = j.to_whole ? load_f64(j.part + 2 * i) : load_f64(place) * mirror;
    if (j.factors) z = z * j.factors[2 * i] + SHUFFLE(z, z, 1, 0) * (f64x2){-1, 1} * j.factors[2 * i + 1];
    if (!j.to_whole)
      store_f64(j.part + 2 * i, z);
    else
      store_f64(place, j.adds ? load_f64(place) + z * mirror : z * mirror);
  }
}

typedef struct {
  double *whole, *part;                       // the whole starts at the box's corner
  const double *row_factors, *column_factors; // real
  u32 columns, row_stride, count, chunk;
  bool to_whole, adds, conjugate, is_real;
} ModeExchangeJob;

KERNEL(exchange_modes, ModeExchangeJob) {
  const ModeExchangeJob j = *job;
  const Range range = task_range(task, j.chunk, j.count);
  const f64x2 mirror = {1, j.conjugate ? -1 : 1};
  u32 row = range.begin / j.columns, column = range.begin % j.columns;
  for (u32 i = range.begin; i < range.end; i++) {
    const double factor = j.row_factors[row] * j.column_factors[column];
    const u32 at = row * j.row_stride + column, from = j.to_whole ? i : at, to = j.to_whole ? at : i;
    const double *source = j.to_whole ? j.part : j.whole;
    double *target = j.to_whole ? j.whole : j.part;
    if (j.is_real) {
      target[to] = source[from] * factor + (j.adds ? target[to] : 0);
    } else {
      const f64x2 z = load_f64(source + 2 * from) * (mirror * factor);
      store_f64(target + 2 * to, j.adds ? load_f64(target + 2 * to) + z : z);
    }
    if (++column == j.columns) column = 0, row++;
  }
}
