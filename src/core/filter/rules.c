#include "rules.h"

#include <string.h>

#include "../base/memory.h"
#include "../base/random.h"
#include "../graph/centrality.h"
#include "options.h"

/* Taking rows out of a sum that then shrinks by this much has cost it too many digits. */
static const double CANCELLATION = 1e-4;

void ogf_rules_init(ogf_rules *rules, const ogf_filter_options *options, const ogf_graph *graph,
                    const ogf_stack *stack, double weight_scale) {
  rules->options = options;
  rules->graph = graph;
  rules->stack = stack;
  rules->shape.rules = ogf_mixes_rules(options) ? OGF_RULE_COUNT : 1 + (options->rule != OGF_RULE_UNIFORM);
  rules->shape.weights = options->method == OGF_METHOD_ADA ? OGF_RULE_COUNT : 1;
  rules->length = ogf_moments_length(rules->shape, options->order);
  rules->eager = options->method != OGF_METHOD_D || options->undirected || rules->shape.rules > 1;
  rules->fixed_weight = options->expected_weight * weight_scale;
}

void ogf_rules_free(ogf_rules *rules) {
  free(rules->ranking.scores);
  free(rules->sums);
  ogf_median_free(&rules->median);
}

/* Before the first arrival, the starting nodes stand in for arrivals. */
static double expected_edges(const ogf_rules *rules) {
  const ogf_graph *graph = rules->graph;
  if (rules->options->expected_edges > 0) return rules->options->expected_edges;
  uint32_t arrivals = graph->node_count - graph->starting_nodes;
  if (arrivals) return (double)(graph->edge_count - graph->starting_edges) / arrivals;
  return graph->node_count ? (double)graph->edge_count / graph->node_count : 0;
}

void ogf_rules_node(const ogf_rules *rules, uint32_t node, double *scores, double *weights) {
  size_t columns = rules->shape.rules - 1;
  for (size_t a = 0; a < columns; a++)
    scores[a] = node < rules->ranking.node_count ? rules->ranking.scores[node * columns + a] : 1;
  scores[columns] = weights[0] = 1;
  if (rules->shape.weights == 1) return;
  uint64_t random = ogf_mix(ogf_mix(rules->options->seed) + node);
  for (size_t b = 0; b < rules->shape.weights; b++) weights[b] = ogf_random_unit(&random);
}

/* Adds a node to the moments of the signals first … end − 1, or takes it out. */
static void count_node(ogf_rules *rules, uint32_t node, uint32_t first, uint32_t end, double sign) {
  size_t order = rules->stack->order;
  ogf_node_terms terms;
  bool plain = rules->shape.rules == 1;
  if (!plain) {
    double scores[OGF_RULE_COUNT], weights[OGF_RULE_COUNT];
    ogf_rules_node(rules, node, scores, weights);
    ogf_node_terms_init(&terms, rules->shape, scores, weights);
  }
  for (uint32_t signal = first; signal < end; signal++) {
    double *sums = rules->sums + signal * rules->length;
    const double *shifts = ogf_stack_row(rules->stack, node, signal);
    if (plain)
      ogf_sums_add(sums, order, shifts, 1, sign);
    else
      ogf_moments_add(sums, order, &terms, shifts, sign);
  }
}

/* A signal at a time, so that its sums stay in the cache. */
static void recount_signal(ogf_rules *rules, uint32_t signal) {
  memset(rules->sums + signal * rules->length, 0, rules->length * sizeof(double));
  for (uint32_t node = 0; node < rules->counted_nodes; node++) count_node(rules, node, signal, signal + 1, 1);
}

void ogf_ranking_find_peaks(ogf_ranking *ranking, size_t columns) {
  memset(ranking->peaks, 0, sizeof ranking->peaks);
  for (size_t node = 0; node < ranking->node_count; node++)
    for (size_t a = 0; a < columns; a++)
      if (ranking->scores[node * columns + a] > ranking->peaks[a])
        ranking->peaks[a] = ranking->scores[node * columns + a];
}

static ogf_status refresh(ogf_rules *rules) {
  const ogf_filter_options *options = rules->options;
  uint32_t count = rules->graph->node_count, columns = rules->shape.rules - 1;
  double *scores = ogf_allocate(count, columns * sizeof *scores);
  if (!scores) return OGF_OUT_OF_MEMORY;
  ogf_status status = ogf_centralities(rules->graph, ogf_mixes_rules(options) ? 0 : options->rule, columns,
                                       options->pivots, options->seed, scores);
  if (status) {
    free(scores);
    return status;
  }
  /* No share may pass the one that makes a probability 1. */
  double edges = expected_edges(rules);
  for (size_t i = 0; i < (size_t)count * columns; i++)
    scores[i] = count * (scores[i] * edges > 1 ? 1 / edges : scores[i]);
  if (rules->ranking.scores != rules->kept_scores) free(rules->ranking.scores);
  rules->ranking = (ogf_ranking){.node_count = count, .scores = scores};
  ogf_ranking_find_peaks(&rules->ranking, columns);
  rules->counted_nodes = count;
  for (uint32_t signal = 0; signal < rules->stack->signal_count; signal++) recount_signal(rules, signal);
  return OGF_OK;
}

