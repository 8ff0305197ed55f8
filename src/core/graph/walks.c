/* The eigenvector and PageRank. Both are power iterations over the same edges, so they run in the two lanes
 * of one vector. Each stored edge carries scores both ways, which needs no symmetric copy of the graph. */
#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/touch.h"
#include "centrality.h"
#include "chunks.h"
#include "unroll.h"

static const double DAMPING = 0.85;
static const double SETTLED = 1e-11;
static const double EDGE_VISITS = 0x1p22;
static const double FEWEST_STEPS = 20, MOST_STEPS = 5000;
static const double NEGLIGIBLE = 1e-140;

enum { EIGENVECTOR, PAGERANK };

/* What an edge needs of its far end, side by side so that it costs one cache line. */
typedef struct {
  ogf_f64x2 sent, received;
} mailbox;

typedef struct {
  ogf_f64x2 score;
  ogf_f64x2 share;    /* Of the score, what an edge of weight 1 carries. */
  ogf_f64x2 strength; /* Σ weights, in both lanes. */
} walker;

typedef struct {
  const ogf_graph *graph;
  double *weights; /* Magnitudes of at most 2, and 0 for a loop. */
  double largest_weight;
  mailbox *mailboxes;
  walker *walkers;
  ogf_f64x2 keep, gain, teleport; /* A new score is keep · the old + gain · what came + teleport. */
  ogf_f64x2 under_way, moved;     /* Sums over the nodes. */
} walk;

static double largest_weight(const ogf_graph *graph) {
  double largest = 0;
  for (uint32_t node = 0; node < graph->node_count; node++)
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++)
      if (fabs(graph->weights[e]) > largest && graph->sources[e] != node) largest = fabs(graph->weights[e]);
  return largest;
}

static void weigh_edges(void *context, uint32_t first, uint32_t end) {
  const walk *work = context;
  const ogf_graph *graph = work->graph;
  for (uint32_t node = first; node < end; node++) {
    double directions = graph->undirected && node >= graph->starting_nodes ? 2 : 1;
    for (uint32_t e = graph->offsets[node]; e < graph->offsets[node + 1]; e++)
      if (ogf_joins_two_nodes(graph, node, e))
        work->weights[e] = directions * fabs(graph->weights[e]) / work->largest_weight;
    work->mailboxes[node].sent = ogf_splat_f64x2(1);
  }
}

static void exchange(void *context, uint32_t first, uint32_t end) {
  const walk *work = context;
  const uint32_t *offsets = work->graph->offsets, *sources = work->graph->sources,
                 *at = sources + offsets[first];
  const double *weight = work->weights + offsets[first];
  mailbox *mailboxes = work->mailboxes;
  if (ogf_is_far(work->graph->node_count, sizeof(mailbox)))
    ogf_touch(mailboxes, sizeof(mailbox), at, offsets[end] - offsets[first]);
  for (uint32_t node = first; node < end; node++) {
    ogf_f64x2 sent = mailboxes[node].sent, received = {0, 0};
    for (const uint32_t *last = sources + offsets[node + 1]; at < last; at++, weight++) {
      mailbox *other = &mailboxes[*at];
      received += other->sent * *weight;
      other->received += sent * *weight;
    }
    mailboxes[node].received += received;
  }
}

/* After an exchange of ones, which gives each node its strength. */
static void meet_neighbours(void *context, uint32_t first, uint32_t end) {
  const walk *work = context;
  for (uint32_t node = first; node < end; node++) {
    ogf_f64x2 strength = work->mailboxes[node].received;
    work->walkers[node] =
        (walker){.share = {1, strength[0] > NEGLIGIBLE ? 1 / strength[0] : 0}, .strength = strength};
  }
}

static void rescore(void *context, uint32_t first, uint32_t end) {
  walk *work = context;
  const ogf_f64x2 keep = work->keep, gain = work->gain, teleport = work->teleport, least = {NEGLIGIBLE, 0};
  ogf_f64x2 under_way = work->under_way, moved = work->moved;
  mailbox *box = work->mailboxes + first;
  for (walker *node = work->walkers + first, *last = work->walkers + end; node < last; node++, box++) {
    ogf_f64x2 score = keep * node->score + gain * box->received + teleport;
    score = ogf_where((ogf_truths)(score >= least), score);
    moved += ogf_larger(score - node->score, node->score - score);
    node->score = score;
    ogf_f64x2 sent = score * node->share;
    under_way += sent * node->strength;
    *box = (mailbox){sent, {0, 0}};
  }
  work->under_way = under_way;
  work->moved = moved;
}

/* Returns how far the scores moved. */
static double move_scores(walk *work, ogf_f64x2 keep, ogf_f64x2 gain, ogf_f64x2 teleport) {
  work->keep = keep;
  work->gain = gain;
  work->teleport = teleport;
  work->under_way = work->moved = ogf_splat_f64x2(0);
  ogf_in_chunks(rescore, work, 0, work->graph->node_count);
  return work->moved[EIGENVECTOR] + work->moved[PAGERANK];
}

/* One step from scores that sum to 1 in each lane. Keeping a fifth of the old eigenvector stops a bipartite
 * graph from swinging. */
static double step(walk *work) {
  uint32_t count = work->graph->node_count;
  ogf_in_chunks(exchange, work, 0, count);
  ogf_f64x2 total = work->under_way;
  return move_scores(work, (ogf_f64x2){0.2, 0},
                     (ogf_f64x2){total[EIGENVECTOR] > NEGLIGIBLE ? 0.8 / total[EIGENVECTOR] : 0, DAMPING},
                     (ogf_f64x2){0, (1 - DAMPING * total[PAGERANK]) / count});
}

static void walk_until_settled(walk *work) {
  uint32_t count = work->graph->node_count;
  const ogf_f64x2 none = {0, 0};
  work->largest_weight = largest_weight(work->graph);
  ogf_in_chunks(weigh_edges, work, 0, count);
  ogf_in_chunks(exchange, work, 0, count);
  ogf_in_chunks(meet_neighbours, work, 0, count);
  move_scores(work, none, none, ogf_splat_f64x2(1.0 / count));
  double size = 2.0 * work->graph->edge_count + count;
  uint32_t steps = (uint32_t)ogf_clamp(EDGE_VISITS / size, FEWEST_STEPS, MOST_STEPS);
  while (steps && step(work) > SETTLED) steps--;
}

ogf_status ogf_walk_centralities(const ogf_graph *graph, double *eigenvector, double *pagerank,
                                 size_t stride) {
  walk work = {.graph = graph,
               .weights = ogf_allocate(graph->edge_count, sizeof(double)),
               .walkers = ogf_allocate(graph->node_count, sizeof(walker))};
  void *room = ogf_allocate(graph->node_count + OGF_CACHE_LINE / sizeof(mailbox), sizeof(mailbox));
  bool allocated = work.weights && work.walkers && room;
  if (allocated) {
    work.mailboxes = ogf_next_line(room);
    walk_until_settled(&work);
    for (uint32_t node = 0; node < graph->node_count; node++) {
      if (eigenvector) eigenvector[node * stride] = work.walkers[node].score[EIGENVECTOR];
      if (pagerank) pagerank[node * stride] = work.walkers[node].score[PAGERANK];
    }
  }
  free(work.weights);
  free(work.walkers);
  free(room);
  return allocated ? OGF_OK : OGF_OUT_OF_MEMORY;
}
