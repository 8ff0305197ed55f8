#include "symmetric.h"

#include <math.h>

#include "../base/memory.h"

static bool joins_two_nodes(const ogf_graph *graph, uint32_t node, uint32_t e) {
  return graph->sources[e] != node && graph->weights[e] != 0;
}

static void place(ogf_graph *symmetric, uint32_t node, uint32_t neighbour, double weight) {
  uint32_t slot = --symmetric->offsets[node];
  symmetric->sources[slot] = neighbour;
  symmetric->weights[slot] = weight;
}

static void list_both_ways(const ogf_graph *graph, ogf_graph *symmetric) {
  double largest = 0;
  for (uint32_t node = 0; node < graph->node_count; node++) {
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      if (!joins_two_nodes(graph, node, e)) continue;
      symmetric->offsets[node]++;
      symmetric->offsets[graph->sources[e]]++;
      if (fabs(graph->weights[e]) > largest) largest = fabs(graph->weights[e]);
    }
  }
  for (uint32_t node = 0; node < graph->node_count; node++)
    symmetric->offsets[node + 1] += symmetric->offsets[node];
  for (uint32_t node = 0; node < graph->node_count; node++) {
    double directions = graph->undirected && node >= graph->starting_nodes ? 2 : 1;
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      if (!joins_two_nodes(graph, node, e)) continue;
      double weight = directions * fabs(graph->weights[e]) / largest;
      place(symmetric, node, graph->sources[e], weight);
      place(symmetric, graph->sources[e], node, weight);
    }
  }
}

/* `after[j]` is one past the slot where j was last kept. */
static void merge_repeats(ogf_graph *symmetric, uint32_t *after) {
  uint32_t kept = 0;
  for (uint32_t node = 0, e = 0; node < symmetric->node_count; node++) {
    uint32_t first = symmetric->offsets[node] = kept;
    for (; e < symmetric->offsets[node + 1]; e++) {
      uint32_t neighbour = symmetric->sources[e];
      if (after[neighbour] > first) {
        symmetric->weights[after[neighbour] - 1] += symmetric->weights[e];
      } else {
        symmetric->sources[kept] = neighbour;
        symmetric->weights[kept] = symmetric->weights[e];
        after[neighbour] = ++kept;
      }
    }
  }
  symmetric->offsets[symmetric->node_count] = symmetric->edge_count = kept;
}

ogf_status ogf_graph_symmetrise(const ogf_graph *graph, ogf_graph *symmetric) {
  symmetric->node_count = graph->node_count;
  symmetric->offsets = ogf_allocate((size_t)graph->node_count + 1, sizeof(uint32_t));
  symmetric->sources = ogf_allocate(graph->edge_count, 2 * sizeof(uint32_t));
  symmetric->weights = ogf_allocate(graph->edge_count, 2 * sizeof(double));
  uint32_t *after = ogf_allocate(graph->node_count, sizeof *after);
  bool allocated = symmetric->offsets && symmetric->sources && symmetric->weights && after;
  if (allocated) {
    list_both_ways(graph, symmetric);
    merge_repeats(symmetric, after);
  }
  free(after);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
