/* Brandes's algorithm, with the pivot sampling of Brandes and Pich. */
#include <string.h>

#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/random.h"
#include "centrality.h"

static const double EDGE_VISITS = 0x1p21;
static const double FEWEST_PIVOTS = 8;
/* Path counts double with each diamond in a chain, so they are held below overflow. */
static const double MOST_PATHS = 1e250;

typedef struct {
  double paths;
  double share; /* (1 + dependency) / paths: what each path to a predecessor earns through this node. */
} tally;

typedef struct {
  uint32_t *order;
  uint32_t *depths; /* From 1; 0 for a node not reached. */
  tally *tallies;
} search;

static uint32_t count_paths(const ogf_graph *graph, uint32_t source, const search *work) {
  uint32_t reached = 1;
  work->order[0] = source;
  work->depths[source] = 1;
  work->tallies[source].paths = 1;
  for (uint32_t next = 0; next < reached; next++) {
    uint32_t node = work->order[next], deeper = work->depths[node] + 1;
    double paths = work->tallies[node].paths = ogf_clamp(work->tallies[node].paths, 1, MOST_PATHS);
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      uint32_t neighbour = graph->sources[e];
      if (!work->depths[neighbour]) {
        work->depths[neighbour] = deeper;
        work->tallies[neighbour].paths = paths;
        work->order[reached++] = neighbour;
      } else if (work->depths[neighbour] == deeper) {
        work->tallies[neighbour].paths += paths;
      }
    }
  }
  return reached;
}

static void add_dependencies(const ogf_graph *graph, uint32_t reached, const search *work, double *column,
                             size_t stride) {
  for (uint32_t i = reached; i-- > 1;) {
    uint32_t node = work->order[i], deeper = work->depths[node] + 1;
    double shares = 0;
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++)
      if (work->depths[graph->sources[e]] == deeper) shares += work->tallies[graph->sources[e]].share;
    double paths = work->tallies[node].paths;
    double dependency = ogf_clamp(paths * shares, 0, reached);
    work->tallies[node].share = (1 + dependency) / paths;
    column[node * stride] += dependency;
  }
  for (uint32_t i = 0; i < reached; i++) work->depths[work->order[i]] = 0;
}

ogf_status ogf_betweenness(const ogf_graph *symmetric, uint32_t pivots, uint64_t seed, double *column,
                           size_t stride) {
  uint32_t count = symmetric->node_count;
  if (!pivots) pivots = (uint32_t)ogf_clamp(EDGE_VISITS / (symmetric->edge_count + 1.0), FEWEST_PIVOTS, 1e9);
  search work = {ogf_allocate(count, sizeof(uint32_t)), ogf_allocate(count, sizeof(uint32_t)),
                 ogf_allocate(count, sizeof(tally))};
  bool allocated = work.order && work.depths && work.tallies;
  /* Selection sampling: every set of sources is equally likely, and enough pivots take every node. */
  for (uint32_t source = 0; allocated && source < count; source++) {
    if (ogf_random_below(&seed, count - source) >= pivots) continue;
    pivots--;
    add_dependencies(symmetric, count_paths(symmetric, source, &work), &work, column, stride);
  }
  free(work.order);
  free(work.depths);
  free(work.tallies);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
