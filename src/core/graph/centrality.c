#include "centrality.h"

#include "symmetric.h"

static void scale_to_one(double *column, uint32_t count, size_t stride) {
  double total = 0;
  for (uint32_t i = 0; i < count; i++) total += column[i * stride];
  for (uint32_t i = 0; i < count; i++)
    column[i * stride] = total > 0 ? column[i * stride] / total : 1.0 / count;
}

/* Either column may be NULL. */
static ogf_status count_hops(const ogf_graph *graph, uint32_t pivots, uint64_t seed, double *degree,
                             double *betweenness, size_t stride) {
  ogf_graph symmetric = {0};
  ogf_status status = ogf_graph_symmetrise(graph, &symmetric);
  for (size_t i = 0; !status && degree && i < graph->node_count; i++)
    degree[i * stride] = symmetric.offsets[i + 1] - symmetric.offsets[i];
  if (!status && betweenness) status = ogf_betweenness(&symmetric, pivots, seed, betweenness, stride);
  ogf_graph_free(&symmetric);
  return status;
}

ogf_status ogf_centralities(const ogf_graph *graph, uint32_t first_rule, uint32_t rule_count, uint32_t pivots,
                            uint64_t seed, double *table) {
  if (!graph->node_count) return OGF_OK;
  double *columns[OGF_RULE_COUNT] = {0};
  for (uint32_t i = 0; i < rule_count; i++) columns[first_rule + i] = table + i;

  ogf_status status = OGF_OK;
  if (columns[OGF_RULE_DEGREE] || columns[OGF_RULE_BETWEENNESS])
    status =
        count_hops(graph, pivots, seed, columns[OGF_RULE_DEGREE], columns[OGF_RULE_BETWEENNESS], rule_count);
  if (!status && (columns[OGF_RULE_EIGENVECTOR] || columns[OGF_RULE_PAGERANK]))
    status =
        ogf_walk_centralities(graph, columns[OGF_RULE_EIGENVECTOR], columns[OGF_RULE_PAGERANK], rule_count);
  for (uint32_t i = 0; i < rule_count; i++) scale_to_one(table + i, graph->node_count, rule_count);
  return status;
}
