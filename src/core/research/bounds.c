#include "bounds.h"

#include <string.h>

#include "../base/memory.h"
#include "../filter/options.h"

enum { POWER_STEPS = 50 };

static void raise_to(double *largest, double value) {
  if (value > *largest) *largest = value;
}

static double norm(const double *vector, size_t length) {
  return sqrt(ogf_dot(vector, vector, length));
}

static double distance(const double *a, const double *b, size_t length) {
  double sum = 0;
  for (size_t k = 0; k < length; k++) sum += (a[k] - b[k]) * (a[k] - b[k]);
  return sqrt(sum);
}

ogf_status ogf_gauge_init(ogf_gauge *gauge, const ogf_history *history, double weight_scale) {
  size_t nodes = (size_t)history->start->node_count + history->count;
  gauge->probabilities = ogf_allocate(nodes, sizeof(double));
  gauge->weights = ogf_allocate(nodes, sizeof(double));
  if (!gauge->probabilities || !gauge->weights) return OGF_OUT_OF_MEMORY;
  /* Repeated edges add up, so the attachment vector is written out. */
  double *a = gauge->weights;
  for (uint32_t t = 0; t < history->count; t++) {
    ogf_attachment edges = ogf_history_edges(history, t);
    double count = 0;
    for (uint32_t e = 0; e < edges.count; e++) a[edges.nodes[e]] += edges.weights[e] * weight_scale;
    for (uint32_t e = 0; e < edges.count; e++) {
      raise_to(&gauge->found->largest_weight, fabs(a[edges.nodes[e]]));
      count += a[edges.nodes[e]] != 0;
      a[edges.nodes[e]] = 0;
    }
    raise_to(&gauge->found->most_edges, count);
  }
  return OGF_OK;
}

void ogf_gauge_free(ogf_gauge *gauge) {
  free(gauge->probabilities);
  free(gauge->weights);
}

/* Power iteration. PᵀP has no negative entry, so a positive start cannot miss its leading eigenvector. */
static double largest_eigenvalue(double gram[OGF_RULE_COUNT][OGF_RULE_COUNT]) {
  double vector[OGF_RULE_COUNT], product[OGF_RULE_COUNT], length = 1;
  for (size_t a = 0; a < OGF_RULE_COUNT; a++) vector[a] = 1;
  for (int step = 0; step < POWER_STEPS && length > 0; step++) {
    for (size_t a = 0; a < OGF_RULE_COUNT; a++)
      product[a] = ogf_dot(gram[a], vector, OGF_RULE_COUNT) / length;
    memcpy(vector, product, sizeof vector);
    length = norm(vector, OGF_RULE_COUNT);
  }
  return length;
}

static void measure_dictionary(ogf_rule_sums *sums, const ogf_stream *stream, const ogf_moments *moments) {
  double gram[OGF_RULE_COUNT][OGF_RULE_COUNT] = {{0}}, largest_row = 0;
  for (uint32_t node = 0; node < stream->graph.node_count; node++) {
    double row[OGF_RULE_COUNT], weights[OGF_RULE_COUNT];
    ogf_rules_node(&stream->rules, node, row, weights);
    for (size_t a = 0; a < OGF_RULE_COUNT; a++) row[a] *= moments->rule_scales[a];
    for (size_t a = 0; a < OGF_RULE_COUNT; a++) ogf_add_scaled(gram[a], row[a], row, OGF_RULE_COUNT);
    raise_to(&largest_row, norm(row, OGF_RULE_COUNT));
  }
  for (size_t a = 0; a < OGF_RULE_COUNT; a++) sums->dictionary_energy += gram[a][a];
  sums->dictionary_spectrum += largest_eigenvalue(gram);
  sums->largest_row += largest_row;
}

static void measure_rule(ogf_gauge *gauge, const ogf_stream *stream, uint32_t signal,
                         const ogf_learner *learner) {
  ogf_rules_attachment(&stream->rules, &learner->state.mixes, gauge->probabilities, gauge->weights);
  double output_energy = 0, energy = 0, variance = 0;
  for (uint32_t node = 0; node < stream->graph.node_count; node++) {
    double p = gauge->probabilities[node];
    double output = ogf_learner_output(learner, ogf_stack_row(&stream->stack, node, signal));
    output_energy += output * output;
    energy += p * p;
    raise_to(&variance, p * (1 - p));
    raise_to(&gauge->found->largest_weight, fabs(gauge->weights[node]));
  }
  raise_to(&gauge->found->output_norm, sqrt(output_energy));
  gauge->sums.probability_energy += energy;
  gauge->sums.attachment_gap += sqrt(energy + gauge->found->most_edges);
  gauge->sums.largest_variance += variance;
}

static void measure_learner(ogf_regret *found, const ogf_sample *sample, const ogf_learner *learner) {
  raise_to(&found->residual, fabs(ogf_learner_output(learner, sample->features) - sample->value));
  raise_to(&found->filter_norm, norm(learner->state.coefficients, learner->options.order));
}

void ogf_gauge_measure(ogf_gauge *gauge, const ogf_stream *stream, uint32_t signal, const ogf_sample *sample,
                       const ogf_learner *learner, const ogf_learner *twin) {
  ogf_regret *found = gauge->found;
  size_t order = learner->options.order;
  gauge->samples++;
  raise_to(&found->feature_norm, norm(sample->features, order));
  measure_learner(found, sample, learner);
  if (learner->options.method == OGF_METHOD_D) return;
  measure_learner(found, sample, twin);
  found->filter_distance += distance(learner->state.coefficients, twin->state.coefficients, order);
  measure_rule(gauge, stream, signal, learner);
  if (ogf_mixes_rules(&learner->options)) measure_dictionary(&gauge->sums, stream, sample->moments);
}

void ogf_gauge_finish(const ogf_gauge *gauge, const ogf_learner *learner, bool twin_diverged) {
  const ogf_filter_options *options = &learner->options;
  const ogf_rule_sums *sums = &gauge->sums;
  ogf_regret *found = gauge->found;
  double T = gauge->samples, eta = options->step_size, R = found->residual, M = found->most_edges;
  double mu = options->update == OGF_UPDATE_RLS ? 0 : options->regularization;
  double L = found->lipschitz = R * found->feature_norm + 2 * mu * found->filter_norm;
  found->filter_distance /= T;
  found->deterministic_bound = found->stochastic_bound = found->uniform_bound = found->adaptive_bound = NAN;
  if (options->update != OGF_UPDATE_GRADIENT || eta == 0 || twin_diverged) return;

  /* The paper prints ‖h*‖, which is this for a start from 0. */
  double journey = distance(found->batch_coefficients, learner->prior.coefficients, options->order);
  double descent = journey * journey / (2 * eta * T) + eta * L * L / 2;
  if (options->method == OGF_METHOD_D) {
    found->deterministic_bound = descent;
    return;
  }
  double wY = found->largest_weight * found->output_norm, shared = L * found->filter_distance + descent;
  found->stochastic_bound =
      wY * wY * (M + (sums->probability_energy + options->variance_weight * sums->largest_variance) / T) +
      2 * R * wY * sums->attachment_gap / T + shared;
  if (ogf_mixes_rules(options))
    found->adaptive_bound =
        wY * wY * (M + (sums->dictionary_energy + options->variance_weight * sums->largest_row) / T) +
        R * wY * (M + 1 + sums->dictionary_spectrum / T) + shared;
  else if (options->rule == OGF_RULE_UNIFORM)
    found->uniform_bound = wY * wY * M + R * wY * (M + 1) + shared;
}
