#include "spectral_radius.h"

#include <math.h>

#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/random.h"
#include "../base/simd.h"

static const double EDGE_VISITS = 2e8;
static const double SETTLED = 1e-14;
static const double NEGLIGIBLE = 1e-140;

typedef struct {
  uint32_t rank;      /* When the search reached it, from 1. */
  uint32_t low;       /* The lowest rank it reaches among nodes still open. */
  uint32_t component; /* From 1, once closed. */
  uint32_t next_edge;
  uint32_t parent;
  uint32_t opened_before;
} search_node;

/* Tarjan's strongly connected components, with the recursion unrolled into `parent`. */
static void find_components(const ogf_graph *graph, search_node *nodes) {
  uint32_t rank = 0, newest_open = 0;
  for (uint32_t root = 0; root < graph->node_count; root++) {
    for (uint32_t at = root; !nodes[root].component;) {
      search_node *node = &nodes[at];
      if (!node->rank) {
        node->rank = node->low = ++rank;
        node->next_edge = graph->offsets[at];
        node->opened_before = newest_open;
        newest_open = at;
      }
      if (node->next_edge == graph->offsets[at + 1]) {
        while (node->low == node->rank && !node->component) {
          nodes[newest_open].component = node->rank;
          newest_open = nodes[newest_open].opened_before;
        }
        at = node->parent;
        continue;
      }
      uint32_t source = graph->sources[node->next_edge];
      if (graph->weights[node->next_edge] == 0 || nodes[source].component) {
        node->next_edge++;
      } else if (nodes[source].rank) {
        if (nodes[source].low < node->low) node->low = nodes[source].low;
        node->next_edge++;
      } else {
        nodes[source].parent = at;
        at = source;
      }
    }
  }
}

/* Edges between components add no eigenvalue, and would slow the iteration or hide a radius of 0.
 * Keeps the others, divided by their largest magnitude, which it returns. */
static double keep_cycles(const ogf_graph *graph, const search_node *nodes, double *weights) {
  double largest = 0;
  for (uint32_t node = 0; node < graph->node_count; node++) {
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      if (nodes[graph->sources[e]].component == nodes[node].component) weights[e] = graph->weights[e];
      if (fabs(weights[e]) > largest) largest = fabs(weights[e]);
    }
  }
  for (uint32_t e = 0; largest > 0 && e < graph->edge_count; e++) weights[e] /= largest;
  return largest;
}

static void make_unit(double *vector, size_t length) {
  double factor = 1 / sqrt(ogf_dot(vector, vector, length));
  for (size_t i = 0; i < length; i++)
    vector[i] = fabs(vector[i]) * factor < NEGLIGIBLE ? 0 : vector[i] * factor;
}

/* Without negative weights the radius is itself an eigenvalue, so adding a multiple of I makes it the only
 * largest one, even in a bipartite graph. With them, the growth may never settle: its mean is the answer. */
static double iterate(const ogf_graph *graph, double *vector, double *image) {
  size_t count = graph->node_count;
  bool is_signed = false;
  for (uint32_t e = 0; e < graph->edge_count; e++) is_signed |= graph->weights[e] < 0;
  uint64_t random = 0;
  for (size_t i = 0; i < count; i++) vector[i] = is_signed ? 0.5 + ogf_random_unit(&random) : 1;

  uint32_t half =
      (uint32_t)ogf_clamp(EDGE_VISITS / ((double)graph->edge_count + (double)count), 100, 20000) / 2;
  double previous = 0, log_growth = 0;
  for (uint32_t step = 0, calm = 0; step < 2 * half; step++) {
    make_unit(vector, count);
    for (uint32_t node = 0; node < count; node++) image[node] = ogf_graph_pull(graph, node, vector, 1);
    double growth = sqrt(ogf_dot(image, image, count));
    calm = fabs(growth - previous) <= SETTLED * growth ? calm + 1 : 0;
    if (growth < NEGLIGIBLE) return 0;
    if (calm == 3) return growth;
    if (step >= half) log_growth += ogf_log(growth);
    previous = growth;
    double shift = is_signed ? 0 : growth / 4;
    for (size_t i = 0; i < count; i++) vector[i] = image[i] + shift * vector[i];
  }
  return is_signed ? ogf_exp(log_growth / half) : previous;
}

ogf_status ogf_spectral_radius(const ogf_graph *graph, double *radius) {
  search_node *nodes = ogf_allocate(graph->node_count, sizeof *nodes);
  double *vectors = ogf_allocate(graph->node_count, 2 * sizeof *vectors);
  ogf_graph cycles = *graph;
  cycles.undirected = false;
  cycles.weights = ogf_allocate(graph->edge_count, sizeof *cycles.weights);
  bool allocated = nodes && vectors && cycles.weights;
  if (allocated) {
    find_components(graph, nodes);
    double largest = keep_cycles(graph, nodes, cycles.weights);
    *radius = largest > 0 ? largest * iterate(&cycles, vectors, vectors + graph->node_count) : 0;
  }
  free(nodes);
  free(vectors);
  free(cycles.weights);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
