#include <math.h>

#include "../base/elementary.h"
#include "ranking.h"

/* Keeps every weight positive, and far from the subnormal floats that are slow on many processors. */
static const float LEAST_WEIGHT = 1e-9f;

typedef struct {
  uint32_t user;
  float similarity; /* 1 for the nearest */
  float overlap;
  ogf_f32x4 weights;
} neighbour;

/* The lanes: overlap; overlap weighted by liking and agreement; the same weighted towards rare items. */
static uint32_t reach_raters(ogf_recommender *model, ogf_ranking *ranking) {
  const ogf_profile *profile = ranking->profile;
  ogf_message messages[OGF_PROFILE_LIMIT];
  for (uint32_t k = 0; k < profile->count; k++) {
    const ogf_profile_entry *entry = &profile->entries[k];
    float liking = (float)ogf_liking(&model->graph, entry->score), rarity = 1 / (entry->raters + 3);
    float weight = liking * sqrtf(sqrtf(rarity * sqrtf(rarity))),
          agreement = 0.08f * (float)ogf_clamp(entry->score, -2, 2);
    messages[k] = (ogf_message){{1, weight, liking * rarity, 0}, {0, weight * agreement, 0, 0}};
    ranking->trust = (float)ogf_clamp(1.5 * (liking - 0.1), ranking->trust, 1);
  }
  return ogf_hop_to_raters(model, profile, messages, ogf_share_reach(model, profile, OGF_RANKING_WINDOWS));
}

/* As many as a fixed number of ratings pays for: sparse logs need many neighbours, and can afford them. */
static uint32_t neighbours_wanted(const ogf_totals *totals, uint32_t band) {
  double budget = band < OGF_SECOND_HOP_BAND ? 16000 : 26000;
  return (uint32_t)ogf_clamp(budget / (totals->count / totals->users.groups + 4), 100, OGF_NEIGHBOUR_LIMIT);
}

static uint32_t find_neighbours(ogf_recommender *model, ogf_ranking *ranking, neighbour *neighbours) {
  const ogf_workspace *work = &model->workspace;
  const ogf_user *users = model->graph.users;
  uint32_t touched = reach_raters(model, ranking), self = ranking->profile->user;
  /* A plain cosine would match one or two ratings with the lightest users alone. */
  float size = (float)ranking->profile->count, slack = 40 + 2000 / (size * size);
  ogf_contest contest = {work->keys, 0, neighbours_wanted(&model->graph.totals, ranking->profile->band), 0};
  for (uint32_t k = 0; k < touched; k++) {
    uint32_t user = work->touched_users[k];
    ogf_f32x4 sums = work->user_lanes[user].first;
    float rated = (float)users[user].items.count;
    /* Newer users win ties. One who rated nothing else has nothing to offer. */
    uint64_t key = ogf_key(sums[1] * sums[1] / (rated + slack), ~user);
    int is_useful = (rated > sums[0]) & (sums[1] > 0) & (user != self);
    ogf_enter(&contest, key & (0 - (uint64_t)is_useful));
  }
  uint32_t count = ogf_keep_best(work->keys, contest.count, contest.wanted);
  /* The nearest come first, to make up the audiences. */
  if (ranking->profile->band >= OGF_SECOND_HOP_BAND) ogf_keep_best(work->keys, count, OGF_AUDIENCE_BITS);

  float nearest = 1e-30f, rarest = 1e-30f;
  for (uint32_t k = 0; k < count; k++) {
    float squared = ogf_key_score(work->keys[k]),
          rare = work->user_lanes[~ogf_key_index(work->keys[k])].first[2];
    if (squared > nearest) nearest = squared;
    if (rare > rarest) rarest = rare;
  }
  for (uint32_t k = 0; k < count; k++) {
    uint32_t user = ~ogf_key_index(work->keys[k]);
    ogf_f32x4 sums = work->user_lanes[user].first;
    float squared = ogf_key_score(work->keys[k]) / nearest, similarity = sqrtf(squared);
    float rated = (float)users[user].items.count, near = squared * similarity / sqrtf(rated),
          rare = sums[2] / rarest;
    neighbours[k] = (neighbour){user, similarity, sums[0], {near, squared, rare * rare / rated, near}};
  }
  ogf_clear_users(&model->workspace, touched);
  return count;
}

/* Makes each of the first three lanes sum to 1. The last is divided by `last_lane_sum`, or if that is 0, as
 * the first. */
static void normalise(neighbour *neighbours, uint32_t count, float last_lane_sum) {
  ogf_f32x4 least = {LEAST_WEIGHT, LEAST_WEIGHT, LEAST_WEIGHT, 0}, sums = {0};
  for (uint32_t k = 0; k < count; k++) sums += neighbours[k].weights += least;
  sums[3] = last_lane_sum > 0 ? last_lane_sum : sums[0];
  for (uint32_t k = 0; k < count; k++) neighbours[k].weights /= sums;
}

