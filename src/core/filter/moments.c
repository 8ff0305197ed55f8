#include "moments.h"

#include "../base/simd.h"

/* products[i ≥ j] = v_i v_j, times `off_diagonal` where i > j. With 2, they are the terms of (Σ v)². */
static void pair_products(const double *v, size_t count, double off_diagonal, double *products) {
  for (size_t i = 0; i < count; i++) {
    for (size_t j = 0; j < i; j++) *products++ = off_diagonal * v[i] * v[j];
    *products++ = v[i] * v[i];
  }
}

static size_t pair_index(size_t i, size_t j) {
  return i > j ? OGF_TRIANGLE(i) + j : OGF_TRIANGLE(j) + i;
}

static size_t outer_product(const double *a, size_t a_count, const double *b, size_t b_count,
                            double *product) {
  for (size_t i = 0; i < a_count; i++)
    for (size_t j = 0; j < b_count; j++) *product++ = a[i] * b[j];
  return a_count * b_count;
}

void ogf_node_terms_init(ogf_node_terms *terms, ogf_dictionary_shape shape, const double *scores,
                         const double *weights) {
  double score_pairs[OGF_MAX_PAIRS] = {0}, weight_pairs[OGF_MAX_PAIRS] = {0};
  pair_products(scores, shape.rules, 1, score_pairs);
  pair_products(weights, shape.weights, 1, weight_pairs);
  terms->first_count = outer_product(scores, shape.rules, weights, shape.weights, terms->first);
  terms->second_count = outer_product(score_pairs, OGF_TRIANGLE(shape.rules), weight_pairs,
                                      OGF_TRIANGLE(shape.weights), terms->second);
}

void ogf_moments_add(double *sums, size_t order, const ogf_node_terms *terms, const double *shifts,
                     double sign) {
  size_t first_count = terms->first_count, second_count = terms->second_count;
  for (size_t k = 0; k < order; k++)
    for (size_t l = 0; l <= k; l++, sums += second_count)
      ogf_add_scaled(sums, sign * shifts[k] * shifts[l], terms->second, second_count);
  for (size_t k = 0; k < order; k++, sums += first_count)
    ogf_add_scaled(sums, sign * shifts[k], terms->first, first_count);
}

/* The mixes in the units of P and W, so that p_i = P_i · rules and w_i = W_i · weights. */
static ogf_mixes scaled_mixes(const ogf_moments *moments, const ogf_mixes *mixes) {
  ogf_mixes scaled;
  for (size_t i = 0; i < OGF_RULE_COUNT; i++) {
    scaled.rules[i] = mixes->rules[i] * moments->rule_scales[i];
    scaled.weights[i] = mixes->weights[i] * moments->weight_scale;
  }
  return scaled;
}

/* The coefficients of p − p² on the pairs of P's columns. */
static void bernoulli_terms(const double *rules, size_t count, double *terms) {
  pair_products(rules, count, 2, terms);
  for (size_t i = 0; i < OGF_TRIANGLE(count); i++) terms[i] = -terms[i];
  for (size_t a = 0; a < count; a++) terms[pair_index(count - 1, a)] += rules[a];
}

/* A single rule is the uniform one, with one weight for all: each sum needs only a factor. */
void ogf_moments_mean(const ogf_moments *moments, const ogf_mixes *mixes, size_t order, double *mean) {
  ogf_dictionary_shape shape = moments->shape;
  if (shape.rules <= 1) {
    double factor = shape.rules ? moments->rule_scales[0] * moments->weight_scale : 1;
    for (size_t k = 0; k < order; k++) mean[k] = factor * moments->first[k];
    return;
  }
  ogf_mixes scaled = scaled_mixes(moments, mixes);
  double terms[OGF_RULE_COUNT * OGF_RULE_COUNT];
  size_t count = outer_product(scaled.rules, shape.rules, scaled.weights, shape.weights, terms);
  for (size_t k = 0; k < order; k++) mean[k] = ogf_dot(moments->first + k * count, terms, count);
}