static ogf_status count_edges(ogf_rules *rules) {
  const ogf_graph *graph = rules->graph;
  if (rules->fixed_weight > 0) return OGF_OK;
  if (rules->shape.weights > 1) {
    for (uint32_t e = rules->counted_edges; e < graph->edge_count; e++)
      if (fabs(graph->weights[e]) > rules->largest_weight) rules->largest_weight = fabs(graph->weights[e]);
  } else {
    if (!ogf_median_reserve(&rules->median, graph->edge_count)) return OGF_OUT_OF_MEMORY;
    for (uint32_t e = rules->counted_edges; e < graph->edge_count; e++)
      ogf_median_add(&rules->median, graph->weights[e]);
  }
  rules->counted_edges = graph->edge_count;
  return OGF_OK;
}

ogf_status ogf_rules_recount_edges(ogf_rules *rules) {
  ogf_median_clear(&rules->median);
  rules->largest_weight = rules->counted_edges = 0;
  return count_edges(rules);
}

bool ogf_rules_refresh_is_due(const ogf_rules *rules) {
  uint32_t ranked = rules->ranking.node_count, unranked = rules->graph->node_count - ranked;
  return rules->shape.rules > 1 && unranked && unranked >= rules->options->refresh_growth * ranked;
}

ogf_status ogf_rules_update(ogf_rules *rules) {
  uint32_t count = rules->graph->node_count, signals = rules->stack->signal_count;
  if (!rules->sums) rules->sums = ogf_allocate(signals, rules->length * sizeof(double));
  if (!rules->sums || count_edges(rules)) return OGF_OUT_OF_MEMORY;
  if (ogf_rules_refresh_is_due(rules)) return refresh(rules);
  for (; rules->counted_nodes < count; rules->counted_nodes++)
    count_node(rules, rules->counted_nodes, 0, signals, 1);
  return OGF_OK;
}

/* Σ S_ik² under the uniform rule and the last weight column. */
static double energy(const ogf_rules *rules, uint32_t signal, size_t k) {
  return rules->sums[signal * rules->length + ogf_moments_second_length(rules->shape, k + 1) - 1];
}

static void count_around(ogf_rules *rules, const ogf_neighbourhood *around, uint32_t signal, double sign) {
  for (uint32_t i = 0; i < around->within[rules->stack->order - 1]; i++)
    if (around->nodes[i] < rules->counted_nodes)
      count_node(rules, around->nodes[i], signal, signal + 1, sign);
}

bool ogf_rules_repair(ogf_rules *rules, ogf_stack *stack, const ogf_neighbourhood *around, uint32_t signal,
                      double value) {
  size_t order = stack->order;
  bool local = rules->eager && around->within[order - 1] < rules->counted_nodes / 2;
  double before[OGF_FILTER_MAX_ORDER];
  if (local) {
    for (size_t k = 0; k < order; k++) before[k] = energy(rules, signal, k);
    count_around(rules, around, signal, -1);
  }
  *ogf_stack_row(stack, around->nodes[0], signal) = value;
  bool moderate = ogf_stack_repair(stack, rules->graph, around, signal);
  if (local) {
    count_around(rules, around, signal, 1);
    for (size_t k = 0; k < order; k++) local &= energy(rules, signal, k) >= CANCELLATION * before[k];
  }
  if (rules->eager) {
    if (!local) recount_signal(rules, signal);
  } else {
    ogf_rules_drop_cache(rules);
  }
  return moderate;
}

void ogf_rules_drop_cache(ogf_rules *rules) {
  if (rules->counted_nodes)
    memset(rules->sums, 0, rules->stack->signal_count * rules->length * sizeof(double));
  rules->counted_nodes = 0;
}

ogf_moments ogf_rules_moments(const ogf_rules *rules, uint32_t signal) {
  const double *sums = rules->sums + signal * rules->length;
  ogf_moments moments = {.shape = rules->shape,
                         .first = sums + ogf_moments_second_length(rules->shape, rules->stack->order),
                         .second = sums,
                         .weight_scale = rules->fixed_weight};
  if (rules->fixed_weight == 0)
    moments.weight_scale =
        rules->shape.weights > 1 ? rules->largest_weight : ogf_median_value(&rules->median);
  uint32_t count = rules->graph->node_count;
  double share = count ? expected_edges(rules) / count : 0;
  for (size_t a = 0; a < rules->shape.rules; a++) {
    /* Between refreshes the expected edges may rise. The whole column then stops where its peak reaches 1. */
    double peak = rules->ranking.peaks[a];
    if (peak < 1 && (a + 1 == rules->shape.rules || count > rules->ranking.node_count)) peak = 1;
    moments.rule_scales[a] = share * peak > 1 ? 1 / peak : share;
  }
  return moments;
}

void ogf_rules_attachment(const ogf_rules *rules, const ogf_mixes *mixes, double *probabilities,
                          double *weights) {
  ogf_moments moments = ogf_rules_moments(rules, 0);
  for (uint32_t node = 0; node < rules->graph->node_count; node++) {
    double scores[OGF_RULE_COUNT], columns[OGF_RULE_COUNT], p = 0;
    ogf_rules_node(rules, node, scores, columns);
    for (size_t a = 0; a < rules->shape.rules; a++) p += mixes->rules[a] * moments.rule_scales[a] * scores[a];
    probabilities[node] = p < 1 ? p : 1;
    weights[node] = moments.weight_scale * ogf_dot(mixes->weights, columns, rules->shape.weights);
  }
}
