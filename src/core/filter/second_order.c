/* The default update: recursive least squares, with a ridge that sets itself. */
#include "options.h"
#include "step.h"

/* Keeps one confident mistake from throwing a Newton step far. */
static const double LEAST_CURVATURE = 0.02;
/* Floors under the ridge, for when the first features happen to be tiny: shares of a feature's energy on the
 * starting graph or, where it had none, of the targets' energy. */
static const double STARTING_SHARE = 1e-2, TARGET_SHARE = 1e-4;
static const double LEAST_RELATIVE_RIDGE = 1e-12;

static void forget(ogf_learner *learner) {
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
  ogf_sums_add(state->sums, kind.order, features, target, weight);
  state->tallies.samples++;
  state->tallies.squared_errors += error * error;
  state->tallies.squared_targets += value * value;
}

/* The prior counts for about one sample a tap, times the share of the targets that the filter has failed to
 * predict. So noisy streams are held back, exact ones are fitted exactly, and no unit enters. */
OGF_INLINE void solve(ogf_learner *learner, size_t order) {
  ogf_learned *state = &learner->state;
  double errors = state->tallies.squared_errors, targets = state->tallies.squared_targets;
  double noise = errors < targets ? errors / targets : 1, per_sample = 1 / state->tallies.samples;
  double ridge[OGF_FILTER_MAX_ORDER], scratch[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
  for (size_t k = 0; k < order; k++) {
    double energy = learner->prior.feature_energy[k];
    ridge[k] = noise * (energy > 0 ? STARTING_SHARE * energy : TARGET_SHARE * targets * per_sample);
  }
  ogf_sums_solve(state->sums, order, learner->prior.coefficients, ridge,
                 noise * per_sample + LEAST_RELATIVE_RIDGE, state->coefficients, scratch);
}

OGF_INLINE void update(ogf_learner *learner, size_t order, const double *features, const double *covariance,
                       const double *correction, double value) {
  ogf_step_kind kind = ogf_step_kind_of(&learner->options);
  kind.order = order;
  accumulate(learner, kind, features, value);
  if (correction) accumulate(learner, kind, correction, value);
  if (covariance)
    ogf_add_scaled(learner->state.sums, ogf_step_variance_weight(learner, kind), covariance,
                   OGF_TRIANGLE(order));
  solve(learner, order);
}

bool ogf_step_least_squares(ogf_learner *learner, const double *features, const double *covariance,
                            const double *correction, double value) {
  if (learner->options.forgetting < 1) forget(learner);
  if (learner->options.order == OGF_DEFAULT_ORDER)
    update(learner, OGF_DEFAULT_ORDER, features, covariance, correction, value);
  else
    update(learner, learner->options.order, features, covariance, correction, value);
  return isfinite(learner->state.tallies.squared_errors);
}
