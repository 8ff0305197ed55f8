#include "graph.h"

#include <string.h>

#include "../base/memory.h"
#include "unroll.h"

ogf_status ogf_graph_reserve(ogf_graph *graph, uint32_t nodes, uint32_t edges) {
  if (nodes > OGF_FILTER_MAX_NODES - graph->node_count || edges > OGF_FILTER_MAX_EDGES - graph->edge_count)
    return OGF_LIMIT_EXCEEDED;
  size_t needed = (size_t)graph->node_count + nodes + 1;
  if (needed > graph->node_capacity) {
    size_t capacity = ogf_grown_capacity(graph->node_capacity, needed);
    if (!ogf_resize(&graph->offsets, capacity, sizeof *graph->offsets)) return OGF_OUT_OF_MEMORY;
    graph->node_capacity = capacity;
  }
  needed = (size_t)graph->edge_count + edges + 1;
  if (needed > graph->edge_capacity) {
    size_t capacity = ogf_grown_capacity(graph->edge_capacity, needed);
    if (!ogf_resize(&graph->sources, capacity, sizeof *graph->sources) ||
        !ogf_resize(&graph->weights, capacity, sizeof *graph->weights))
      return OGF_OUT_OF_MEMORY;
    graph->edge_capacity = capacity;
  }
  return OGF_OK;
}

/* A counting sort by target, which keeps each node's edges in the order given. */
ogf_status ogf_graph_init(ogf_graph *graph, const ogf_starting_graph *start) {
  ogf_status status = ogf_graph_reserve(graph, start->node_count, start->edge_count);
  if (status) return status;
  graph->node_count = graph->starting_nodes = start->node_count;
  graph->edge_count = graph->starting_edges = start->edge_count;
  uint32_t *offsets = graph->offsets;
  for (uint32_t node = 0; node <= start->node_count; node++) offsets[node] = 0;
  for (uint32_t e = 0; e < start->edge_count; e++) offsets[start->to[e]]++;
  for (uint32_t node = 0; node < start->node_count; node++) offsets[node + 1] += offsets[node];
  for (uint32_t e = start->edge_count; e-- > 0;) {
    uint32_t slot = --offsets[start->to[e]];
    graph->sources[slot] = start->from[e];
    graph->weights[slot] = start->weights[e];
  }
  return OGF_OK;
}

void ogf_graph_free(ogf_graph *graph) {
  free(graph->offsets);
  free(graph->sources);
  free(graph->weights);
  free(graph->first_link);
  free(graph->links);
}

void ogf_graph_append_many(ogf_graph *graph, const ogf_arrivals *arrivals, double scale) {
  uint32_t nodes = arrivals->count, first = arrivals->offsets[0], edges = arrivals->offsets[nodes] - first;
  uint32_t *restrict offsets = graph->offsets + graph->node_count, moved_by = graph->edge_count - first;
  for (size_t t = 1; t <= nodes; t++) offsets[t] = arrivals->offsets[t] + moved_by;
  uint32_t *sources = graph->sources + graph->edge_count;
  if (sources != arrivals->nodes + first) memcpy(sources, arrivals->nodes + first, edges * sizeof *sources);
  double *to = graph->weights + graph->edge_count;
  const double *from = arrivals->weights + first, *end = from + edges;
  for (; end - from >= 8; from += 8, to += 8) ogf_scale(to, scale, from, 8);
  ogf_scale(to, scale, from, edges % 8);
  graph->node_count += nodes;
  graph->edge_count += edges;
}

ogf_status ogf_graph_link(ogf_graph *graph) {
  if (!ogf_reserve(&graph->first_link, &graph->first_link_capacity, graph->node_count, sizeof(uint32_t)) ||
      !ogf_reserve(&graph->links, &graph->link_capacity, graph->edge_count, sizeof(ogf_link)))
    return OGF_OUT_OF_MEMORY;
  for (uint32_t node = graph->linked_nodes; node < graph->node_count; node++) {
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      graph->links[e] = (ogf_link){node, graph->first_link[graph->sources[e]]};
      graph->first_link[graph->sources[e]] = e + 1;
    }
  }
  graph->linked_nodes = graph->node_count;
  return OGF_OK;
}

void ogf_graph_truncate(ogf_graph *graph, uint32_t node_count) {
  graph->node_count = node_count;
  graph->edge_count = graph->offsets[node_count];
  if (graph->linked_nodes <= node_count) return;
  for (uint32_t e = graph->offsets[graph->linked_nodes]; e-- > graph->edge_count;)
    graph->first_link[graph->sources[e]] = graph->links[e].next;
  graph->linked_nodes = node_count;
}

double ogf_graph_pull(const ogf_graph *graph, uint32_t node, const double *column, size_t stride) {
  double sum = 0;
  for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++)
    sum += graph->weights[e] * column[graph->sources[e] * stride];
  if (!graph->undirected) return sum;
  for (uint32_t link = graph->first_link[node]; link > graph->starting_edges;
       link = graph->links[link - 1].next)
    sum += graph->weights[link - 1] * column[graph->links[link - 1].target * stride];
  return sum;
}

static uint32_t visit(ogf_neighbourhood *found, uint32_t count, uint32_t node) {
  if (found->marks[node]) return count;
  found->marks[node] = 1;
  found->nodes[count] = node;
  return count + 1;
}

ogf_status ogf_neighbourhood_find(ogf_neighbourhood *found, ogf_graph *graph, uint32_t centre,
                                  uint32_t hops) {
  if (ogf_graph_link(graph) ||
      !ogf_reserve(&found->nodes, &found->node_capacity, graph->node_count, sizeof *found->nodes) ||
      !ogf_reserve(&found->marks, &found->mark_capacity, graph->node_count, sizeof *found->marks))
    return OGF_OUT_OF_MEMORY;
  uint32_t count = found->within[0] = visit(found, 0, centre);
  for (uint32_t hop = 0, next = 0; hop < hops; hop++) {
    for (; next < found->within[hop]; next++) {
      uint32_t node = found->nodes[next];
      for (uint32_t link = graph->first_link[node]; link; link = graph->links[link - 1].next)
        count = visit(found, count, graph->links[link - 1].target);
      if (!graph->undirected || node < graph->starting_nodes) continue;
      for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++)
        count = visit(found, count, graph->sources[e]);
    }
    found->within[hop + 1] = count;
  }
  for (uint32_t i = 0; i < count; i++) found->marks[found->nodes[i]] = 0;
  return OGF_OK;
}

void ogf_neighbourhood_free(ogf_neighbourhood *found) {
  free(found->nodes);
  free(found->marks);
}
