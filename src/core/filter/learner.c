#include "learner.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "../base/elementary.h"
#include "../base/simd.h"
#include "options.h"

/* Gradient steps that have multiplied the coefficients by this much are running away. */
static const double RUNAWAY = 1e12;
/* The logistic loss never curves more than this, so ⅛ of the variance bounds what the variance costs. */
static const double LOGISTIC_CURVATURE = 0.25;
/* Keeps one confident mistake from throwing a Newton step far. */
static const double LEAST_CURVATURE = 0.02;
/* Floors under the RLS ridge, for when the first features happen to be tiny: shares of a feature's energy on
 * the starting graph or, where it had none, of the targets' energy. */
static const double STARTING_SHARE = 1e-2, TARGET_SHARE = 1e-4;
static const double LEAST_RELATIVE_RIDGE = 1e-12;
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

static bool is_logistic(const ogf_learner *learner) {
  return learner->options.loss == OGF_LOSS_LOGISTIC;
}

static double linear_output(const ogf_learner *learner, const double *features) {
  return ogf_dot(features, learner->state.coefficients, learner->options.order);
}

/* Under both losses, the loss's derivative by the linear output is this minus the value. */
static double to_prediction(const ogf_learner *learner, double linear) {
  return is_logistic(learner) ? ogf_sigmoid(linear) : linear;
}

static double variance_weight(const ogf_learner *learner) {
  return learner->options.variance_weight * (is_logistic(learner) ? LOGISTIC_CURVATURE : 1);
}

/* product = V h, for a symmetric V stored as its lower triangle. */
static void multiply_symmetric(const double *triangle, const double *h, size_t order, double *product) {
  for (size_t k = 0; k < order; triangle += ++k) {
    product[k] = ogf_dot(triangle, h, k + 1);
    ogf_add_scaled(product, h[k], triangle, k);
  }
}

double ogf_learner_output(const ogf_learner *learner, const double *features) {
  return to_prediction(learner, linear_output(learner, features));
}

double ogf_learner_predict(const ogf_learner *learner, const ogf_sample *sample) {
  if (learner->options.method == OGF_METHOD_D) return ogf_learner_output(learner, sample->features);
  double mean[OGF_FILTER_MAX_ORDER];
  ogf_moments_mean(sample->moments, &learner->state.mixes, learner->options.order, mean);
  return ogf_learner_output(learner, mean);
}

static double fit_loss(const ogf_learner *learner, const double *features, double value) {
  double z = linear_output(learner, features);
  if (!is_logistic(learner)) return (z - value) * (z - value) / 2;
  return (z > 0 ? z : 0) + ogf_log(1 + ogf_exp(-fabs(z))) - value * z;
}

double ogf_learner_loss(const ogf_learner *learner, const ogf_sample *sample) {
  const ogf_filter_options *options = &learner->options;
  const double *h = learner->state.coefficients;
  size_t order = options->order;
  double penalty = options->update == OGF_UPDATE_RLS ? 0 : options->regularization * ogf_dot(h, h, order);
  if (options->method == OGF_METHOD_D) return fit_loss(learner, sample->features, sample->value) + penalty;
  double mean[OGF_FILTER_MAX_ORDER], spread[OGF_FILTER_MAX_ORDER];
  double covariance[OGF_TRIANGLE(OGF_FILTER_MAX_ORDER)];
  ogf_moments_mean(sample->moments, &learner->state.mixes, order, mean);
  ogf_moments_covariance(sample->moments, &learner->state.mixes, order, covariance);
  multiply_symmetric(covariance, h, order, spread);
  return fit_loss(learner, mean, sample->value) + variance_weight(learner) * ogf_dot(spread, h, order) / 2 +
         penalty;
}

/* h ← Π(h − η (error · f + V h + 2μ h)). `covariance` is V, or NULL. */
static void descend(ogf_learner *learner, const double *features, const double *covariance, double error) {
  const ogf_filter_options *options = &learner->options;
  double *h = learner->state.coefficients;
  size_t order = options->order;
  double spread[OGF_FILTER_MAX_ORDER];
  if (covariance) multiply_symmetric(covariance, h, order, spread);
  double keep = 1 - 2 * options->step_size * options->regularization, pull = options->step_size * error;
  for (size_t k = 0; k < order; k++) h[k] = keep * h[k] - pull * features[k];
  if (covariance) ogf_add_scaled(h, -options->step_size * variance_weight(learner), spread, order);
  if (options->radius == DBL_MAX) return;
  double norm = sqrt(ogf_dot(h, h, order));
  if (norm <= options->radius || !isfinite(norm)) return;
  for (size_t k = 0; k < order; k++) h[k] *= options->radius / norm;
}

