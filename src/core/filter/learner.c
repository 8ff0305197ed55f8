#include "learner.h"

#include <string.h>

#include "options.h"
#include "step.h"

/* Gradient steps that have multiplied the coefficients by this much are running away. */
static const double RUNAWAY = 1e12;
/* How far the first step moves a mix under RLS. Later ones shrink as in AdaGrad. */
static const double MIX_STEP = 0.25;

void ogf_learner_init(ogf_learner *learner, const ogf_filter_options *options, const ogf_prior *prior) {
  *learner = (ogf_learner){.options = *options, .prior = *prior};
  double largest = 1;
  for (size_t k = 0; k < options->order; k++) {
    learner->state.coefficients[k] = prior->coefficients[k];
    if (fabs(prior->coefficients[k]) > largest) largest = fabs(prior->coefficients[k]);
  }
  double limit = options->update == OGF_UPDATE_GRADIENT ? RUNAWAY * largest : DBL_MAX;
  learner->coefficient_limit = ogf_clamp(limit, 0, OGF_FILTER_MAX_MAGNITUDE);
  ogf_mixes *mixes = &learner->state.mixes;
  for (size_t i = 0; i < OGF_RULE_COUNT; i++) {
    mixes->rules[i] = ogf_mixes_rules(options) ? 1.0 / OGF_RULE_COUNT : i == 0;
    mixes->weights[i] = options->method == OGF_METHOD_ADA ? 1.0 / OGF_RULE_COUNT : i == 0;
  }
}

void ogf_learned_copy(ogf_learned *to, const ogf_learned *from, size_t order) {
  memcpy(to, from, offsetof(ogf_learned, sums) + OGF_SUMS_LENGTH(order) * sizeof(double));
}

static double to_prediction(const ogf_learner *learner, double linear) {
  return ogf_step_link(ogf_step_kind_of(&learner->options), linear);
}

static double variance_weight(const ogf_learner *learner) {
  return ogf_step_variance_weight(learner, ogf_step_kind_of(&learner->options));
}

double ogf_learner_output(const ogf_learner *learner, const double *features) {
  return ogf_step_output(learner, ogf_step_kind_of(&learner->options), features);
}

double ogf_learner_predict(const ogf_learner *learner, const ogf_sample *sample) {
  if (learner->options.method == OGF_METHOD_D) return ogf_learner_output(learner, sample->features);
  double mean[OGF_FILTER_MAX_ORDER];
  ogf_moments_mean(sample->moments, &learner->state.mixes, learner->options.order, mean);
  return ogf_learner_output(learner, mean);
}

static double fit_loss(const ogf_learner *learner, const double *features, double value) {
  double z = ogf_dot(features, learner->state.coefficients, learner->options.order);
  if (learner->options.loss == OGF_LOSS_SQUARED) return (z - value) * (z - value) / 2;
  return (z > 0 ? z : 0) + ogf_log(1 + ogf_exp(-fabs(z))) - value * z;
}

double ogf_learner_loss(const ogf_learner *learner, const ogf_sample *sample) {
  const ogf_filter_options *options = &learner->options;
  const double *h = learner->state.coefficients;
  size_t order = options->order;
  double penalty = options->update == OGF_UPDATE_RLS ? 0 : options->regularization * ogf_dot(h, h, order);
  if (options->method == OGF_METHOD_D) return fit_loss(learner, sample->features, sample->value) + penalty;
  double mean[OGF_FILTER_MAX_ORDER], spread[OGF_FILTER_MAX_ORDER];
  double room[OGF_TRIANGLE(OGF_FILTER_MAX_ORDER)];
  ogf_moments_mean(sample->moments, &learner->state.mixes, order, mean);
  ogf_covariance covariance = ogf_moments_covariance(sample->moments, &learner->state.mixes, order, room);
  ogf_multiply_symmetric(covariance.triangle, h, order, spread);
  return fit_loss(learner, mean, sample->value) +
         variance_weight(learner) * covariance.factor * ogf_dot(spread, h, order) / 2 + penalty;
}

/* One projected gradient step on a mix. Returns false if the step is not finite. */
static bool move_mix(const ogf_learner *learner, const ogf_slopes *slopes, double value, double *mix,
                     double *squared_gradients) {
  double error = to_prediction(learner, slopes->mean) - value;
  double gradient[OGF_RULE_COUNT], centre = 0;
  for (size_t i = 0; i < OGF_RULE_COUNT; i++) {
    gradient[i] = error * slopes->mean_slope[i] + variance_weight(learner) * slopes->variance_slope[i] / 2;
    centre += gradient[i] / OGF_RULE_COUNT;
  }
  /* The projection undoes any part that all entries share, so that part must not shrink the RLS step. */
  for (size_t i = 0; i < OGF_RULE_COUNT; i++) gradient[i] -= centre;
  double step = learner->options.step_size;
  if (learner->options.update == OGF_UPDATE_RLS) {
    *squared_gradients += ogf_dot(gradient, gradient, OGF_RULE_COUNT);
    step = *squared_gradients > 0 ? MIX_STEP / sqrt(*squared_gradients) : 0;
  }
  ogf_add_scaled(mix, -step, gradient, OGF_RULE_COUNT);
  bool finite = isfinite(ogf_dot(mix, mix, OGF_RULE_COUNT) + *squared_gradients);
  ogf_project_to_simplex(mix, OGF_RULE_COUNT);
  return finite;
}

/* The alternation goes on from the new h: m moves, then n. */
static bool adapt(ogf_learner *learner, const ogf_sample *sample) {
  ogf_learned *state = &learner->state;
  ogf_filtered_moments filtered;
  ogf_moments_filter(sample->moments, state->coefficients, learner->options.order, &filtered);
  ogf_slopes slopes = ogf_rule_slopes(&filtered, &state->mixes);
  if (!move_mix(learner, &slopes, sample->value, state->mixes.rules, &state->tallies.squared_rule_gradients))
    return false;
  if (learner->options.method != OGF_METHOD_ADA) return true;
  slopes = ogf_weight_slopes(&filtered, &state->mixes);
  return move_mix(learner, &slopes, sample->value, state->mixes.weights,
                  &state->tallies.squared_weight_gradients);
}

bool ogf_learner_is_bounded(const ogf_learner *learner) {
  return ogf_all_within(learner->state.coefficients, learner->options.order, learner->coefficient_limit);
}

ogf_status ogf_learner_step(ogf_learner *learner, const ogf_sample *sample, double *prediction) {
  const ogf_filter_options *options = &learner->options;
  bool sound = ogf_step(learner, ogf_step_kind_of(options), sample, prediction) && isfinite(*prediction) &&
               ogf_learner_is_bounded(learner);
  if (sound && options->update != OGF_UPDATE_NONE && ogf_mixes_rules(options)) sound = adapt(learner, sample);
  return sound ? OGF_OK : OGF_DIVERGED;
}
