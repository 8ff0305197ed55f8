/* Brandes's algorithm, with the pivot sampling of Brandes and Pich.
 *
 * Eight searches run at once, one a lane, and level by level. A node lies at only a few distinct depths from
 * eight sources, so its edges are read a few times where eight searches in turn would read them eight times.
 */
#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/random.h"
#include "../base/touch.h"
#include "centrality.h"
#include "chunks.h"
#include "unroll.h"

enum { LANES = 8, PAIRS = LANES / 2 };
static const double EDGE_VISITS = 0x1p21;
/* Path counts double with each diamond in a chain, so they are held below overflow. */
static const double MOST_PATHS = 1e250;
/* After a level with more than this share of the nodes, it is faster to look at every node than at its edges.
 */
enum { WIDE_ONE_IN = 32 };

/* On the way out, the shortest paths to a node. On the way back, −(1 + dependency) / paths: what each path to
 * a predecessor earns through it. A level writes its amounts with the wrong sign and turns them at its end.
 * So of all a node's neighbours, just those on the level before have the sign that counts. */
typedef struct {
  ogf_f64x2 pairs[PAIRS];
} amounts;

typedef struct {
  const ogf_graph *graph;
  amounts *amounts;
  uint8_t *reached, *listed; /* For each node, a bit a lane. */
  /* The visits, level after level: a node, and the lanes that have it on that level. One slot is spare. */
  uint32_t *nodes;
  uint8_t *lanes;
  uint32_t visit_count;
  uint32_t *level_starts;
  double *column;
  size_t stride;
  /* Not constants, because LLVM 14 makes ogf_larger and ogf_smaller of a constant several times slower. */
  double zero, most_paths, most_dependency;
} search;

static ogf_truths lanes_of_pair(uint32_t lanes, size_t pair) {
  static const ogf_truths by_bits[] = {{0, 0}, {-1, 0}, {0, -1}, {-1, -1}};
  return by_bits[(lanes >> 2 * pair) & 3];
}

static void reach_neighbours(void *context, uint32_t first, uint32_t end) {
  const search work = *(search *)context;
  const uint32_t *offsets = work.graph->offsets, *sources = work.graph->sources;
  for (uint32_t visit = first; visit < end; visit++) {
    const uint32_t *node = offsets + work.nodes[visit], *last = sources + node[1];
    uint8_t lanes = work.lanes[visit];
    for (const uint32_t *at = sources + node[0]; at < last; at++) work.reached[*at] |= lanes;
  }
}

/* Adds a visit if a lane has just reached the node. No processor could predict that, so it does not branch.
 */
OGF_INLINE void list(search *work, uint32_t node) {
  uint8_t reached = work->reached[node], fresh = reached ^ work->listed[node];
  work->listed[node] = reached;
  work->nodes[work->visit_count] = node;
  work->lanes[work->visit_count] = fresh;
  work->visit_count += fresh != 0;
}

static void list_nodes(void *context, uint32_t first, uint32_t end) {
  search work = *(search *)context;
  for (uint32_t node = first; node < end; node++) list(&work, node);
  ((search *)context)->visit_count = work.visit_count;
}

static void list_neighbours(void *context, uint32_t first, uint32_t end) {
  search work = *(search *)context;
  const uint32_t *offsets = work.graph->offsets, *sources = work.graph->sources;
  for (uint32_t visit = first; visit < end; visit++) {
    const uint32_t *node = offsets + work.nodes[visit], *last = sources + node[1];
    for (const uint32_t *at = sources + node[0]; at < last; at++) list(&work, *at);
  }
  ((search *)context)->visit_count = work.visit_count;
}

static void touch_neighbours(const search *work, uint32_t first, uint32_t end) {
  const ogf_graph *graph = work->graph;
  if (!ogf_is_far(graph->node_count, sizeof(amounts))) return;
  for (uint32_t visit = first; visit < end; visit++) {
    const uint32_t *node = graph->offsets + work->nodes[visit];
    ogf_touch(work->amounts, sizeof(amounts), graph->sources + node[0], node[1] - node[0]);
  }
}

/* Sums the amounts of a node's neighbours that are positive on the way out, or negative on the way back. */
OGF_INLINE amounts sum_around(const search *work, uint32_t node, bool outward) {
  const uint32_t *sources = work->graph->sources, *last = sources + work->graph->offsets[node + 1];
  const ogf_f64x2 zero = ogf_splat_f64x2(work->zero);
  amounts sums = {{{0, 0}}};
  for (const uint32_t *at = sources + work->graph->offsets[node]; at < last; at++) {
    const ogf_f64x2 *pairs = work->amounts[*at].pairs;
    for (size_t j = 0; j < PAIRS; j++)
      sums.pairs[j] += outward ? ogf_larger(zero, pairs[j]) : ogf_smaller(zero, pairs[j]);
  }
  return sums;
}

