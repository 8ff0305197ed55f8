#include "centrality.h"

#include <math.h>

#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/simd.h"
#include "symmetric.h"

static const double DAMPING = 0.85;
static const double SETTLED = 1e-11;
static const double EDGE_VISITS = 0x1p22;
static const double FEWEST_STEPS = 20, MOST_STEPS = 5000;
static const double NEGLIGIBLE = 1e-140;

/* Both are power iterations over the same edges, so they run in the two lanes of one vector. */
enum { EIGENVECTOR, PAGERANK };

typedef struct {
  ogf_f64x2 score;
  ogf_f64x2 received;
  double per_strength; /* 1 / Σ weights, or 0 for a node on its own. */
} walk_node;

/* One step from scores that sum to 1 in each lane. Returns how far they moved. */
static double walk(const ogf_graph *graph, walk_node *nodes, ogf_f64x2 *sent) {
  uint32_t count = graph->node_count;
  for (uint32_t i = 0; i < count; i++) sent[i] = nodes[i].score * (ogf_f64x2){1, nodes[i].per_strength};
  ogf_f64x2 total = {0, 0};
  for (uint32_t i = 0; i < count; i++) {
    ogf_f64x2 sum = {0, 0};
    for (uint32_t e = graph->offsets[i]; e < graph->offsets[i + 1]; e++)
      sum += ogf_splat_f64x2(graph->weights[e]) * sent[graph->sources[e]];
    nodes[i].received = sum;
    total += sum;
  }
  /* Keeping a fifth of the old eigenvector stops a bipartite graph from swinging. */
  ogf_f64x2 keep = {0.2, 0};
  ogf_f64x2 gain = {total[EIGENVECTOR] > NEGLIGIBLE ? 0.8 / total[EIGENVECTOR] : 0, DAMPING};
  ogf_f64x2 teleport = {0, (1 - DAMPING * total[PAGERANK]) / count};
  double moved = 0;
  for (uint32_t i = 0; i < count; i++) {
    ogf_f64x2 score = keep * nodes[i].score + gain * nodes[i].received + teleport;
    if (score[EIGENVECTOR] < NEGLIGIBLE) score[EIGENVECTOR] = 0;
    ogf_f64x2 change = score - nodes[i].score;
    moved += fabs(change[EIGENVECTOR]) + fabs(change[PAGERANK]);
    nodes[i].score = score;
  }
  return moved;
}

/* Either column may be NULL. */
static ogf_status walk_until_settled(const ogf_graph *graph, double *eigenvector, double *pagerank,
                                     size_t stride) {
  uint32_t count = graph->node_count;
  walk_node *nodes = ogf_allocate(count, sizeof *nodes);
  ogf_f64x2 *sent = ogf_allocate(count, sizeof *sent);
  bool allocated = nodes && sent;
  if (allocated) {
    for (uint32_t i = 0; i < count; i++) {
      double strength = 0;
      for (uint32_t e = graph->offsets[i]; e < graph->offsets[i + 1]; e++) strength += graph->weights[e];
      nodes[i].per_strength = strength > NEGLIGIBLE ? 1 / strength : 0;
      nodes[i].score = ogf_splat_f64x2(1.0 / count);
    }
    double size = (double)graph->edge_count + count;
    uint32_t steps = (uint32_t)ogf_clamp(EDGE_VISITS / size, FEWEST_STEPS, MOST_STEPS);
    while (steps && walk(graph, nodes, sent) > SETTLED) steps--;
    for (uint32_t i = 0; i < count; i++) {
      if (eigenvector) eigenvector[i * stride] = nodes[i].score[EIGENVECTOR];
      if (pagerank) pagerank[i * stride] = nodes[i].score[PAGERANK];
    }
  }
  free(nodes);
  free(sent);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}

static void scale_to_one(double *column, uint32_t count, size_t stride) {
  double total = 0;
  for (uint32_t i = 0; i < count; i++) total += column[i * stride];
  for (uint32_t i = 0; i < count; i++)
    column[i * stride] = total > 0 ? column[i * stride] / total : 1.0 / count;
}

ogf_status ogf_centralities(const ogf_graph *graph, uint32_t first_rule, uint32_t rule_count, uint32_t pivots,
                            uint64_t seed, double *table) {
  if (!graph->node_count) return OGF_OK;
  double *columns[OGF_RULE_COUNT] = {0};
  for (uint32_t i = 0; i < rule_count; i++) columns[first_rule + i] = table + i;

  ogf_graph symmetric = {0};
  ogf_status status = ogf_graph_symmetrise(graph, &symmetric);
  if (!status && columns[OGF_RULE_DEGREE])
    for (size_t i = 0; i < graph->node_count; i++)
      columns[OGF_RULE_DEGREE][i * rule_count] = symmetric.offsets[i + 1] - symmetric.offsets[i];
  if (!status && columns[OGF_RULE_BETWEENNESS])
    status = ogf_betweenness(&symmetric, pivots, seed, columns[OGF_RULE_BETWEENNESS], rule_count);
  if (!status && (columns[OGF_RULE_EIGENVECTOR] || columns[OGF_RULE_PAGERANK]))
    status =
        walk_until_settled(&symmetric, columns[OGF_RULE_EIGENVECTOR], columns[OGF_RULE_PAGERANK], rule_count);
  ogf_graph_free(&symmetric);
  for (uint32_t i = 0; i < rule_count; i++) scale_to_one(table + i, graph->node_count, rule_count);
  return status;
}
