// The direct solver for (K + sM) x = b on spectral elements, for many complex s.
//
// Each element's interior is eliminated in its own eigenbasis. What is left lives on the elements' rims, and is
// factored as L D Lᵀ box by box up a tree. The matrix's imaginary part is definite, so that needs no pivoting.
#pragma once

#include "dense/view.h"

// Columns of L are stored this many together, row by row, so that a solve reads them as one stream. In the first
// rows of such a panel, 1 / D stands on the diagonal.
enum { PANEL = 4 };

// An element's nodes come in this order: the interior, the four edges, the four corners.
typedef struct {
  u32 modes;                            // the interior's size, made even by a mode that couples to nothing
  u32 edges;                            // the nodes on the four edges
  u32 stride;                           // 0 if one leaf stands for every element, and otherwise 1
  const double *eigenvalues, *coupling; // for each leaf: modes, and edges × modes
  const double *masses;                 // for each leaf, on its rim
  const double *stiffness;              // rim × rim
} WaveLeaves;

INLINE u32 rim_of(const WaveLeaves *leaves) { return leaves->edges + 4; }

INLINE View real_view(const double *data, u32 leading) { return view_of(data, leading, 1, 'N'); }

INLINE View coupling_of(const WaveLeaves *leaves, u32 leaf) {
  return real_view(leaves->coupling + leaf * leaves->edges * leaves->modes, leaves->edges);
}

INLINE void set_zero(double *data, u32 count) { __builtin_memset(data, 0, count * sizeof(double)); }

// C ← C + αAB, all real.
INLINE void add_real_product(u32 m, u32 n, u32 k, double alpha, View a, View b, View c) {
  add_product(1, m, n, k, (f64x2){alpha, 0}, a, b, c);
}

INLINE f64x2 reciprocal(f64x2 z) { return conjugate_if(true, z) / (z[0] * z[0] + z[1] * z[1]); }
