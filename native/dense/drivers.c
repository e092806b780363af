// The kernels behind core-wasm's dense algebra. Each runs as one task, except for the product.
#include "dense/view.h"

// The build translates whichever LAPACK routines this folder names and does not define, and all that they call.
int dgetrf_(), zgetrf_(), dgetrs_(), zgetrs_(), dpotrf_(), zpotrf_(), dtrsm_(), ztrsm_();
int dgeqrf_(), zgeqrf_(), dormqr_(), zunmqr_(), dgelsy_(), zgelsy_();
int dgebrd_(), zgebrd_(), dbdsdc_(), dormbr_(), zunmbr_(), dgeev_(), zgeev_(), dsyev_(), zheev_(), zggev_();

// Column-major.
typedef struct {
  double *data;
  i32 rows, columns, stride;
  bool is_complex;
} DenseMatrix;

typedef struct {
  double *work, *reals;
  i32 *integers, *info;
  i32 length; // entries in `work`
} DenseWorkspace;

#define EITHER(a, real_routine, complex_routine) ((a).is_complex ? complex_routine : real_routine)
#define MATRIX(a) (a).data, &(a).stride
#define WORK job->space.work, &job->space.length

INLINE int width_of(DenseMatrix a) { return a.is_complex ? 2 : 1; }
INLINE View view(DenseMatrix a, char operation) { return view_of(a.data, a.stride, width_of(a), operation); }

typedef struct {
  DenseMatrix a, b, c;
  u8 operation_a, operation_b;
  u32 depth, task_rows, task_columns;
  double alpha[2], beta[2];
} DenseProductJob;

KERNEL(dense_product, DenseProductJob) {
  const u32 down = (job->c.rows + job->task_rows - 1) / job->task_rows;
  const Range rows = task_range(task % down, job->task_rows, job->c.rows);
  const Range columns = task_range(task / down, job->task_columns, job->c.columns);
  const int width = width_of(job->c), m = rows.end - rows.begin, n = columns.end - columns.begin;
  const View c = from(view(job->c, 'N'), rows.begin, columns.begin);
  scale_matrix(width, m, n, load_f64(job->beta), c);
  add_product(width, m, n, job->depth, load_f64(job->alpha), from(view(job->a, job->operation_a), rows.begin, 0),
              from(view(job->b, job->operation_b), 0, columns.begin), c);
}

typedef struct {
  DenseMatrix source, target;
  u8 operation;
} DenseCopyJob;

KERNEL(dense_copy, DenseCopyJob) {
  const View source = view(job->source, job->operation), target = view(job->target, 'N');
  const int from_width = width_of(job->source), to_width = width_of(job->target);
  for (int j = 0; j < job->target.columns; j++) {
    for (int i = 0; i < job->target.rows; i++) {
      const f64x2 z = conjugate_if(source.conjugate, load_scalar(entry(source, i, j), from_width));
      store_scalar(entry(target, i, j), to_width, z);
    }
  }
}

typedef struct {
  DenseMatrix a;
  i32 *pivots, *info;
} DenseLuJob;

KERNEL(dense_lu, DenseLuJob) {
  EITHER(job->a, dgetrf_, zgetrf_)(&job->a.rows, &job->a.columns, MATRIX(job->a), job->pivots, job->info);
}

typedef struct {
  DenseMatrix a, b;
  i32 *pivots;
  u8 operation;
} DenseLuSolveJob;

KERNEL(dense_lu_solve, DenseLuSolveJob) {
  int info;
  EITHER(job->a, dgetrs_, zgetrs_)(&job->operation, &job->a.rows, &job->b.columns, MATRIX(job->a), job->pivots,
                                   MATRIX(job->b), &info, 1);
}

typedef struct {
  DenseMatrix a;
  i32 *info;
} DenseCholeskyJob;

KERNEL(dense_cholesky, DenseCholeskyJob) {
  EITHER(job->a, dpotrf_, zpotrf_)("L", &job->a.rows, MATRIX(job->a), job->info, 1);
}

typedef struct {
  DenseMatrix a, b;
  u8 half, operation;
} DenseTriangularJob;

KERNEL(dense_triangular, DenseTriangularJob) {
  EITHER(job->a, dtrsm_, ztrsm_)("L", &job->half, &job->operation, "N", &job->b.rows, &job->b.columns, (double[]){1, 0},
                                 MATRIX(job->a), MATRIX(job->b), 1, 1, 1, 1);
}

typedef struct {
  DenseMatrix a;
  double *scalars;
  DenseWorkspace space;
} DenseQrJob;

KERNEL(dense_qr, DenseQrJob) {
  EITHER(job->a, dgeqrf_, zgeqrf_)(&job->a.rows, &job->a.columns, MATRIX(job->a), job->scalars, WORK, job->space.info);
}

