#include "batch.h"

/* Enough to close in on a ridge that is 2^−140 of the first guess. */
enum { BISECTIONS = 200 };

/* Returns ‖h‖. */
static double solve(const double *sums, size_t order, double ridge, double *coefficients) {
  double zeros[OGF_FILTER_MAX_ORDER] = {0}, ridges[OGF_FILTER_MAX_ORDER] = {0};
  double scratch[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
  for (size_t k = 0; k < order; k++) ridges[k] = ridge;
  ogf_sums_solve(sums, order, zeros, ridges, 0, coefficients, scratch);
  return sqrt(ogf_dot(coefficients, coefficients, order));
}

void ogf_fit_batch(const ogf_feature_table *table, uint32_t end, size_t order, double ridge, double radius,
                   double *coefficients) {
  double sums[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)] = {0};
  for (uint32_t i = 0; i < end; i++)
    if (ogf_history_knows(table->history, i))
      ogf_sums_add(sums, order, ogf_feature_row(table, i), table->history->targets.values[i], 1);
  if (solve(sums, order, ridge, coefficients) <= radius) return;

  /* The best h on the sphere is a ridge solution too, and ‖h‖ ≤ ‖b‖ / ridge falls as the ridge rises. */
  const double *b = sums + OGF_TRIANGLE(order);
  double low = ridge, high = ridge + sqrt(ogf_dot(b, b, order)) / radius;
  for (int step = 0; step < BISECTIONS; step++) {
    double middle = (low + high) / 2;
    *(solve(sums, order, middle, coefficients) > radius ? &low : &high) = middle;
  }
  solve(sums, order, high, coefficients);
}
