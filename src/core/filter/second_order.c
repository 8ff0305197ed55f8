/* The default update: recursive least squares, with a ridge that sets itself. */
#include "options.h"
#include "paired_solve.h"
#include "step.h"

/* Keeps one confident mistake from throwing a Newton step far. */
static const double LEAST_CURVATURE = 0.02;
/* Floors under the ridge, for when the first features happen to be tiny: shares of a feature's energy on the
 * starting graph or, where it had none, of the targets' energy. */
static const double STARTING_SHARE = 1e-2, TARGET_SHARE = 1e-4;
static const double LEAST_RELATIVE_RIDGE = 1e-12;

static OGF_APART void forget(ogf_learner *learner) {
  double factor = learner->options.forgetting;
  ogf_tallies *tallies = &learner->state.tallies;
  ogf_sums_fade(learner->state.sums, learner->options.order, factor);
  tallies->samples *= factor;
  tallies->squared_errors *= factor;
  tallies->squared_targets *= factor;
  tallies->squared_rule_gradients *= factor;
  tallies->squared_weight_gradients *= factor;
}

/* Adds the loss to the sums: exactly if it is squared, and by its Newton expansion if not. */
OGF_INLINE void accumulate(ogf_learner *learner, ogf_step_kind kind, const double *features, double value) {
  ogf_learned *state = &learner->state;
  double linear = ogf_dot(features, state->coefficients, kind.order),
         prediction = ogf_step_link(kind, linear);
  double error = prediction - value, weight = 1, target = value;
  if (kind.loss == OGF_LOSS_LOGISTIC) {
    weight = ogf_clamp(prediction * (1 - prediction), LEAST_CURVATURE, 1);
    target = linear - error / weight;
    value -= 0.5;
  }
  double weighted[OGF_FILTER_MAX_ORDER];
  ogf_scale(weighted, weight, features, kind.order);
  for (size_t k = 0; k < kind.order; k++)
    ogf_add_scaled(state->sums + OGF_TRIANGLE(k), weighted[k], features, k + 1);
  ogf_add_scaled(state->sums + OGF_TRIANGLE(kind.order), target, weighted, kind.order);
  state->tallies.samples++;
  state->tallies.squared_errors += error * error;
  state->tallies.squared_targets += value * value;
}

/* R for one pair of taps. The prior counts for about one sample a tap, times the share of the targets that
 * the filter has failed to predict. So noisy streams are held back, exact ones are fitted exactly, and no
 * unit enters. */
OGF_INLINE ogf_f64x2 ridge_pair(const ogf_learner *learner, size_t order, size_t pair) {
  const ogf_tallies *tallies = &learner->state.tallies;
  double errors = tallies->squared_errors, targets = tallies->squared_targets;
  double noise = errors < targets ? errors / targets : 1, per_sample = 1 / tallies->samples;
  ogf_f64x2 energy = ogf_pair(learner->prior.feature_energy, order, pair);
  ogf_f64x2 diagonal = ogf_diagonal_pair(learner->state.sums, order, pair);
  ogf_f64x2 floor = ogf_choose((ogf_truths)(energy > 0), STARTING_SHARE * energy,
                               ogf_splat_f64x2(TARGET_SHARE * targets * per_sample));
  return (diagonal * per_sample + floor) * noise + diagonal * LEAST_RELATIVE_RIDGE;
}

static OGF_APART void solve_any(ogf_learner *learner) {
  size_t order = learner->options.order;
  double ridge[OGF_FILTER_MAX_ORDER], scratch[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
  for (size_t j = 0; 2 * j < order; j++) ogf_store_f64x2(ridge + 2 * j, ridge_pair(learner, order, j));
  ogf_sums_solve(learner->state.sums, order, learner->prior.coefficients, ridge, 0,
                 learner->state.coefficients, scratch);
}

OGF_INLINE bool solve_in_pairs(ogf_learner *learner) {
  ogf_paired_row ridge;
  for (size_t j = 0; 2 * j < OGF_DEFAULT_ORDER; j++) ridge[j] = ridge_pair(learner, OGF_DEFAULT_ORDER, j);
  return ogf_paired_solve(learner->state.sums, learner->prior.coefficients, ridge,
                          learner->state.coefficients);
}

OGF_INLINE bool update(ogf_learner *restrict learner, ogf_step_kind kind, const double *restrict features,
                       const ogf_covariance *restrict covariance, const double *restrict correction,
                       double value) {
  ogf_learned *state = &learner->state;
  size_t order = kind.order;
  if (learner->options.forgetting < 1) forget(learner);
  accumulate(learner, kind, features, value);
  if (correction) accumulate(learner, kind, correction, value);
  for (size_t k = 0; covariance && k < order; k++)
    ogf_add_scaled(state->sums + OGF_TRIANGLE(k), covariance->factor, covariance->triangle + OGF_TRIANGLE(k),
                   k + 1);
  if (order != OGF_DEFAULT_ORDER || !solve_in_pairs(learner)) solve_any(learner);
  return state->tallies.squared_errors <= DBL_MAX;
}

static OGF_APART bool update_default(ogf_learner *learner, const double *features, double value) {
  return update(learner, (ogf_step_kind){OGF_DEFAULT_ORDER, OGF_METHOD_D, OGF_UPDATE_RLS, OGF_LOSS_SQUARED},
                features, NULL, NULL, value);
}

static OGF_APART bool update_any(ogf_learner *learner, const double *features,
                                 const ogf_covariance *covariance, const double *correction, double value) {
  ogf_step_kind kind = ogf_step_kind_of(&learner->options);
  if (kind.order != OGF_DEFAULT_ORDER) return update(learner, kind, features, covariance, correction, value);
  kind.order = OGF_DEFAULT_ORDER;
  return update(learner, kind, features, covariance, correction, value);
}

bool ogf_step_least_squares(ogf_learner *learner, const double *features, const ogf_covariance *covariance,
                            const double *correction, double value) {
  const ogf_filter_options *options = &learner->options;
  if (!covariance && options->order == OGF_DEFAULT_ORDER && options->loss == OGF_LOSS_SQUARED)
    return update_default(learner, features, value);
  return update_any(learner, features, covariance, correction, value);
}
