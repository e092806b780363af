// Builds one solver for each shift. See helmholtz.h.
#include "waves/helmholtz.h"

// A front is a box's dense matrix, of which only the lower half is kept: first the `pivots` unknowns that the box
// eliminates, then those that it hands to its parent. dissection.ts writes these records, children first.
typedef struct {
  u32 pivots, size;
  u32 work, factor; // where it is assembled and where its panels go, in complex numbers
  u32 leaf;         // for an element, which has no children
  u32 children, child[2], map[2];
} Front;

// Columns that are factored together, and columns of the rest that one product updates.
enum { BLOCK = 48, STRIP = 32 };

INLINE View complex_view(const double *data, u32 leading) { return view_of(data, leading, 2, 'N'); }

// The rim's matrix once the interior is gone: K + sM − B diag(1 / (λ + s)) Bᵀ.
static void start_leaf(const WaveLeaves *leaves, u32 leaf, f64x2 s, double *front, double *scaled) {
  const u32 rim = rim_of(leaves), edges = leaves->edges, modes = leaves->modes;
  for (u32 i = 0; i < rim * rim; i++) store_f64(front + 2 * i, (f64x2){leaves->stiffness[i], 0});
  for (u32 i = 0; i < rim; i++) ((f64x2 *)front)[i * (rim + 1)] += s * leaves->masses[leaf * rim + i];

  const View b = coupling_of(leaves, leaf);
  for (u32 m = 0; m < modes; m++) {
    const f64x2 inverse = reciprocal(s + (f64x2){leaves->eigenvalues[leaf * modes + m], 0});
    for (u32 i = 0; i < edges; i++) store_f64(scaled + 2 * (m * edges + i), inverse * b.data[m * edges + i]);
  }
  // A complex matrix times a real one is a real product with twice the rows.
  for (u32 j = 0; j < edges; j += STRIP) {
    add_real_product(2 * (edges - j), min_u32(STRIP, edges - j), modes, -1, real_view(scaled + 2 * j, 2 * edges),
                     transposed(from(b, j, 0)), real_view(front + 2 * j * (rim + 1), 2 * rim));
  }
}

static void add_child(const Front *child, const f64x2 *source, const u32 *map, f64x2 *front, u32 size) {
  const u32 count = child->size - child->pivots;
  source += child->pivots * (child->size + 1);
  for (u32 j = 0; j < count; j++, source += child->size) {
    for (u32 i = j; i < count; i++) {
      // Around a period, two of a child's unknowns can be one.
      const double copies = i != j && map[i] == map[j] ? 2 : 1;
      front[max_u32(map[i], map[j]) + min_u32(map[i], map[j]) * size] += source[i] * copies;
    }
  }
}

// Takes from columns `begin` to `end` what the finished columns `first` to `last` contribute. Those hold L, and
// `unscaled` holds L D for the block that starts at `block`.
static void update(View a, View unscaled, u32 size, u32 block, Range done, Range columns) {
  add_product(2, size - columns.begin, columns.end - columns.begin, done.end - done.begin, (f64x2){-1, 0},
              from(a, columns.begin, done.begin), transposed(from(unscaled, columns.begin, done.begin - block)),
              from(a, columns.begin, columns.begin));
}

// Finishes PANEL columns from `first`, and stores them. Gives the end of what it stored.
static f64x2 *factor_panel(f64x2 *a, f64x2 *unscaled, u32 size, u32 first, f64x2 *panel) {
  for (u32 k = 0; k < PANEL; k++) {
    const u32 j = first + k;
    f64x2 *column = a + j * size;
    for (u32 before = 0; before < k; before++) {
      const f64x2 factor = unscaled[before * size + j], *earlier = a + (first + before) * size;
      for (u32 i = j; i < size; i++) column[i] -= times(factor, earlier[i]);
    }
    const f64x2 inverse = reciprocal(column[j]);
    for (u32 i = j + 1; i < size; i++) {
      unscaled[k * size + i] = column[i];
      panel[PANEL * (i - first) + k] = column[i] = times(inverse, column[i]);
    }
    panel[PANEL * k + k] = inverse;
  }
  return panel + PANEL * (size - first);
}

static void eliminate(const Front *front, f64x2 *data, f64x2 *unscaled, f64x2 *panel) {
  const u32 size = front->size;
  const View a = complex_view((double *)data, size), ld = complex_view((double *)unscaled, size);
  for (u32 block = 0; block < front->pivots; block += BLOCK) {
    const u32 end = min_u32(block + BLOCK, front->pivots);
    for (u32 j = block; j < end; j += PANEL) {
      update(a, ld, size, block, (Range){block, j}, (Range){j, j + PANEL});
      panel = factor_panel(data, unscaled + (j - block) * size, size, j, panel);
    }
    for (u32 j = end; j < size; j += STRIP)
      update(a, ld, size, block, (Range){block, end}, (Range){j, min_u32(j + STRIP, size)});
  }
}

typedef struct {
  WaveLeaves leaves;
  const u32 *fronts, *maps;
  u32 front_count;
  const double *shifts;
  double *factors, *work;
  u32 factor_size, work_size, spare; // in complex numbers; a thread's work ends with spare room, from `spare`
} WaveFactorJob;

KERNEL(wave_factor, WaveFactorJob) {
  const Front *fronts = (const Front *)job->fronts;
  f64x2 *work = (f64x2 *)job->work + thread * job->work_size;
  for (const Front *front = fronts; front < fronts + job->front_count; front++) {
    f64x2 *data = work + front->work, *spare = work + job->spare;
    const u32 size = front->size;
    if (front->children == 0) {
      start_leaf(&job->leaves, front->leaf, load_f64(job->shifts + 2 * task), (double *)data, (double *)spare);
      continue;
    }
    set_zero((double *)data, 2 * size * size);
    for (u32 c = 0; c < front->children; c++) {
      const Front *child = fronts + front->child[c];
      add_child(child, work + child->work, job->maps + front->map[c], data, size);
    }
    // The unknowns that only fill up the last panel.
    for (u32 j = 0; j < front->pivots; j++)
      if (data[j * (size + 1)][0] == 0 && data[j * (size + 1)][1] == 0) data[j * (size + 1)][0] = 1;
    eliminate(front, data, spare, (f64x2 *)job->factors + task * job->factor_size + front->factor);
  }
}
