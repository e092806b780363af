// The matrix product. Blocks are packed so that the inner loop reads in order, as in Goto and van de Geijn (2008).
// A complex entry of A is packed as a real 2 × 2 block, so one real loop serves both types with no wasted operation.
#include "dense/view.h"

// In doubles. The packed block of A takes a quarter of the stack, and fits the second-level cache.
enum { TILE = 4, HEIGHT = 128, DEPTH = 256 };

INLINE int min_int(int a, int b) { return a < b ? a : b; }

// Packs `rows` ≤ TILE / width rows of A, padded with zeros.
static void pack_rows(int width, int rows, int k, View a, double *packed) {
  if (width == 2) {
    for (int p = 0; p < k; p++, packed += 2 * TILE) {
      UNROLLED
      for (int i = 0; i < 2; i++) {
        const f64x2 z = i < rows ? conjugate_if(a.conjugate, load_f64(entry(a, i, p))) : splat_f64(0);
        store_f64(packed + 2 * i, z);
        store_f64(packed + 2 * i + TILE, swap_parts(z) * (f64x2){-1, 1});
      }
    }
  } else if (rows == TILE && a.down == 1) {
    for (int p = 0; p < k; p++, packed += TILE) {
      store_f64(packed, load_f64(entry(a, 0, p)));
      store_f64(packed + 2, load_f64(entry(a, 2, p)));
    }
  } else {
    for (int p = 0; p < k; p++, packed += TILE) {
      UNROLLED
      for (int i = 0; i < TILE; i++) packed[i] = i < rows ? *entry(a, i, p) : 0;
    }
  }
}

// Packs α times `columns` ≤ TILE columns of B. The last column fills any spare places, whose sums are not stored.
static void pack_columns(int width, int columns, int k, f64x2 alpha, View b, double *packed) {
  // Down a plain column both types are runs of pairs, so two columns are turned at once.
  if (b.down == width && !b.conjugate && alpha[1] == 0 && width * k % 2 == 0) {
    for (int j = 0; j < TILE; j += 2) {
      const double *left = entry(b, 0, min_int(j, columns - 1)), *right = entry(b, 0, min_int(j + 1, columns - 1));
      for (int p = 0; p < width * k; p += 2) {
        const f64x2 x = load_f64(left + p) * alpha[0], y = load_f64(right + p) * alpha[0];
        store_f64(packed + TILE * p + j, SHUFFLE(x, y, 0, 2));
        store_f64(packed + TILE * (p + 1) + j, SHUFFLE(x, y, 1, 3));
      }
    }
    return;
  }
  for (int j = 0; j < TILE; j++) {
    const double *source = entry(b, 0, min_int(j, columns - 1));
    if (width == 1) {
      for (int p = 0; p < k; p++) packed[TILE * p + j] = alpha[0] * source[p * b.down];
      continue;
    }
    for (int p = 0; p < k; p++) {
      const f64x2 z = times(alpha, conjugate_if(b.conjugate, load_f64(source + p * b.down)));
      packed[2 * TILE * p + j] = z[0];
      packed[2 * TILE * p + j + TILE] = z[1];
    }
  }
}

// Adds one tile to `rows` doubles of `columns` columns of C, whose pairs of doubles lie `pair_step` apart.
OUTLINE void add_tile(int depth, const double *a, const double *b, double *c, int pair_step, int across, int rows,
                      int columns) {
  f64x2 sums[TILE][2] = {0};
  NOT_UNROLLED
  for (const double *end = a + TILE * depth; a != end; a += TILE, b += TILE) {
    const f64x2 upper = load_f64(a), lower = load_f64(a + 2);
    UNROLLED
    for (int j = 0; j < TILE; j++) {
      sums[j][0] += upper * splat_f64(b[j]);
      sums[j][1] += lower * splat_f64(b[j]);
    }
  }
  UNROLLED
  for (int j = 0; j < TILE; j++, c += across) {
    if (j == columns) return;
    UNROLLED
    for (int half = 0; half < 2; half++) {
      double *pair = c + half * pair_step;
      if (rows >= 2 * half + 2)
        store_f64(pair, load_f64(pair) + sums[j][half]);
      else if (rows > 2 * half)
        *pair += sums[j][half][0];
    }
  }
}

void add_product(int width, int m, int n, int k, f64x2 alpha, View a, View b, View c) {
  if (n == 1) return add_matrix_vector(width, m, k, alpha, a, b, c);
  // Pairs of real rows must be neighbours.
  if (c.down != width && c.across == width)
    return add_product(width, n, m, k, alpha, transposed(b), transposed(a), transposed(c));

  _Alignas(CACHE_LINE) double packed_a[HEIGHT * DEPTH], packed_b[TILE * DEPTH];
  const int tile_rows = TILE / width, pair_step = width == 2 ? c.down : 2;
  for (int p = 0; p < k; p += DEPTH / width) {
    const int terms = min_int(DEPTH / width, k - p), depth = width * terms;
    for (int top = 0; top < m; top += HEIGHT / width) {
      const int rows = min_int(HEIGHT / width, m - top);
      for (int i = 0; i < rows; i += tile_rows)
        pack_rows(width, min_int(tile_rows, rows - i), terms, from(a, top + i, p), packed_a + width * i * depth);
      for (int j = 0; j < n; j += TILE) {
        const int columns = min_int(TILE, n - j);
        pack_columns(width, columns, terms, alpha, from(b, p, j), packed_b);
        for (int i = 0; i < rows; i += tile_rows) {
          add_tile(depth, packed_a + width * i * depth, packed_b, entry(c, top + i, j), pair_step, c.across,
                   width * (rows - i), columns);
        }
      }
    }
  }
}

void scale_matrix(int width, int m, int n, f64x2 beta, View c) {
  if (beta[0] == 1 && beta[1] == 0) return;
  const bool is_zero = beta[0] == 0 && beta[1] == 0;
  for (int j = 0; j < n; j++) {
    double *column = entry(c, 0, j);
    if (width == 1) {
      for (int i = 0; i < m; i++) column[i * c.down] = is_zero ? 0 : beta[0] * column[i * c.down];
    } else {
      for (int i = 0; i < m; i++, column += c.down) store_f64(column, is_zero ? beta : times(beta, load_f64(column)));
    }
  }
}
