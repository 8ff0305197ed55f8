/* The arithmetic of a learner's step on h. It is inline for the reason that unroll.h gives. */
#ifndef OGF_STEP_H
#define OGF_STEP_H

#include <float.h>
#include <math.h>

#include "../base/elementary.h"
#include "../base/simd.h"
#include "../graph/unroll.h"
#include "learner.h"

/* What a step branches on, apart from the learner so that a caller can make any of it constant. */
typedef struct {
  size_t order;
  uint32_t method, update, loss;
} ogf_step_kind;

OGF_INLINE ogf_step_kind ogf_step_kind_of(const ogf_filter_options *options) {
  return (ogf_step_kind){options->order, options->method, options->update, options->loss};
}

/* Under both losses, the loss's derivative by the linear output is this minus the value. */
OGF_INLINE double ogf_step_link(ogf_step_kind kind, double linear) {
  return kind.loss == OGF_LOSS_LOGISTIC ? ogf_sigmoid(linear) : linear;
}

OGF_INLINE double ogf_step_output(const ogf_learner *learner, ogf_step_kind kind, const double *features) {
  return ogf_step_link(kind, ogf_dot(features, learner->state.coefficients, kind.order));
}

/* The logistic loss never curves by more than ¼, so that share of the variance term bounds its cost. */
OGF_INLINE double ogf_step_variance_weight(const ogf_learner *learner, ogf_step_kind kind) {
  return learner->options.variance_weight * (kind.loss == OGF_LOSS_LOGISTIC ? 0.25 : 1);
}

/* product = V h, for a symmetric V stored as its lower triangle. */
OGF_INLINE void ogf_multiply_symmetric(const double *triangle, const double *h, size_t order,
                                       double *product) {
  for (size_t k = 0; k < order; k++) {
    product[k] = ogf_dot(triangle + OGF_TRIANGLE(k), h, k + 1);
    ogf_add_scaled(product, h[k], triangle + OGF_TRIANGLE(k), k);
  }
}

/* h ← Π(h − η (error · f + V h + 2μ h)). `covariance` is V times its weight, or NULL. */
OGF_INLINE void ogf_step_descend(ogf_learner *learner, ogf_step_kind kind, const double *features,
                                 const ogf_covariance *covariance, double error) {
  const ogf_filter_options *options = &learner->options;
  double *h = learner->state.coefficients;
  size_t order = kind.order;
  double scaled[OGF_FILTER_MAX_ORDER], shrinkage[OGF_FILTER_MAX_ORDER];
  if (covariance) {
    /* Scaling first also avoids a fault in LLVM 14's wasm back end, which may delay a load that fills both
     * lanes of a vector until after a store to the same place. */
    ogf_scale(scaled, options->step_size * covariance->factor, h, order);
    ogf_multiply_symmetric(covariance->triangle, scaled, order, shrinkage);
  }
  ogf_scale(h, 1 - 2 * options->step_size * options->regularization, h, order);
  if (covariance) ogf_add_scaled(h, -1, shrinkage, order);
  ogf_add_scaled(h, -options->step_size * error, features, order);
  if (options->radius == DBL_MAX) return;
  double norm = sqrt(ogf_dot(h, h, order));
  if (norm > options->radius && isfinite(norm)) ogf_scale(h, options->radius / norm, h, order);
}

/* The second-order update for one value: on `features` and the weighted `covariance`, then on `correction`.
 * Either of the last two may be NULL. Returns false if its totals overflow. */
bool ogf_step_least_squares(ogf_learner *learner, const double *features, const ogf_covariance *covariance,
                            const double *correction, double value);

/* ogf_learner_step, but for the mixes and for the checks on the prediction and the coefficients.
 * Returns false if the totals of RLS overflow. */
OGF_INLINE bool ogf_step(ogf_learner *learner, ogf_step_kind kind, const ogf_sample *sample,
                         double *prediction) {
  double mean[OGF_FILTER_MAX_ORDER], room[OGF_TRIANGLE(OGF_FILTER_MAX_ORDER)];
  const double *features = sample->features;
  ogf_covariance weighted, *covariance = NULL;
  const double *correction = kind.method == OGF_METHOD_PC ? sample->features : NULL;
  if (kind.method != OGF_METHOD_D) {
    ogf_moments_mean(sample->moments, &learner->state.mixes, kind.order, mean);
    weighted = ogf_moments_covariance(sample->moments, &learner->state.mixes, kind.order, room);
    weighted.factor *= ogf_step_variance_weight(learner, kind);
    features = mean;
    covariance = &weighted;
  }
  double predicted = *prediction = ogf_step_output(learner, kind, features);
  if (kind.update == OGF_UPDATE_GRADIENT) {
    ogf_step_descend(learner, kind, features, covariance, predicted - sample->value);
    if (correction)
      ogf_step_descend(learner, kind, correction, NULL,
                       ogf_step_output(learner, kind, correction) - sample->value);
  }
  return kind.update != OGF_UPDATE_RLS ||
         ogf_step_least_squares(learner, features, covariance, correction, sample->value);
}

#endif
