/* Spreads what the neighbours rated onto the items: each item's share of them, under several weightings. */
#include "neighbours.h"
#include "ranking.h"

/* Keeps every weight positive, and far from the subnormal floats that are slow on many processors. */
static const float LEAST_WEIGHT = 1e-9f;

/* Makes each of the first three lanes sum to 1. The last is divided by `last_lane_sum`, or if that is 0, as
 * the first. */
static void normalise(ogf_neighbour *neighbours, uint32_t count, float last_lane_sum) {
  ogf_f32x4 least = {LEAST_WEIGHT, LEAST_WEIGHT, LEAST_WEIGHT, 0}, sums = {0};
  for (uint32_t k = 0; k < count; k++) sums += neighbours[k].weights += least;
  sums[3] = last_lane_sum > 0 ? last_lane_sum : sums[0];
  for (uint32_t k = 0; k < count; k++) neighbours[k].weights /= sums;
}

/* The last lane takes the neighbour's standard score, less their bias. */
static ogf_hop first_hop(ogf_recommender *model, const ogf_neighbour *neighbours, uint32_t count) {
  const ogf_ratings_graph *graph = &model->graph;
  ogf_link room[OGF_ROW_LIMIT];
  uint64_t links = 0;
  for (uint32_t k = 0; k < count; k++) links += ogf_at_most((uint32_t)neighbours[k].rated, OGF_ROW_LIMIT);
  for (uint32_t k = 0; k < count && ogf_is_large(graph); k++)
    ogf_links_fetch(ogf_row_to_read(&graph->users[neighbours[k].user], room));
  ogf_hop hop = ogf_begin_hop(model->workspace.to_items, graph->item_ids.count, links);
  for (const ogf_neighbour *from = neighbours; from < neighbours + count; from++) {
    const ogf_user *user = &graph->users[from->user];
    ogf_f32x4 base = from->weights, slope = {0, 0, 0, base[3] * (float)graph->calibration.unit};
    base[3] = -slope[3] * ((float)graph->calibration.mean + user->bias);
    ogf_spread(&hop, ogf_row_to_read(user, room), base, slope);
  }
  return hop;
}

/* How much of the first hop comes back along these links: the overlap that the other neighbours explain. */
static float echo_along(ogf_hop hop, ogf_links row) {
  const ogf_link *link = row.at, *end = link + row.count;
  /* Several sums, so that each addition need not wait for the last. */
  float sums[OGF_GROUP] = {0};
  for (const ogf_link *last = end - row.count % OGF_GROUP; link != last; link += OGF_GROUP)
    for (int k = 0; k < OGF_GROUP; k++) sums[k] += (*ogf_lanes_of(&hop, link[k].node))[0];
  for (; link != end; link++) sums[0] += (*ogf_lanes_of(&hop, link->node))[0];
  for (int k = 1; k < OGF_GROUP; k++) sums[0] += sums[k];
  return sums[0];
}

static void add_along(ogf_hop hop, ogf_second_lanes *lanes, ogf_links row, ogf_f32x4 weights,
                      ogf_audience member) {
  const ogf_link *link = row.at, *end = link + row.count;
  for (const ogf_link *last = end - row.count % OGF_GROUP; link != last; link += OGF_GROUP) {
    ogf_second_lanes *items[OGF_GROUP];
    for (int k = 0; k < OGF_GROUP; k++) items[k] = &lanes[ogf_place_of(&hop, link[k].node)];
    for (int k = 0; k < OGF_GROUP; k++)
      *items[k] = (ogf_second_lanes){items[k]->shares + weights, items[k]->audience | member};
  }
  for (; link != end; link++) {
    ogf_second_lanes *item = &lanes[ogf_place_of(&hop, link->node)];
    item->shares += weights;
    item->audience |= member;
  }
}

/* Reweights each neighbour by how their overlap with the profile compares with their echo, and spreads again.
 * Subtracting such a hop is what lets a polynomial filter act like the inverse in EASE. */
static void second_hop(ogf_recommender *model, const ogf_ranking *ranking, ogf_neighbour *neighbours,
                       uint32_t count) {
  const ogf_profile *profile = ranking->profile;
  ogf_hop first = ranking->items;
  ogf_link room[OGF_ROW_LIMIT];
  float on_profile = 0, energy = 1e-30f, wide = 0;
  for (uint32_t k = 0; k < profile->count; k++)
    on_profile += (*ogf_lanes_of(&first, profile->entries[k].item))[0];
  for (uint32_t k = 0; k < ranking->items.count; k++) {
    float share = first.room.lanes[k][0];
    energy += share * share;
  }
  for (ogf_neighbour *from = neighbours; from < neighbours + count; from++) {
    ogf_links row = ogf_row_to_read(&model->graph.users[from->user], room);
    float rated = from->rated, echo = echo_along(first, row) * rated / (float)row.count;
    float gain = on_profile / energy, residual = from->overlap - gain * echo;
    float surprise = from->overlap / (gain * echo + 0.5f);
    surprise *= surprise;
    wide += from->similarity;
    from->weights =
        (ogf_f32x4){surprise * surprise * from->similarity, from->weights[0] * echo / (from->overlap + 1),
                    residual < 0 ? residual * residual / rated : 0,
                    residual / rated * from->similarity * 30 / (float)profile->count};
  }
  normalise(neighbours, count, wide);
  for (uint32_t k = 0; k < count; k++) {
    uint64_t bit = (uint64_t)1 << k % 64;
    add_along(first, model->workspace.second_hop,
              ogf_row_to_read(&model->graph.users[neighbours[k].user], room), neighbours[k].weights,
              (ogf_audience){k / 64 == 0 ? bit : 0, k / 64 == 1 ? bit : 0});
  }
}

static float trust_in(const ogf_ratings_graph *graph, const ogf_profile *profile) {
  float best = profile->entries[0].score;
  for (uint32_t k = 1; k < profile->count; k++)
    best = profile->entries[k].score > best ? profile->entries[k].score : best;
  return (float)ogf_clamp(1.5 * (ogf_liking(graph, best) - 0.1), 0, 1);
}

void ogf_spread_neighbours(ogf_recommender *model, ogf_ranking *ranking) {
  const ogf_profile *profile = ranking->profile;
  ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT];
  bool wanted = profile->count && !(model->options.without & OGF_TAPS_USER_GRAPH);
  uint32_t count = wanted ? ogf_find_neighbours(model, profile, neighbours) : 0;
  ranking->items = ogf_begin_hop(model->workspace.to_items, 0, 0);
  if (count == 0) return;
  ranking->trust = trust_in(&model->graph, profile);
  normalise(neighbours, count, 0);
  ranking->items = first_hop(model, neighbours, count);
  ranking->has_second_hop =
      profile->band >= OGF_SECOND_HOP_BAND && !(model->options.without & OGF_TAPS_SECOND_HOP);
  if (!ranking->has_second_hop) return;
  second_hop(model, ranking, neighbours, count);
  ogf_collect_audiences(model, &ranking->items, profile, &ranking->audiences);
}
