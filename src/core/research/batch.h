/* The batch filter, from features that were recorded during a pass. */
#ifndef OGF_BATCH_H
#define OGF_BATCH_H

#include "history.h"

typedef struct {
  const ogf_history *history;
  double *rows; /* `width` for each target. */
  size_t width;
} ogf_feature_table;

static inline double *ogf_feature_row(const ogf_feature_table *table, uint32_t target) {
  return table->rows + target * table->width;
}

/* Minimises Σ (f·h − x)² + ridge · ‖h‖² over the known targets below `end`, with ‖h‖ ≤ radius. */
void ogf_fit_batch(const ogf_feature_table *table, uint32_t end, size_t order, double ridge, double radius,
                   double *coefficients);

#endif
