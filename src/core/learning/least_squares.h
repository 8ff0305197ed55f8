/* The second-order update: recursive least squares in information form.
 *
 * The state is the sums G = Σ w f fᵀ and b = Σ w y f. Adding to sums cannot lose positive definiteness,
 * as the usual update of G⁻¹ does on collinear taps or after many steps.
 * It is a flat array that the caller owns: G's lower triangle row by row, then b. All zeros is empty. */
#ifndef OGF_LEAST_SQUARES_H
#define OGF_LEAST_SQUARES_H

#include <stddef.h>

#include "../base/simd.h"

#define OGF_TRIANGLE(taps) ((size_t)(taps) * ((size_t)(taps) + 1) / 2)
#define OGF_SUMS_LENGTH(taps) (OGF_TRIANGLE(taps) + (size_t)(taps))

/* A pivot this small beside its diagonal, or this small at all, is rounding error. */
#define OGF_DEPENDENT_PIVOT 1e-13
#define OGF_SMALLEST_PIVOT 1e-290

/* Adding and solving are inline, so that they unroll for a fixed number of taps. With few taps they are
 * scalar, because each loop reads what the last just wrote, number by number, and a vector load of those
 * would stall. */
static inline __attribute__((always_inline)) void ogf_sums_add(double *restrict sums, size_t taps,
                                                               const double *restrict features, double target,
                                                               double weight) {
  double *right = sums + OGF_TRIANGLE(taps);
  for (size_t i = 0; i < taps; i++) {
    double weighted = weight * features[i];
    if (taps <= 12) {
      for (size_t j = 0; j <= i; j++) sums[j] += weighted * features[j];
    } else if (weighted != 0) {
      ogf_add_scaled(sums, weighted, features, i + 1);
    }
    sums += i + 1;
    right[i] += weighted * target;
  }
}

/* Multiplies the past by `factor`, to forget it gradually. */
void ogf_sums_fade(double *sums, size_t taps, double factor);

/* Minimises Σ w (f·h − y)² + Σ_k (ridge[k] + relative_ridge · G_kk) (h_k − prior_k)² over h.
 * A tap that the others already explain keeps its prior. `ridge` may be NULL for none.
 * `scratch` holds OGF_SUMS_LENGTH(taps) doubles. `coefficients` must not overlap `prior`.
 *
 * (G + R) d = b − G·prior by G + R = L D Lᵀ, then h = prior + d. The factor keeps 1/D on its diagonal. */
static inline __attribute__((always_inline)) void
ogf_sums_solve(const double *restrict sums, size_t taps, const double *restrict prior, const double *ridge,
               double relative_ridge, double *restrict coefficients, double *restrict scratch) {
  double *step = coefficients;
  double *unscaled = scratch + OGF_TRIANGLE(taps);
  for (size_t i = 0; i < taps; i++) {
    const double *gram = sums + OGF_TRIANGLE(i);
    double *lower = scratch + OGF_TRIANGLE(i);
    double rest = sums[OGF_TRIANGLE(taps) + i];
    for (size_t j = i; j < taps; j++) rest -= sums[OGF_TRIANGLE(j) + i] * prior[j];
    double diagonal = gram[i] + relative_ridge * gram[i] + (ridge ? ridge[i] : 0);
    double pivot = diagonal;
    for (size_t j = 0; j < i; j++) {
      const double *above = scratch + OGF_TRIANGLE(j);
      double entry = gram[j];
      for (size_t k = 0; k < j; k++) entry -= unscaled[k] * above[k];
      unscaled[j] = entry;
      lower[j] = entry * above[j];
      pivot -= entry * lower[j];
      rest -= gram[j] * prior[j] + lower[j] * step[j];
    }
    lower[i] = pivot > OGF_DEPENDENT_PIVOT * diagonal && pivot > OGF_SMALLEST_PIVOT ? 1 / pivot : 0;
    step[i] = rest;
  }
  for (size_t i = taps; i-- > 0;) {
    double rest = step[i] * scratch[OGF_TRIANGLE(i) + i];
    for (size_t j = taps; --j > i;) rest -= scratch[OGF_TRIANGLE(j) + i] * step[j];
    step[i] = rest;
  }
  for (size_t i = 0; i < taps; i++) coefficients[i] = prior[i] + step[i];
}

#endif
