/* One walk from the profile's items to their raters gives every user several edge weights, one to a lane.
 * One walk over an item's raters then gives its taps on the user graph (their residuals, weighted) and on the
 * item graph (the profile's residuals, carried item → rater → item). */
#include "rating.h"

#include <math.h>

#include "../base/elementary.h"

enum { WEIGHTS_SAMPLED = 200, BATCH = 256 };

typedef struct {
  ogf_f32x4 weights; /* These multiply the rater's residual. Their bias rides in the last lane. */
  ogf_f32x4 load;    /* These are just summed. */
} edge;

typedef struct {
  ogf_f32x4 expected, opinions, carried; /* the first two in the ratings' own units */
} reading;

static ogf_hop reach_raters(ogf_recommender *model, const ogf_profile *profile, uint32_t window) {
  float rarities = 0;
  for (uint32_t k = 0; k < profile->count; k++) rarities += 1 / (profile->entries[k].raters + 5);
  /* Rarity is judged half against this profile and half against the log. Against the profile alone, a list of
   * famous items would count as strongly as one of rare finds. */
  const ogf_totals *totals = &model->graph.totals;
  float usual = sqrtf((float)profile->count / rarities * (float)(totals->count / totals->items.groups + 5));
  ogf_message messages[OGF_PROFILE_LIMIT];
  for (uint32_t k = 0; k < profile->count; k++) {
    const ogf_profile_entry *entry = &profile->entries[k];
    float residual = entry->residual, rarity = usual / (entry->raters + 5);
    messages[k] =
        (ogf_message){{1, residual, residual * rarity, -residual * entry->quality}, {0, 0, 0, residual}};
  }
  return ogf_hop_to_raters(model, profile, messages, window);
}

static inline edge edge_to(const ogf_user *user, ogf_f32x4 sums, float unit, float size) {
  float overlap = sums[0], rated = (float)(int32_t)user->items.count;
  float agreement = (sums[3] - user->bias * unit * sums[1]) * user->precision;
  ogf_f32x4 shrunk = (ogf_f32x4){agreement, agreement, overlap * overlap * user->precision, 1} /
                     (ogf_f32x4){overlap + 15, rated + 20, rated * size, overlap + 5};
  return (edge){{shrunk[0], shrunk[1], shrunk[2], user->bias},
                {shrunk[2], sums[1] * shrunk[3], sums[2] * shrunk[3], shrunk[2] * sums[2] * shrunk[3]}};
}

/* A sparse hop is sampled, so that a few targets need not pay for a cache miss on every user reached. */
static double typical_weight(const ogf_user *users, const ogf_hop *raters, float size) {
  uint32_t stride = raters->is_dense ? 1 : (raters->count - 1) / WEIGHTS_SAMPLED + 1, reached = 0;
  float weights = 0;
  for (uint32_t k = 0; k < raters->count && stride > 1; k += stride)
    ogf_touch_one(&users[raters->room.nodes[k]], sizeof *users);
  for (uint32_t k = 0; k < raters->count; k += stride) {
    const ogf_user *user = &users[ogf_node_at(raters, k)];
    const ogf_f32x4 *sums = &raters->room.lanes[k];
    weights +=
        (*sums)[0] * (*sums)[0] * user->precision / (float)(int32_t)(user->items.count + !user->items.count);
    reached += ogf_is_reached(sums);
  }
  return weights / size / (reached + 1.0 / stride) + 1e-9;
}

/* The raters to read of a target. Once the profile's lists are cut, its older raters show too little of their
 * overlap to be worth reading. */
static uint32_t target_window(const ogf_recommender *model, const ogf_profile *profile, uint32_t window) {
  bool is_cut = false;
  for (uint32_t k = 0; k < profile->count; k++) is_cut |= profile->entries[k].raters > (float)window;
  return is_cut ? (model->options.reach + 3) / 4 : model->options.reach;
}

ogf_attached ogf_attach(ogf_recommender *model, const ogf_profile *profile, uint32_t targets) {
  if (profile->count == 0) return (ogf_attached){.profile = profile};
  const ogf_ratings_graph *graph = &model->graph;
  uint32_t window = ogf_rating_window(model, profile);
  ogf_hop raters = reach_raters(model, profile, window);
  window = target_window(model, profile, window);
  float unit = (float)graph->calibration.unit, size = (float)profile->count;
  double usual_raters = ogf_clamp(graph->totals.items.count_squares / graph->totals.count, 0, window);
  ogf_attached attachment = {profile, raters, window, targets * usual_raters > 1.5 * raters.count,
                             typical_weight(graph->users, &raters, size)};
  ogf_f32x4 *loads = model->workspace.user_loads;

  for (uint32_t k = !raters.is_dense; attachment.is_weighed && k < raters.count; k++) {
    edge found = edge_to(&graph->users[ogf_node_at(&raters, k)], raters.room.lanes[k], unit, size);
    raters.room.lanes[k] = found.weights;
    loads[k] = found.load;
  }
  return attachment;
}

static inline void hear(reading *sums, edge rater, float rating) {
  ogf_f32x4 bias = __builtin_shufflevector(rater.weights, rater.weights, 3, 3, 3, 3);
  sums->opinions += rater.weights * (ogf_splat_f32x4(rating) - sums->expected - bias);
  sums->carried += rater.load;
}

static reading read_weighed(ogf_hop hop, const ogf_f32x4 *loads, ogf_links raters, reading sums) {
  for (const ogf_link *link = raters.at, *end = link + raters.count; link != end; link++) {
    uint32_t place = ogf_place_of(&hop, link->node);
    hear(&sums, (edge){hop.room.lanes[place], loads[place]}, link->rating);
  }
  return sums;
}