static void count_paths(void *context, uint32_t first, uint32_t end) {
  const search work = *(search *)context;
  touch_neighbours(context, first, end);
  for (uint32_t visit = first; visit < end; visit++) {
    amounts sums = sum_around(&work, work.nodes[visit], true);
    ogf_f64x2 *own = work.amounts[work.nodes[visit]].pairs;
    uint32_t lanes = work.lanes[visit];
    for (size_t j = 0; j < PAIRS; j++)
      own[j] -=
          ogf_where(lanes_of_pair(lanes, j), ogf_smaller(sums.pairs[j], ogf_splat_f64x2(work.most_paths)));
  }
}

static void add_dependencies(void *context, uint32_t first, uint32_t end) {
  const search work = *(search *)context;
  touch_neighbours(context, first, end);
  for (uint32_t visit = first; visit < end; visit++) {
    uint32_t node = work.nodes[visit], lanes = work.lanes[visit];
    amounts shares = sum_around(&work, node, false);
    ogf_f64x2 *own = work.amounts[node].pairs, total = {0, 0};
    for (size_t j = 0; j < PAIRS; j++) {
      ogf_truths here = lanes_of_pair(lanes, j);
      ogf_f64x2 paths = ogf_choose(here, own[j], ogf_splat_f64x2(1));
      ogf_f64x2 dependency = ogf_smaller(paths * -shares.pairs[j], ogf_splat_f64x2(work.most_dependency));
      own[j] = ogf_choose(here, (1 + dependency) / paths, own[j]);
      total += ogf_where(here, dependency);
    }
    work.column[node * work.stride] += total[0] + total[1];
  }
}

static void turn_signs(void *context, uint32_t first, uint32_t end) {
  const search work = *(search *)context;
  for (uint32_t visit = first; visit < end; visit++) {
    ogf_f64x2 *own = work.amounts[work.nodes[visit]].pairs;
    uint32_t lanes = work.lanes[visit];
    for (size_t j = 0; j < PAIRS; j++)
      own[j] = (ogf_f64x2)((ogf_truths)own[j] ^ (lanes_of_pair(lanes, j) & INT64_MIN));
  }
}

static void clear(void *context, uint32_t first, uint32_t end) {
  const search work = *(search *)context;
  for (uint32_t visit = first; visit < end; visit++) {
    uint32_t node = work.nodes[visit];
    work.amounts[node] = (amounts){{{0, 0}}};
    work.reached[node] = work.listed[node] = 0;
  }
}

static void add_source(search *work, uint32_t node) {
  uint32_t lane = work->visit_count;
  work->amounts[node].pairs[lane / 2][lane % 2] = 1;
  work->reached[node] = (uint8_t)(1 << lane);
  list(work, node);
}

static void search_from_sources(search *work) {
  uint32_t *starts = work->level_starts, level = 0, count = work->graph->node_count;
  for (starts[0] = 0; starts[level] < work->visit_count; level++) {
    uint32_t first = starts[level], end = starts[level + 1] = work->visit_count;
    ogf_in_chunks(reach_neighbours, work, first, end);
    if (end - first > count / WIDE_ONE_IN)
      ogf_in_chunks(list_nodes, work, 0, count);
    else
      ogf_in_chunks(list_neighbours, work, first, end);
    ogf_in_chunks(count_paths, work, end, work->visit_count);
    ogf_in_chunks(turn_signs, work, end, work->visit_count);
  }
  while (level-- > 1) {
    ogf_in_chunks(add_dependencies, work, starts[level], starts[level + 1]);
    ogf_in_chunks(turn_signs, work, starts[level], starts[level + 1]);
  }
  ogf_in_chunks(clear, work, 0, work->visit_count);
  work->visit_count = 0;
}

ogf_status ogf_betweenness(const ogf_graph *symmetric, uint32_t pivots, uint64_t seed, double *column,
                           size_t stride) {
  uint32_t count = symmetric->node_count;
  if (!pivots) pivots = (uint32_t)ogf_clamp(EDGE_VISITS / (symmetric->edge_count + 1.0), LANES, 1e9);
  search work = {.graph = symmetric,
                 .column = column,
                 .stride = stride,
                 .most_paths = MOST_PATHS,
                 .most_dependency = count};
  void *room = ogf_allocate((size_t)count + 1, sizeof(amounts));
  work.reached = ogf_allocate(count, 1);
  work.listed = ogf_allocate(count, 1);
  size_t most_visits = (size_t)LANES * count + 1;
  bool allocated = room && work.reached && work.listed &&
                   ogf_resize(&work.nodes, most_visits, sizeof *work.nodes) &&
                   ogf_resize(&work.lanes, most_visits, 1) &&
                   ogf_resize(&work.level_starts, (size_t)count + 1, sizeof *work.level_starts);
  if (allocated) work.amounts = ogf_next_line(room);
  /* Selection sampling: every set of sources is equally likely, and enough pivots take every node. */
  for (uint32_t source = 0; allocated && source < count; source++) {
    if (ogf_random_below(&seed, count - source) >= pivots) continue;
    add_source(&work, source);
    if (!--pivots || work.visit_count == LANES || source + 1 == count) search_from_sources(&work);
  }
  free(room);
  free(work.reached);
  free(work.listed);
  free(work.nodes);
  free(work.lanes);
  free(work.level_starts);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
