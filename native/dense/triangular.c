// Products and solves with a triangular matrix, both left to the general product.
#include "dense/view.h"

// B's rows pair with A's columns: an operation from the right is one from the left on the transposes.
typedef struct {
  View a, b;
  int order, count;
  bool is_lower, is_unit;
} Triangle;

void z_div(void *result, void *a, void *b);

static Triangle triangle_of(int width, char side, char half, char operation, char diagonal, int m, int n, void *a,
                            int lda, void *b, int ldb) {
  const View left = view_of(a, lda, width, operation), right = view_of(b, ldb, width, 'N');
  const bool is_lower = is_letter(half, 'l') == is_letter(operation, 'n'), is_unit = is_letter(diagonal, 'u');
  if (is_letter(side, 'l')) return (Triangle){left, right, m, n, is_lower, is_unit};
  return (Triangle){transposed(left), transposed(right), n, m, !is_lower, is_unit};
}

INLINE void substitute(int width, Triangle t) {
  for (int step = 0; step < t.order; step++) {
    const int i = t.is_lower ? step : t.order - 1 - step, first = t.is_lower ? 0 : i + 1;
    f64x2 diagonal = conjugate_if(t.a.conjugate, load_scalar(entry(t.a, i, i), width));
    for (int j = 0; j < t.count; j++) {
      f64x2 x = load_scalar(entry(t.b, i, j), width);
      for (int p = first; p < first + step; p++) {
        if (width == 1)
          x[0] -= *entry(t.a, i, p) * *entry(t.b, p, j);
        else
          x -= times(conjugate_if(t.a.conjugate, load_f64(entry(t.a, i, p))), load_f64(entry(t.b, p, j)));
      }
      if (t.is_unit)
        store_scalar(entry(t.b, i, j), width, x);
      else if (width == 1)
        *entry(t.b, i, j) = x[0] / diagonal[0];
      else
        z_div(entry(t.b, i, j), &(f64x2){x[0], x[1]}, &diagonal);
    }
  }
}

static void solve(int width, Triangle t) {
  if (t.order <= 4) return width == 2 ? substitute(2, t) : substitute(1, t);
  const int half = (t.order + 7) / 8 * 4;
  Triangle top = t, bottom = t;
  top.order = half;
  bottom.order -= half;
  bottom.a = from(t.a, half, half);
  bottom.b = from(t.b, half, 0);
  const Triangle first = t.is_lower ? top : bottom, second = t.is_lower ? bottom : top;
  const View between = t.is_lower ? from(t.a, half, 0) : from(t.a, 0, half);
  solve(width, first);
  add_product(width, second.order, t.count, first.order, (f64x2){-1, 0}, between, first.b, second.b);
  solve(width, second);
}

// LAPACK multiplies only by the small triangle of a block of reflections, so that is simply filled out with zeros.
static void multiply(int width, f64x2 alpha, Triangle t) {
  enum { LARGEST = 32, PIECE = 128 };
  if (t.order > LARGEST) __builtin_trap();
  double square[2 * LARGEST * LARGEST], piece[2 * LARGEST * PIECE];
  const View full = {square, width, width * t.order, t.a.conjugate};
  for (int j = 0; j < t.order; j++) {
    for (int i = 0; i < t.order; i++) {
      const bool is_stored = i == j ? !t.is_unit : (i > j) == t.is_lower;
      store_scalar(entry(full, i, j), width, is_stored ? load_scalar(entry(t.a, i, j), width) : (f64x2){i == j, 0});
    }
  }
  const View old = view_of(piece, PIECE, width, 'T');
  for (int start = 0; start < t.count; start += PIECE) {
    const int count = min_u32(PIECE, t.count - start);
    for (int i = 0; i < t.order; i++) {
      for (int j = 0; j < count; j++) {
        store_scalar(entry(old, i, j), width, load_scalar(entry(t.b, i, start + j), width));
        store_scalar(entry(t.b, i, start + j), width, splat_f64(0));
      }
    }
    add_product(width, t.order, count, t.order, alpha, full, old, from(t.b, 0, start));
  }
}

#define TRIANGULAR_ARGUMENTS                                                                                           \
  char *side, char *half, char *operation, char *diagonal, int *m, int *n, double *alpha, void *a, int *lda, void *b,  \
      int *ldb, int, int, int, int
#define TRIANGLE(width) triangle_of(width, *side, *half, *operation, *diagonal, *m, *n, a, *lda, b, *ldb)

static int scale_and_solve(int width, f64x2 alpha, Triangle t) {
  scale_matrix(width, t.order, t.count, alpha, t.b);
  solve(width, t);
  return 0;
}

int dtrsm_(TRIANGULAR_ARGUMENTS) { return scale_and_solve(1, load_scalar(alpha, 1), TRIANGLE(1)); }
int ztrsm_(TRIANGULAR_ARGUMENTS) { return scale_and_solve(2, load_scalar(alpha, 2), TRIANGLE(2)); }
int dtrmm_(TRIANGULAR_ARGUMENTS) {
  multiply(1, load_scalar(alpha, 1), TRIANGLE(1));
  return 0;
}
int ztrmm_(TRIANGULAR_ARGUMENTS) {
  multiply(2, load_scalar(alpha, 2), TRIANGLE(2));
  return 0;
}
