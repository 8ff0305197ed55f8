/* What a filter learns, apart from the graph: features in, prediction out, then an update.
 * A learner owns no memory and only reads its sample, so many can follow one stream. */
#ifndef OGF_LEARNER_H
#define OGF_LEARNER_H

#include "moments.h"

/* Where learning starts. ogf_pretrain makes it. */
typedef struct {
  double coefficients[OGF_FILTER_MAX_ORDER];   /* h(0) */
  double feature_energy[OGF_FILTER_MAX_ORDER]; /* Each feature's mean square on the starting graph. */
} ogf_prior;

/* Running totals, which fade with the forgetting factor. Only RLS keeps them. */
typedef struct {
  double samples, squared_errors, squared_targets;
  double squared_rule_gradients, squared_weight_gradients;
} ogf_tallies;

/* Everything that a step changes. */
typedef struct {
  double coefficients[OGF_FILTER_MAX_ORDER];
  ogf_mixes mixes;
  ogf_tallies tallies;
  double sums[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
} ogf_learned;

typedef struct {
  ogf_filter_options options;
  ogf_prior prior;
  double coefficient_limit; /* Past it, the update has diverged. */
  ogf_learned state;
} ogf_learner;

/* One value to predict. The stream may have a higher order than the learner. */
typedef struct {
  const double *features;     /* aᵀS. Only D-OGF and PC-OGF read it. */
  const ogf_moments *moments; /* Every method but D-OGF reads it. */
  double value;
} ogf_sample;

/* The options must have passed ogf_options_check. */
void ogf_learner_init(ogf_learner *learner, const ogf_filter_options *options, const ogf_prior *prior);

/* Copies only the part that `order` uses. */
void ogf_learned_copy(ogf_learned *to, const ogf_learned *from, size_t order);

/* features · h, as a probability under the logistic loss. */
double ogf_learner_output(const ogf_learner *learner, const double *features);

/* The method's prediction, which does not read the sample's value. */
double ogf_learner_predict(const ogf_learner *learner, const ogf_sample *sample);

/* The paper's l_t at the present state: the deterministic loss for D-OGF, and otherwise the stochastic one.
 */
double ogf_learner_loss(const ogf_learner *learner, const ogf_sample *sample);

/* Whether the coefficients are numbers within their limit. */
bool ogf_learner_is_bounded(const ogf_learner *learner);

/* Predicts, then updates. After OGF_DIVERGED the state is spoilt: restore a copy, or drop the learner. */
ogf_status ogf_learner_step(ogf_learner *learner, const ogf_sample *sample, double *prediction);

/* Moves a point to the nearest one whose entries are not negative and sum to 1. `count` ≤ OGF_RULE_COUNT. */
void ogf_project_to_simplex(double *point, size_t count);

#endif
