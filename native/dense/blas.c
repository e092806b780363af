// Our vectorised products under the names by which LAPACK calls them. It never gives a negative increment.
// f2c declares every subroutine as giving an int, which means nothing.
#include "dense/view.h"

#define GEMM                                                                                                           \
  char *op_a, char *op_b, int *m, int *n, int *k, double *alpha, void *a, int *lda, void *b, int *ldb, double *beta,   \
      void *c, int *ldc
#define GEMV                                                                                                           \
  char *op, int *m, int *n, double *alpha, void *a, int *lda, double *x, int *x_step, double *beta, double *y,         \
      int *y_step
#define GER int *m, int *n, double *alpha, double *x, int *x_step, double *y, int *y_step, double *a, int *lda
#define PAIR double *x, int *x_step, double *y, int *y_step

static int gemm(int width, GEMM) {
  const View result = view_of(c, *ldc, width, 'N');
  scale_matrix(width, *m, *n, load_scalar(beta, width), result);
  add_product(width, *m, *n, *k, load_scalar(alpha, width), view_of(a, *lda, width, *op_a),
              view_of(b, *ldb, width, *op_b), result);
  return 0;
}

static int gemv(int width, GEMV) {
  if (*m == 0 || *n == 0) return 0;
  const bool is_plain = is_letter(*op, 'n');
  const int rows = is_plain ? *m : *n, columns = is_plain ? *n : *m;
  const View result = {y, width * *y_step, 0, false};
  scale_matrix(width, rows, 1, load_scalar(beta, width), result);
  add_matrix_vector(width, rows, columns, load_scalar(alpha, width), view_of(a, *lda, width, *op),
                    (View){x, width * *x_step, 0, false}, result);
  return 0;
}

static int ger(int width, bool conjugate, GER) {
  for (int j = 0; j < *n; j++) {
    const f64x2 factor = conjugate_if(conjugate, load_scalar(y + width * j * *y_step, width));
    add_multiple(width, *m, times(load_scalar(alpha, width), factor), x, width * *x_step, a + width * j * *lda, width);
  }
  return 0;
}

int dgemm_(GEMM, int, int) { return gemm(1, op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc); }
int zgemm_(GEMM, int, int) { return gemm(2, op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc); }
int dgemv_(GEMV, int) { return gemv(1, op, m, n, alpha, a, lda, x, x_step, beta, y, y_step); }
int zgemv_(GEMV, int) { return gemv(2, op, m, n, alpha, a, lda, x, x_step, beta, y, y_step); }
int dger_(GER) { return ger(1, false, m, n, alpha, x, x_step, y, y_step, a, lda); }
int zgeru_(GER) { return ger(2, false, m, n, alpha, x, x_step, y, y_step, a, lda); }
int zgerc_(GER) { return ger(2, true, m, n, alpha, x, x_step, y, y_step, a, lda); }

int daxpy_(int *n, double *a, PAIR) {
  add_multiple(1, *n, (f64x2){*a, 0}, x, *x_step, y, *y_step);
  return 0;
}
int zaxpy_(int *n, double *a, PAIR) {
  add_multiple(2, *n, load_f64(a), x, 2 * *x_step, y, 2 * *y_step);
  return 0;
}
double ddot_(int *n, PAIR) { return dot_product(1, *n, false, x, *x_step, y, *y_step)[0]; }
void zdotu_(f64x2 *sum, int *n, PAIR) { *sum = dot_product(2, *n, false, x, 2 * *x_step, y, 2 * *y_step); }
void zdotc_(f64x2 *sum, int *n, PAIR) { *sum = dot_product(2, *n, true, x, 2 * *x_step, y, 2 * *y_step); }

int zscal_(int *n, double *a, double *x, int *step) {
  scale_matrix(2, *n, 1, load_f64(a), (View){x, 2 * *step, 0, false});
  return 0;
}

int zrot_(int *n, PAIR, double *cosine, double *sine) {
  const f64x2 c = splat_f64(*cosine), s = splat_f64(sine[0]), crossed = {-sine[1], sine[1]};
  const int x_stride = 2 * *x_step, y_stride = 2 * *y_step;
  for (int left = *n; left > 0; left--, x += x_stride, y += y_stride) {
    const f64x2 p = load_f64(x), q = load_f64(y);
    store_f64(x, c * p + (s * q + crossed * swap_parts(q)));
    store_f64(y, c * q - (s * p - crossed * swap_parts(p)));
  }
  return 0;
}