/* The last lane takes the neighbour's standard score, less their bias. */
static uint32_t first_hop(ogf_recommender *model, const neighbour *neighbours, uint32_t count) {
  const ogf_ratings_graph *graph = &model->graph;
  double links = 0;
  for (uint32_t k = 0; k < count; k++)
    links += ogf_at_most(graph->users[neighbours[k].user].items.count, OGF_ROW_LIMIT);
  ogf_hop hop = ogf_begin_hop(model->workspace.first_hop, 1, graph->item_ids.count,
                              model->workspace.touched_items, links);
  for (const neighbour *from = neighbours; from < neighbours + count; from++) {
    const ogf_user *user = &graph->users[from->user];
    ogf_f32x4 base = from->weights, slope = {0, 0, 0, base[3] * (float)graph->calibration.unit};
    base[3] = -slope[3] * ((float)graph->calibration.mean + user->bias);
    ogf_spread(&hop, user->items, ogf_row_stride(&user->items), base, slope);
  }
  return ogf_end_hop(&hop);
}

/* How much of the first hop comes back to a user: the overlap that the other neighbours already explain. */
static float echo_of(const ogf_recommender *model, uint32_t user) {
  const ogf_f32x4 *lanes = model->workspace.first_hop;
  ogf_links items = model->graph.users[user].items;
  uint32_t stride = ogf_row_stride(&items), k = 0;
  /* Two sums, so that each addition need not wait for the last. */
  float even = 0, odd = 0;
  for (; k + stride < items.count; k += 2 * stride) {
    even += lanes[items.at[k].node][0];
    odd += lanes[items.at[k + stride].node][0];
  }
  if (k < items.count) even += lanes[items.at[k].node][0];
  return (even + odd) * (float)stride;
}

/* Reweights each neighbour by how their overlap with the profile compares with their echo, and spreads again.
 * Subtracting such a hop is what lets a polynomial filter act like the inverse in EASE. */
static void second_hop(ogf_recommender *model, const ogf_ranking *ranking, neighbour *neighbours,
                       uint32_t count) {
  const ogf_profile *profile = ranking->profile;
  float on_profile = 0, energy = 1e-30f, wide = 0;
  for (uint32_t k = 0; k < profile->count; k++)
    on_profile += model->workspace.first_hop[profile->entries[k].item][0];
  for (uint32_t k = 0; k < ranking->touched; k++) {
    float share = model->workspace.first_hop[model->workspace.touched_items[k]][0];
    energy += share * share;
  }
  for (neighbour *from = neighbours; from < neighbours + count; from++) {
    float echo = echo_of(model, from->user), rated = (float)model->graph.users[from->user].items.count;
    float gain = on_profile / energy, residual = from->overlap - gain * echo;
    float squared = from->similarity * from->similarity, surprise = from->overlap / (gain * echo + 0.5f);
    surprise *= surprise;
    wide += squared;
    from->weights = (ogf_f32x4){surprise * surprise * squared, from->weights[0] * echo / (from->overlap + 1),
                                residual < 0 ? residual * residual / rated : 0,
                                residual / rated * squared * 30 / (float)profile->count};
  }
  normalise(neighbours, count, wide);
  ogf_f32x4 *lanes = model->workspace.second_hop;
  for (const neighbour *from = neighbours; from < neighbours + count; from++) {
    ogf_links items = model->graph.users[from->user].items;
    ogf_f32x4 weights = from->weights;
    uint32_t stride = ogf_row_stride(&items);
#pragma GCC unroll 4
    for (uint32_t k = 0; k < items.count; k += stride) lanes[items.at[k].node] += weights;
  }
}

void ogf_spread_neighbours(ogf_recommender *model, ogf_ranking *ranking) {
  neighbour neighbours[OGF_NEIGHBOUR_LIMIT];
  bool wanted = ranking->profile->count && !(model->options.without & OGF_TAPS_USER_GRAPH);
  uint32_t count = wanted ? find_neighbours(model, ranking, neighbours) : 0;
  if (count == 0) {
    ranking->trust = 0;
    return;
  }
  normalise(neighbours, count, 0);
  ranking->touched = first_hop(model, neighbours, count);
  ranking->has_second_hop =
      ranking->profile->band >= OGF_SECOND_HOP_BAND && !(model->options.without & OGF_TAPS_SECOND_HOP);
  if (!ranking->has_second_hop) return;
  second_hop(model, ranking, neighbours, count);
  for (uint32_t k = 0; k < count && k < OGF_AUDIENCE_BITS; k++)
    ogf_join_audiences(model->workspace.audiences, &model->graph.users[neighbours[k].user].items, k);
  ogf_collect_audiences(&model->graph, model->workspace.audiences, ranking->profile, &ranking->audiences);
}
