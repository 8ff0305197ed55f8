/* The solve that RLS makes after every value, at the default order, where it all fits in vector registers.
 *
 * Eliminating from the last tap to the first makes each pivot's column a row of the stored triangle, so every
 * step subtracts one row from another, a pair at a time. */
#ifndef OGF_PAIRED_SOLVE_H
#define OGF_PAIRED_SOLVE_H

#include "../graph/unroll.h"
#include "../learning/least_squares.h"
#include "options.h"

/* One number a tap. Where a row ends in half a pair, the other lane is never read. */
typedef ogf_f64x2 ogf_paired_row[(OGF_DEFAULT_ORDER + 1) / 2];

typedef struct {
  ogf_paired_row rows[OGF_DEFAULT_ORDER]; /* Below the diagonal. */
  ogf_paired_row pivots, least_pivots, right;
  double solution[OGF_DEFAULT_ORDER];
} ogf_paired_system;

/* G_kk for the taps k of one pair. */
OGF_INLINE ogf_f64x2 ogf_diagonal_pair(const double *sums, size_t order, size_t pair) {
  size_t k = 2 * pair;
  return (ogf_f64x2){sums[OGF_TRIANGLE(k + 1) - 1], k + 1 < order ? sums[OGF_TRIANGLE(k + 2) - 1] : 0};
}

/* Takes tap k out of the earlier equations, and divides its own by its pivot, unless that is too small. */
OGF_INLINE bool ogf_eliminate(ogf_paired_system *system, size_t k) {
  double pivot = system->pivots[k / 2][k % 2];
  if (!(pivot > system->least_pivots[k / 2][k % 2])) return false;
  double inverse = 1 / pivot;
  system->solution[k] = system->right[k / 2][k % 2] * inverse;
  ogf_f64x2 *row = system->rows[k];
  for (size_t j = (k + 1) / 2; j-- > 0;) {
    ogf_f64x2 unscaled = row[j];
    row[j] *= inverse;
    system->pivots[j] -= unscaled * row[j];
    system->right[j] -= unscaled * system->solution[k];
#pragma GCC unroll 4
    for (size_t i = 1; i < OGF_DEFAULT_ORDER; i++)
      if (2 * j < i && i < k) system->rows[i][j] -= unscaled * row[i / 2][i % 2];
  }
  return true;
}

/* Solves (G + R) h = b + R·prior, where R is diagonal. If a tap has next to no weight of its own, it returns
 * false and writes nothing: ogf_sums_solve knows what to do then. */
OGF_INLINE bool ogf_paired_solve(const double *sums, const double *prior, const ogf_paired_row ridge,
                                 double *h) {
  enum { K = OGF_DEFAULT_ORDER };
  _Static_assert(K == 5, "the steps are written out, because compilers leave such a loop rolled");
  ogf_paired_system system;
  for (size_t j = 0; 2 * j < K; j++) {
    system.pivots[j] = ogf_diagonal_pair(sums, K, j) + ridge[j];
    system.least_pivots[j] = system.pivots[j] * OGF_DEPENDENT_PIVOT + OGF_SMALLEST_PIVOT;
    system.right[j] = ogf_pair(sums + OGF_TRIANGLE(K), K, j) + ridge[j] * ogf_pair(prior, K, j);
    for (size_t i = 1; i < K; i++)
      if (2 * j < i) system.rows[i][j] = ogf_load_f64x2(sums + OGF_TRIANGLE(i) + 2 * j);
  }
  if (!ogf_eliminate(&system, 4) || !ogf_eliminate(&system, 3) || !ogf_eliminate(&system, 2) ||
      !ogf_eliminate(&system, 1) || !ogf_eliminate(&system, 0))
    return false;
  double *x = system.solution;
  for (size_t k = 1; k < K; k++)
    for (size_t i = 0; i < k; i++) x[k] -= system.rows[k][i / 2][i % 2] * x[i];
  ogf_store_f64x2(h, (ogf_f64x2){x[0], x[1]});
  ogf_store_f64x2(h + 2, (ogf_f64x2){x[2], x[3]});
  h[4] = x[4];
  return true;
}

#endif