/* The raters who were not reached would add zeros, so the sums are those of read_weighed. */
static reading weigh_and_read(const ogf_recommender *model, ogf_hop hop, ogf_links raters, float size,
                              reading sums) {
  const ogf_user *users = model->graph.users;
  float unit = (float)model->graph.calibration.unit;
  bool is_large = ogf_is_large(&model->graph);
  for (const ogf_link *link = raters.at, *end = link + raters.count; link != end;) {
    ogf_link reached[BATCH];
    uint32_t count = 0;
    for (const ogf_link *last = link + ogf_at_most((uint32_t)(end - link), BATCH); link != last; link++) {
      reached[count] = *link;
      if (hop.is_dense ? ogf_is_reached(&hop.room.lanes[link->node]) : hop.room.places[link->node]) count++;
    }
    for (uint32_t k = 0; k < count && is_large; k++) ogf_touch_one(&users[reached[k].node], sizeof *users);
    for (const ogf_link *rater = reached; rater != reached + count; rater++)
      hear(&sums, edge_to(&users[rater->node], *ogf_lanes_of(&hop, rater->node), unit, size), rater->rating);
  }
  return sums;
}

static void read_graphs(const ogf_recommender *model, const ogf_attached *attachment, const ogf_item *item,
                        double item_bias, double *taps) {
  const ogf_calibration *calibration = &model->graph.calibration;
  ogf_links raters = ogf_newest_raters(item, attachment->window);
  reading sums = {.expected =
                      ogf_splat_f32x4((float)(calibration->mean + item_bias * calibration->deviation))};
  sums = attachment->is_weighed
             ? read_weighed(attachment->raters, model->workspace.user_loads, raters, sums)
             : weigh_and_read(model, attachment->raters, raters, (float)attachment->profile->count, sums);
  ogf_f32x4 opinions = sums.opinions * (float)calibration->unit, carried = sums.carried;
  double count = raters.count, typical = attachment->typical_weight;
  if (!(model->options.without & OGF_TAPS_USER_GRAPH)) {
    taps[OGF_RATE_AGREEING_USERS] = 4 * opinions[0] / (count + 15);
    taps[OGF_RATE_AGREEING_LIGHT_USERS] =
        10 * opinions[1] / sqrt((count + 10) * (attachment->profile->count + 20));
    taps[OGF_RATE_OVERLAPPING_USERS] = opinions[2] / (carried[0] + 10 * typical);
    taps[OGF_RATE_AUDIENCE_MATCH] = 0.3 * ogf_rough_log(carried[0] / (typical * (count + 1)) + 0.1);
  }
  if (!(model->options.without & OGF_TAPS_ITEM_GRAPH)) {
    taps[OGF_RATE_CO_RATED_ITEMS] = 2 * carried[1] / (count + 3);
    taps[OGF_RATE_CO_RATED_RARE_ITEMS] = 2 * carried[2] / (count + 3);
    taps[OGF_RATE_CO_RATED_BY_NEIGHBOURS] = 2 * carried[3] / (carried[0] + 3 * typical);
  }
}

void ogf_fetch_targets(const ogf_ratings_graph *graph, const ogf_attached *attachment, const uint32_t *items,
                       uint32_t count) {
  for (uint32_t k = 0; k < count; k++)
    if (items[k] != OGF_NO_SLOT) ogf_touch_one(&graph->items[items[k]], sizeof(ogf_item));
  for (uint32_t k = 0; k < count; k++)
    if (items[k] != OGF_NO_SLOT)
      ogf_links_fetch(ogf_newest_raters(&graph->items[items[k]], attachment->window));
}

double ogf_rating_taps(const ogf_recommender *model, const ogf_attached *attachment, uint32_t item,
                       double taps[OGF_RATE_TAPS]) {
  const ogf_profile *profile = attachment->profile;
  ogf_item_summary summary = ogf_summarise_item(&model->graph, item, profile->user);
  double popularity = ogf_popularity(&model->graph, summary.raters), rarity = 1 / (summary.raters + 1);
  memset(taps, 0, OGF_RATE_TAPS * sizeof *taps);
  taps[OGF_RATE_CONSTANT] = 1;
  taps[OGF_RATE_ITEM_BIAS] = summary.bias;
  taps[OGF_RATE_ITEM_MEAN] = summary.mean;
  taps[OGF_RATE_RARITY] = rarity;
  taps[OGF_RATE_POPULARITY] = 0.2 * (popularity + 2);
  taps[OGF_RATE_USER_BIAS] = profile->bias;
  if (!(model->options.without & OGF_TAPS_PROFILE)) {
    taps[OGF_RATE_BIAS_PRODUCT] = profile->bias * summary.bias;
    taps[OGF_RATE_USER_BIAS_IF_RARE] = profile->bias * rarity;

    taps[OGF_RATE_QUALITY_SLOPE] = profile->quality_slope * (summary.bias - profile->mean_quality);
    taps[OGF_RATE_POPULARITY_SLOPE] = profile->popularity_slope * (popularity - profile->mean_popularity);
  }
  if (attachment->raters.count && summary.raters > 0)
    read_graphs(model, attachment, &model->graph.items[item], summary.bias, taps);
  return sqrt(profile->variance * summary.variance);
}

void ogf_detach(ogf_recommender *model, const ogf_attached *attachment) {
  if (attachment->is_weighed)
    memset(model->workspace.user_loads, 0, attachment->raters.count * sizeof(ogf_f32x4));
  ogf_clear_hop(&attachment->raters);
}