void ogf_moments_covariance(const ogf_moments *moments, const ogf_mixes *mixes, size_t order,
                            double *covariance) {
  ogf_dictionary_shape shape = moments->shape;
  if (shape.rules <= 1) {
    double p = moments->rule_scales[0], w = moments->weight_scale;
    double factor = shape.rules ? w * w * p * (1 - p) : 1;
    for (size_t i = 0; i < OGF_TRIANGLE(order); i++) covariance[i] = factor * moments->second[i];
    return;
  }
  ogf_mixes scaled = scaled_mixes(moments, mixes);
  double rule_terms[OGF_MAX_PAIRS] = {0}, weight_terms[OGF_MAX_PAIRS] = {0};
  double terms[OGF_MAX_PAIRS * OGF_MAX_PAIRS];
  bernoulli_terms(scaled.rules, shape.rules, rule_terms);
  pair_products(scaled.weights, shape.weights, 2, weight_terms);
  size_t count =
      outer_product(rule_terms, OGF_TRIANGLE(shape.rules), weight_terms, OGF_TRIANGLE(shape.weights), terms);
  for (size_t i = 0; i < OGF_TRIANGLE(order); i++)
    covariance[i] = ogf_dot(moments->second + i * count, terms, count);
}

void ogf_moments_filter(const ogf_moments *moments, const double *coefficients, size_t order,
                        ogf_filtered_moments *filtered) {
  size_t first_count = (size_t)moments->shape.rules * moments->shape.weights;
  size_t second_count = ogf_moments_second_length(moments->shape, 1);
  *filtered = (ogf_filtered_moments){moments, {.first_count = first_count, .second_count = second_count}};
  const double *second = moments->second;
  for (size_t k = 0; k < order; k++) {
    ogf_add_scaled(filtered->terms.first, coefficients[k], moments->first + k * first_count, first_count);
    for (size_t l = 0; l <= k; l++, second += second_count)
      ogf_add_scaled(filtered->terms.second, (l < k ? 2 : 1) * coefficients[k] * coefficients[l], second,
                     second_count);
  }
}

ogf_slopes ogf_rule_slopes(const ogf_filtered_moments *filtered, const ogf_mixes *mixes) {
  const ogf_moments *moments = filtered->moments;
  size_t rules = moments->shape.rules, weights = moments->shape.weights, pairs = OGF_TRIANGLE(weights);
  ogf_mixes scaled = scaled_mixes(moments, mixes);
  double weight_terms[OGF_MAX_PAIRS] = {0}, by_rules[OGF_MAX_PAIRS] = {0};
  pair_products(scaled.weights, weights, 2, weight_terms);
  for (size_t i = 0; i < OGF_TRIANGLE(rules); i++)
    by_rules[i] = ogf_dot(filtered->terms.second + i * pairs, weight_terms, pairs);

  ogf_slopes slopes = {0};
  for (size_t a = 0; a < rules; a++) {
    double variance = by_rules[pair_index(rules - 1, a)];
    for (size_t other = 0; other < rules; other++)
      variance -= 2 * scaled.rules[other] * by_rules[pair_index(a, other)];
    slopes.variance_slope[a] = moments->rule_scales[a] * variance;
    slopes.mean_slope[a] =
        moments->rule_scales[a] * ogf_dot(filtered->terms.first + a * weights, scaled.weights, weights);
    slopes.mean += mixes->rules[a] * slopes.mean_slope[a];
  }
  return slopes;
}

ogf_slopes ogf_weight_slopes(const ogf_filtered_moments *filtered, const ogf_mixes *mixes) {
  const ogf_moments *moments = filtered->moments;
  size_t rules = moments->shape.rules, weights = moments->shape.weights, pairs = OGF_TRIANGLE(weights);
  ogf_mixes scaled = scaled_mixes(moments, mixes);
  double rule_terms[OGF_MAX_PAIRS] = {0}, by_weights[OGF_MAX_PAIRS] = {0};
  bernoulli_terms(scaled.rules, rules, rule_terms);
  for (size_t i = 0; i < OGF_TRIANGLE(rules); i++)
    ogf_add_scaled(by_weights, rule_terms[i], filtered->terms.second + i * pairs, pairs);

  ogf_slopes slopes = {0};
  for (size_t a = 0; a < rules; a++)
    ogf_add_scaled(slopes.mean_slope, moments->weight_scale * scaled.rules[a],
                   filtered->terms.first + a * weights, weights);
  for (size_t b = 0; b < weights; b++) {
    double variance = 0;
    for (size_t other = 0; other < weights; other++)
      variance += 2 * scaled.weights[other] * by_weights[pair_index(b, other)];
    slopes.variance_slope[b] = moments->weight_scale * variance;
    slopes.mean += mixes->weights[b] * slopes.mean_slope[b];
  }
  return slopes;
}