typedef struct {
  DenseMatrix a, b;
  double *scalars;
  bool is_adjoint;
  DenseWorkspace space;
} DenseReflectJob;

KERNEL(dense_reflect, DenseReflectJob) {
  const char *operation = job->is_adjoint ? EITHER(job->a, "T", "C") : "N";
  const int count = min_u32(job->a.rows, job->a.columns);
  EITHER(job->a, dormqr_, zunmqr_)("L", operation, &job->b.rows, &job->b.columns, &count, MATRIX(job->a), job->scalars,
                                   MATRIX(job->b), WORK, job->space.info, 1, 1);
}

typedef struct {
  DenseMatrix a, b;
  double cutoff;
  i32 *rank;
  DenseWorkspace space;
} DenseLeastSquaresJob;

KERNEL(dense_least_squares, DenseLeastSquaresJob) {
#define PROBLEM                                                                                                        \
  &job->a.rows, &job->a.columns, &job->b.columns, MATRIX(job->a), MATRIX(job->b), job->space.integers, &job->cutoff,   \
      job->rank, WORK
  if (job->a.is_complex)
    zgelsy_(PROBLEM, job->space.reals, job->space.info);
  else
    dgelsy_(PROBLEM, job->space.info);
}

typedef struct {
  DenseMatrix a, u, v; // `a` is not wide; `u` and `v` hold zeros, or have no columns if they are not wanted
  double *values, *scalars;
  DenseWorkspace space;
} DenseSvdJob;

// Reduces to a real bidiagonal matrix, divides and conquers that, and reflects its singular vectors back.
KERNEL(dense_svd, DenseSvdJob) {
  const int m = job->a.rows, n = job->a.columns, width = width_of(job->a);
  const bool has_vectors = job->u.columns || job->v.columns;
  const int square = has_vectors ? n * n : 0;
  double *left = job->scalars, *right = left + width * n;
  double *above = job->space.reals, *u = above + n, *vt = u + square, *scratch = vt + square;
  int info;
  EITHER(job->a, dgebrd_, zgebrd_)(&m, &n, MATRIX(job->a), job->values, above, left, right, WORK, &info);
  dbdsdc_("U", has_vectors ? "I" : "N", &n, job->values, above, u, &n, vt, &n, scratch, job->space.integers, scratch,
          job->space.integers, job->space.info, 1, 1);
  if (job->u.columns) {
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) *entry(view(job->u, 'N'), i, j) = u[i + j * n];
    EITHER(job->a, dormbr_, zunmbr_)("Q", "L", "N", &m, &n, &n, MATRIX(job->a), left, MATRIX(job->u), WORK, &info, 1, 1,
                                     1);
  }
  if (job->v.columns) {
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) *entry(view(job->v, 'N'), i, j) = vt[j + i * n];
    EITHER(job->a, dormbr_, zunmbr_)("P", "L", "N", &n, &n, &m, MATRIX(job->a), right, MATRIX(job->v), WORK, &info, 1,
                                     1, 1);
  }
}

typedef struct {
  DenseMatrix a;
  double *values, *vectors; // for a real matrix, in LAPACK's packed form; `vectors` may be null
  DenseWorkspace space;
} DenseEigenJob;

KERNEL(dense_eigen, DenseEigenJob) {
  const int n = job->a.rows;
  const char *wanted = job->vectors ? "V" : "N";
  if (job->a.is_complex) {
    zgeev_("N", wanted, &n, MATRIX(job->a), job->values, job->vectors, &n, job->vectors, &n, WORK, job->space.reals,
           job->space.info, 1, 1);
  } else {
    dgeev_("N", wanted, &n, MATRIX(job->a), job->values, job->values + n, job->vectors, &n, job->vectors, &n, WORK,
           job->space.info, 1, 1);
  }
}

typedef struct {
  DenseMatrix a;
  double *values;
  bool has_vectors;
  DenseWorkspace space;
} DenseHermitianJob;

KERNEL(dense_hermitian, DenseHermitianJob) {
  const char *wanted = job->has_vectors ? "V" : "N";
  if (job->a.is_complex)
    zheev_(wanted, "L", &job->a.rows, MATRIX(job->a), job->values, WORK, job->space.reals, job->space.info, 1, 1);
  else
    dsyev_(wanted, "L", &job->a.rows, MATRIX(job->a), job->values, WORK, job->space.info, 1, 1);
}

typedef struct {
  DenseMatrix a, b; // complex
  double *numerators, *denominators;
  DenseWorkspace space;
} DensePencilJob;

KERNEL(dense_pencil, DensePencilJob) {
  zggev_("N", "N", &job->a.rows, MATRIX(job->a), MATRIX(job->b), job->numerators, job->denominators, MATRIX(job->a),
         MATRIX(job->a), WORK, job->space.reals, job->space.info, 1, 1);
}
