#include "symmetric.h"

#include "../base/memory.h"
#include "chunks.h"

typedef struct {
  const ogf_graph *graph;
  ogf_graph *symmetric;
  uint32_t *after; /* For each node, one past the slot where it was last kept. */
} listing;

static void count_both_ways(void *context, uint32_t first, uint32_t end) {
  const ogf_graph graph = *((listing *)context)->graph;
  uint32_t *offsets = ((listing *)context)->symmetric->offsets;
  for (uint32_t node = first; node < end; node++) {
    for (uint32_t e = graph.offsets[node]; e < graph.offsets[node + 1]; e++) {
      if (!ogf_joins_two_nodes(&graph, node, e)) continue;
      offsets[node]++;
      offsets[graph.sources[e]]++;
    }
  }
}

static void list_both_ways(void *context, uint32_t first, uint32_t end) {
  const ogf_graph graph = *((listing *)context)->graph, symmetric = *((listing *)context)->symmetric;
  for (uint32_t node = first; node < end; node++) {
    for (uint32_t e = graph.offsets[node]; e < graph.offsets[node + 1]; e++) {
      if (!ogf_joins_two_nodes(&graph, node, e)) continue;
      symmetric.sources[--symmetric.offsets[node]] = graph.sources[e];
      symmetric.sources[--symmetric.offsets[graph.sources[e]]] = node;
    }
  }
}

static void drop_repeats(void *context, uint32_t first, uint32_t end) {
  ogf_graph *symmetric = ((listing *)context)->symmetric;
  uint32_t *offsets = symmetric->offsets, *sources = symmetric->sources, *after = ((listing *)context)->after;
  uint32_t kept = symmetric->edge_count;
  for (uint32_t node = first; node < end; node++) {
    uint32_t e = offsets[node], last = offsets[node + 1], start = offsets[node] = kept;
    for (; e < last; e++) {
      uint32_t neighbour = sources[e];
      if (after[neighbour] > start) continue;
      sources[kept] = neighbour;
      after[neighbour] = ++kept;
    }
  }
  symmetric->edge_count = kept;
}

ogf_status ogf_graph_symmetrise(const ogf_graph *graph, ogf_graph *symmetric) {
  uint32_t count = symmetric->node_count = graph->node_count;
  symmetric->offsets = ogf_allocate((size_t)count + 1, sizeof(uint32_t));
  symmetric->sources = ogf_allocate(graph->edge_count, 2 * sizeof(uint32_t));
  listing work = {graph, symmetric, ogf_allocate(count, sizeof(uint32_t))};
  bool allocated = symmetric->offsets && symmetric->sources && work.after;
  if (allocated) {
    ogf_in_chunks(count_both_ways, &work, 0, count);
    for (uint32_t node = 0; node < count; node++) symmetric->offsets[node + 1] += symmetric->offsets[node];
    ogf_in_chunks(list_both_ways, &work, 0, count);
    ogf_in_chunks(drop_repeats, &work, 0, count);
    symmetric->offsets[count] = symmetric->edge_count;
  }
  free(work.after);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
