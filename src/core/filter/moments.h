/* The stochastic losses without a pass over the nodes.
 *
 * Node i has the probability p_i = Σ_a m_a · scale_a · P_ia and the weight w_i = ω Σ_b n_b W_ib. The mean and
 * covariance of the features aᵀS are then polynomials in m and n, whose coefficients are sums over the nodes:
 *
 *   second[k ≥ l][a ≥ a'][b ≥ b'] = Σ_i S_ik S_il · P_ia P_ia' · W_ib W_ib'
 *   first[k][a][b]                = Σ_i S_ik · P_ia · W_ib
 *
 * The last rule is always the uniform one, P = 1, so `second` also holds the terms that are linear in p.
 * The sums for a lower order are a prefix of each array, so learners of several orders can share them. */
#ifndef OGF_MOMENTS_H
#define OGF_MOMENTS_H

#include "../learning/least_squares.h"
#include "../ogf/filter.h"

#define OGF_MAX_PAIRS OGF_TRIANGLE(OGF_RULE_COUNT)

typedef struct {
  uint32_t rules, weights; /* The columns of P and of W. */
} ogf_dictionary_shape;

/* One node's rows of P and W, multiplied out once for all its signals. */
typedef struct {
  size_t first_count, second_count;
  double first[OGF_RULE_COUNT * OGF_RULE_COUNT];
  double second[OGF_MAX_PAIRS * OGF_MAX_PAIRS];
} ogf_node_terms;

/* The doubles in one signal's sums: `second`, then `first`. */
static inline size_t ogf_moments_second_length(ogf_dictionary_shape shape, size_t order) {
  return OGF_TRIANGLE(order) * OGF_TRIANGLE(shape.rules) * OGF_TRIANGLE(shape.weights);
}

static inline size_t ogf_moments_length(ogf_dictionary_shape shape, size_t order) {
  return ogf_moments_second_length(shape, order) + order * shape.rules * shape.weights;
}

void ogf_node_terms_init(ogf_node_terms *terms, ogf_dictionary_shape shape, const double *scores,
                         const double *weights);

/* Adds a node's row of the stack with `sign` 1, or takes it out with −1. */
void ogf_moments_add(double *sums, size_t order, const ogf_node_terms *terms, const double *shifts,
                     double sign);

/* A view of one signal's sums, valid until the graph changes.
 * With no rules, `first` and `second` are the mean and covariance themselves. */
typedef struct {
  ogf_dictionary_shape shape;
  const double *first, *second;
  double rule_scales[OGF_RULE_COUNT];
  double weight_scale; /* ω */
} ogf_moments;

typedef struct {
  double rules[OGF_RULE_COUNT];   /* m, by column of P. */
  double weights[OGF_RULE_COUNT]; /* n, by column of W. */
} ogf_mixes;

/* Sᵀ(w ∘ p): `order` numbers. */
void ogf_moments_mean(const ogf_moments *moments, const ogf_mixes *mixes, size_t order, double *mean);

/* SᵀΣS: its lower triangle, row by row. */
void ogf_moments_covariance(const ogf_moments *moments, const ogf_mixes *mixes, size_t order,
                            double *covariance);

/* The sums with a filter h applied, which leaves the output's mean and variance as polynomials in m and n. */
typedef struct {
  const ogf_moments *moments;
  ogf_node_terms terms;
} ogf_filtered_moments;

void ogf_moments_filter(const ogf_moments *moments, const double *coefficients, size_t order,
                        ogf_filtered_moments *filtered);

/* The output's mean, and the derivatives of its mean and variance by one mix. */
typedef struct {
  double mean;
  double mean_slope[OGF_RULE_COUNT];
  double variance_slope[OGF_RULE_COUNT];
} ogf_slopes;

ogf_slopes ogf_rule_slopes(const ogf_filtered_moments *filtered, const ogf_mixes *mixes);
ogf_slopes ogf_weight_slopes(const ogf_filtered_moments *filtered, const ogf_mixes *mixes);

#endif