/* Adds the loss to the least-squares sums: exactly if it is squared, and by its Newton expansion if not. */
static void accumulate(ogf_learner *learner, const double *features, const double *covariance, double value) {
  ogf_learned *state = &learner->state;
  size_t order = learner->options.order;
  double linear = linear_output(learner, features), prediction = to_prediction(learner, linear);
  double error = prediction - value, weight = 1, target = value;
  if (is_logistic(learner)) {
    weight = ogf_clamp(prediction * (1 - prediction), LEAST_CURVATURE, 1);
    target = linear - error / weight;
    value -= 0.5;
  }
  ogf_sums_add(state->sums, order, features, target, weight);
  if (covariance) ogf_add_scaled(state->sums, variance_weight(learner), covariance, OGF_TRIANGLE(order));
  state->tallies.samples++;
  state->tallies.squared_errors += error * error;
  state->tallies.squared_targets += value * value;
}

/* The prior counts for about one sample a tap, times the share of the targets that the filter has failed to
 * predict. So noisy streams are held back, exact ones are fitted exactly, and no unit enters. */
static void solve(ogf_learner *learner) {
  ogf_learned *state = &learner->state;
  const ogf_tallies *tallies = &state->tallies;
  size_t order = learner->options.order;
  double noise = tallies->squared_errors < tallies->squared_targets
                     ? tallies->squared_errors / tallies->squared_targets
                     : 1;
  double per_sample = 1 / tallies->samples;
  double ridge[OGF_FILTER_MAX_ORDER], scratch[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
  for (size_t k = 0; k < order; k++) {
    double energy = learner->prior.feature_energy[k];
    ridge[k] =
        noise * (energy > 0 ? STARTING_SHARE * energy : TARGET_SHARE * tallies->squared_targets * per_sample);
  }
  ogf_sums_solve(state->sums, order, learner->prior.coefficients, ridge,
                 noise * per_sample + LEAST_RELATIVE_RIDGE, state->coefficients, scratch);
}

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

ogf_status ogf_learner_step(ogf_learner *learner, const ogf_sample *sample, double *prediction) {
  const ogf_filter_options *options = &learner->options;
  size_t order = options->order;
  double mean[OGF_FILTER_MAX_ORDER], expected_covariance[OGF_TRIANGLE(OGF_FILTER_MAX_ORDER)];
  const double *features = sample->features, *covariance = NULL;
  if (options->method != OGF_METHOD_D) {
    ogf_moments_mean(sample->moments, &learner->state.mixes, order, mean);
    ogf_moments_covariance(sample->moments, &learner->state.mixes, order, expected_covariance);
    features = mean;
    covariance = expected_covariance;
  }
  double predicted = *prediction = ogf_learner_output(learner, features);
  bool sound = isfinite(predicted), corrects = options->method == OGF_METHOD_PC;

  if (options->update == OGF_UPDATE_GRADIENT) {
    descend(learner, features, covariance, predicted - sample->value);
    if (corrects)
      descend(learner, sample->features, NULL, ogf_learner_output(learner, sample->features) - sample->value);
  } else if (options->update == OGF_UPDATE_RLS) {
    if (options->forgetting < 1) forget(learner);
    accumulate(learner, features, covariance, sample->value);
    if (corrects) accumulate(learner, sample->features, NULL, sample->value);
    solve(learner);
    sound &= isfinite(learner->state.tallies.squared_errors) != 0;
  }
  for (size_t k = 0; k < order; k++)
    sound &= fabs(learner->state.coefficients[k]) <= learner->coefficient_limit;
  if (sound && options->update != OGF_UPDATE_NONE && ogf_mixes_rules(options)) sound = adapt(learner, sample);
  return sound ? OGF_OK : OGF_DIVERGED;
}
