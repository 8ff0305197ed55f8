/* Brandes's algorithm, with the pivot sampling of Brandes and Pich. */
#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/random.h"
#include "centrality.h"
#include "touch.h"

static const double EDGE_VISITS = 0x1p21;
static const double FEWEST_PIVOTS = 8;
/* Path counts double with each diamond in a chain, so they are held below overflow. */
static const double MOST_PATHS = 1e250;

typedef struct {
  /* On the way out, the shortest paths to the node. On the way back, (1 + dependency) / paths: what each path
   * to a predecessor earns through it. */
  double amount;
  uint32_t depth; /* From 1; 0 for a node not reached. */
} tally;

typedef struct {
  uint32_t *order; /* With one slot to spare. */
  tally *tallies;
} search;

enum { BATCH = 64, MOST_NEIGHBOURS = 16 * BATCH };

/* Fetches what a batch of reached nodes will read: their offsets, then their edges, then their neighbours. */
static void touch_ahead(const ogf_graph *graph, const tally *tallies, const uint32_t *nodes) {
  if (!ogf_is_far(graph->node_count, sizeof *tallies)) return;
  const uint32_t *offsets = graph->offsets;
  ogf_touch(offsets, sizeof *offsets, nodes, BATCH);
  ogf_touch(tallies, sizeof *tallies, nodes, BATCH);
  uint32_t wanted[MOST_NEIGHBOURS], count = 0;
  for (size_t i = 0; i < BATCH; i++) {
    wanted[count++] = offsets[nodes[i]];
    wanted[count++] = offsets[nodes[i] + 1] - 1;
  }
  ogf_touch(graph->sources, sizeof *graph->sources, wanted, count);
  count = 0;
  for (size_t i = 0; i < BATCH; i++)
    for (uint32_t e = offsets[nodes[i]]; e < offsets[nodes[i] + 1] && count < MOST_NEIGHBOURS; e++)
      wanted[count++] = graph->sources[e];
  ogf_touch(tallies, sizeof *tallies, wanted, count);
}

/* Neither pass branches on a neighbour's depth, which no processor could predict. */
static uint32_t count_paths(const ogf_graph *graph, uint32_t source, search work) {
  uint32_t reached = 1;
  work.order[0] = source;
  work.tallies[source] = (tally){1, 1};
  for (uint32_t next = 0; next < reached; next++) {
    if (next % BATCH == 0 && next + BATCH <= reached) touch_ahead(graph, work.tallies, work.order + next);
    uint32_t node = work.order[next], deeper = work.tallies[node].depth + 1;
    double paths = work.tallies[node].amount = ogf_clamp(work.tallies[node].amount, 1, MOST_PATHS);
    const double gains[] = {0, paths};
    const uint32_t *end = graph->sources + graph->offsets[node + 1];
    for (const uint32_t *at = graph->sources + graph->offsets[node]; at < end; at++) {
      tally *neighbour = &work.tallies[*at];
      uint32_t is_new = !neighbour->depth;
      work.order[reached] = *at;
      reached += is_new;
      neighbour->depth += is_new * deeper;
      neighbour->amount += gains[neighbour->depth == deeper];
    }
  }
  return reached;
}

static void add_dependencies(const ogf_graph *graph, uint32_t reached, search work, double *column,
                             size_t stride) {
  for (uint32_t i = reached; i-- > 1;) {
    if (i % BATCH == 0) touch_ahead(graph, work.tallies, work.order + i - BATCH);
    uint32_t node = work.order[i], deeper = work.tallies[node].depth + 1;
    double shares = 0, paths = work.tallies[node].amount;
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++) {
      const tally *neighbour = &work.tallies[graph->sources[e]];
      static const double counts[] = {0, 1};
      shares += counts[neighbour->depth == deeper] * neighbour->amount;
    }
    double dependency = ogf_clamp(paths * shares, 0, reached);
    work.tallies[node].amount = (1 + dependency) / paths;
    column[node * stride] += dependency;
  }
  for (uint32_t i = 0; i < reached; i++) work.tallies[work.order[i]] = (tally){0};
}

ogf_status ogf_betweenness(const ogf_graph *symmetric, uint32_t pivots, uint64_t seed, double *column,
                           size_t stride) {
  uint32_t count = symmetric->node_count;
  if (!pivots) pivots = (uint32_t)ogf_clamp(EDGE_VISITS / (symmetric->edge_count + 1.0), FEWEST_PIVOTS, 1e9);
  search work = {ogf_allocate((size_t)count + 1, sizeof(uint32_t)), ogf_allocate(count, sizeof(tally))};
  bool allocated = work.order && work.tallies;
  /* Selection sampling: every set of sources is equally likely, and enough pivots take every node. */
  for (uint32_t source = 0; allocated && source < count; source++) {
    if (ogf_random_below(&seed, count - source) >= pivots) continue;
    pivots--;
    add_dependencies(symmetric, count_paths(symmetric, source, work), work, column, stride);
  }
  free(work.order);
  free(work.tallies);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
