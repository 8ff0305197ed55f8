#include "least_squares.h"

#include "../base/simd.h"

/* A pivot this small beside its diagonal is rounding error. */
static const double DEPENDENT_PIVOT = 1e-13;
static const double SMALLEST_PIVOT = 1e-290;

void ogf_sums_add(double *sums, size_t taps, const double *features, double target, double weight) {
  for (size_t i = 0; i < taps; i++) {
    ogf_add_scaled(sums, weight * features[i], features, i + 1);
    sums += i + 1;
  }
  ogf_add_scaled(sums, weight * target, features, taps);
}

void ogf_sums_fade(double *sums, size_t taps, double factor) {
  for (size_t i = 0; i < OGF_SUMS_LENGTH(taps); i++) sums[i] *= factor;
}

/* (G + R) d = b − G·prior by G + R = L D Lᵀ, then h = prior + d. The factor keeps 1/D on its diagonal. */
void ogf_sums_solve(const double *sums, size_t taps, const double *prior, const double *ridge,
                    double relative_ridge, double *coefficients, double *scratch) {
  double *step = coefficients;
  double *unscaled = scratch + OGF_TRIANGLE(taps);
  for (size_t i = 0; i < taps; i++) {
    const double *gram = sums + OGF_TRIANGLE(i);
    step[i] = sums[OGF_TRIANGLE(taps) + i] - ogf_dot(gram, prior, i + 1);
    ogf_add_scaled(step, -prior[i], gram, i);
  }
  for (size_t i = 0; i < taps; i++) {
    const double *gram = sums + OGF_TRIANGLE(i);
    double *lower = scratch + OGF_TRIANGLE(i);
    for (size_t j = 0; j < i; j++) {
      const double *above = scratch + OGF_TRIANGLE(j);
      unscaled[j] = gram[j] - ogf_dot(unscaled, above, j);
      lower[j] = unscaled[j] * above[j];
    }
    double diagonal = gram[i] + relative_ridge * gram[i] + (ridge ? ridge[i] : 0);
    double pivot = diagonal - ogf_dot(unscaled, lower, i);
    lower[i] = pivot > DEPENDENT_PIVOT * diagonal && pivot > SMALLEST_PIVOT ? 1 / pivot : 0;
    step[i] -= ogf_dot(lower, step, i);
  }
  for (size_t i = 0; i < taps; i++) step[i] *= scratch[OGF_TRIANGLE(i) + i];
  for (size_t i = taps; i-- > 0;) ogf_add_scaled(step, -step[i], scratch + OGF_TRIANGLE(i), i);
  for (size_t i = 0; i < taps; i++) coefficients[i] = prior[i] + step[i];
}
