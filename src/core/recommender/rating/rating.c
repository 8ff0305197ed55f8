/* One walk from the profile's items to their raters gives every user several edge weights, one to a lane.
 * One walk over an item's raters then reads it on the user graph (their residuals, weighted) and on the item
 * graph (the profile's residuals, carried item → rater → item). */
#include "rating.h"

#include "../stored/keys.h"
#include "../walks/raters.h"

typedef struct {
  ogf_f32x4 weights; /* These multiply the rater's residual. Their bias rides in the last lane. */
  ogf_f32x4 load;    /* These are just summed. */
} edge;

typedef struct {
  ogf_f32x4 expected, opinions, carried; /* the first two in the ratings' own units */
} item_sums;

/* Each rater's sums, over the items shared: 1; the profile's residual; that again, weighted by rarity; and
 * that residual times the rater's own score less the item's bias. */
static ogf_walk reach_raters(const ogf_store *store, ogf_scratch *scratch, const ogf_profile *profile,
                             uint32_t window) {
  float rarities = 0, offset = (float)OGF_RARITY_OFFSET;
  for (uint32_t k = 0; k < profile->count; k++) rarities += 1 / (profile->items[k].raters + offset);
  /* Rarity is judged half against this profile and half against the log. Against the profile alone, a list of
   * famous items would count as strongly as one of rare finds. */
  float usual_raters = (float)(store->totals.count / store->totals.items.groups);
  float usual = sqrtf((float)profile->count / rarities * (usual_raters + offset));
  ogf_walk walk = ogf_begin_walk_to_raters(store, scratch, profile->entries, profile->count, window);
  for (uint32_t k = 0; k < profile->count; k++) {
    const ogf_profile_item *item = &profile->items[k];
    float residual = item->residual, rarity = usual / (item->raters + offset);
    ogf_send(store, scratch, &walk, ogf_newest(ogf_raters_of(store, &profile->entries[k]), window),
             (ogf_f32x4){1, residual, residual * rarity, -residual * item->quality},
             (ogf_f32x4){0, 0, 0, residual});
  }
  ogf_leave_out(scratch, &walk, profile->user);
  return walk;
}

static inline edge edge_to(const ogf_user *user, ogf_f32x4 sums, float unit, float size) {
  float overlap = sums[0], rated = (float)(int32_t)user->items.count;
  float agreement = (sums[3] - user->bias * unit * sums[1]) * user->precision;
  ogf_f32x4 shrunk =
      (ogf_f32x4){agreement, agreement, overlap * overlap * user->precision, 1} /
      (ogf_f32x4){overlap + (float)OGF_AGREEMENT_SHRINKAGE, rated + (float)OGF_ACTIVITY_SHRINKAGE,
                  rated * size, overlap + (float)OGF_CARRY_SHRINKAGE};
  return (edge){{shrunk[0], shrunk[1], shrunk[2], user->bias},
                {shrunk[2], sums[1] * shrunk[3], sums[2] * shrunk[3], shrunk[2] * sums[2] * shrunk[3]}};
}

/* The mean overlap weight. A sparse walk is sampled, so that a few items need not pay for a cache miss on
 * every user reached. */
static double typical_weight(const ogf_user *users, const ogf_walk *raters, const ogf_f32x4 *sums,
                             float size) {
  uint32_t stride = raters->is_dense ? 1 : (raters->count - 1) / OGF_WEIGHTS_SAMPLED + 1, reached = 0;
  float weights = 0;
  for (uint32_t k = stride; k < raters->count && stride > 1; k += stride)
    ogf_touch_one(&users[raters->nodes[k]], offsetof(ogf_user, sum));
  for (uint32_t k = raters->is_dense ? 0 : stride; k < raters->count; k += stride) {
    const ogf_user *user = &users[ogf_node_at(raters, k)];
    float overlap = sums[k][0];
    weights += overlap * overlap * user->precision / (float)(int32_t)(user->items.count + !user->items.count);
    reached += overlap > 0;
  }
  return weights / size / (reached + 1.0 / stride) + 1e-9;
}

/* The raters to read of an item. Once the profile's lists are cut, its older raters show too little of their
 * overlap to be worth reading. */
static uint32_t item_window(const ogf_store *store, const ogf_profile *profile, uint32_t window) {
  bool is_cut = false;
  for (uint32_t k = 0; k < profile->count; k++) is_cut |= profile->items[k].raters > (float)window;
  return is_cut ? (uint32_t)ceil(store->options.reach * OGF_CUT_ITEM_REACH) : store->options.reach;
}

ogf_attached ogf_attach(const ogf_store *store, ogf_scratch *scratch, const ogf_profile *profile,
                        uint32_t items) {
  ogf_attached attached = {.profile = profile};
  if (profile->count == 0) return attached;
  double reach = store->options.reach;
  double reaches = ogf_clamp(1 + profile->count * OGF_REACH_AN_ITEM, 0, OGF_MOST_REACHES);
  uint32_t window = ogf_rater_window(store, profile->entries, profile->count, reaches * reach, reach);
  ogf_walk raters = attached.raters = reach_raters(store, scratch, profile, window);
  float unit = (float)store->calibration.unit, size = (float)profile->count;
  attached.window = item_window(store, profile, window);
  attached.typical_weight = typical_weight(store->users, &raters, scratch->user_sums, size);

  double usual_raters =
      ogf_clamp(store->totals.items.count_squares / store->totals.count, 0, attached.window);
  attached.has_edges = items * usual_raters > OGF_READS_TO_REPAY_AN_EDGE * raters.count;
  for (uint32_t k = ogf_first_place(&raters); attached.has_edges && k < raters.count; k++) {
    const ogf_user *user = &store->users[ogf_node_at(&raters, k)];
    edge found = scratch->user_sums[k][0] > 0 ? edge_to(user, scratch->user_sums[k], unit, size) : (edge){0};
    scratch->user_sums[k] = found.weights;
    scratch->user_loads[k] = found.load;
  }
  return attached;
}

static inline void hear(item_sums *sums, edge rater, float rating) {
  ogf_f32x4 bias = __builtin_shufflevector(rater.weights, rater.weights, 3, 3, 3, 3);
  sums->opinions += rater.weights * (ogf_splat_f32x4(rating) - sums->expected - bias);
  sums->carried += rater.load;
}

static item_sums read_edges(const ogf_scratch *scratch, ogf_walk walk, ogf_links raters, item_sums sums) {
  const ogf_f32x4 *weights = scratch->user_sums, *loads = scratch->user_loads;
  for (uint32_t k = 0; k < raters.count; k++) {
    ogf_link rater = ogf_link_at(raters, k);
    uint32_t place = ogf_place_of(&walk, rater.node);
    hear(&sums, (edge){weights[place], loads[place]}, rater.value);
  }
  return sums;
}

/* The same sums as read_edges, making each edge as it is met. Raters who were not reached would add zeros. */
static item_sums make_and_read_edges(const ogf_store *store, const ogf_scratch *scratch, ogf_walk walk,
                                     ogf_links raters, float size, item_sums sums) {
  enum { BATCH = 256 };
  const ogf_user *users = store->users;
  const ogf_f32x4 *user_sums = scratch->user_sums;
  float unit = (float)store->calibration.unit;
  for (uint32_t next = 0; next < raters.count;) {
    ogf_link reached[BATCH];
    uint32_t count = 0;
    for (uint32_t last = ogf_at_most(raters.count, next + BATCH); next < last; next++) {
      ogf_link link = reached[count] = ogf_link_at(raters, next);
      bool is_reached = walk.is_dense ? user_sums[link.node][0] > 0 : walk.places[link.node] != 0;
      count += is_reached ? 1 : 0;
    }
    for (uint32_t k = 0; k < count && ogf_is_large(store); k++)
      ogf_touch_one(&users[reached[k].node], offsetof(ogf_user, sum));
    for (const ogf_link *rater = reached; rater != reached + count; rater++)
      hear(&sums, edge_to(&users[rater->node], user_sums[ogf_place_of(&walk, rater->node)], unit, size),
           rater->value);
  }
  return sums;
}

static void read_raters(const ogf_store *store, const ogf_scratch *scratch, const ogf_attached *attached,
                        uint32_t item, ogf_rating_reading *reading) {
  const ogf_calibration *calibration = &store->calibration;
  ogf_links raters = ogf_newest(store->items[item].raters, attached->window);
  float expected = (float)(calibration->mean + reading->item.bias * calibration->deviation);
  item_sums sums = {.expected = ogf_splat_f32x4(expected)};
  sums = attached->has_edges ? read_edges(scratch, attached->raters, raters, sums)
                             : make_and_read_edges(store, scratch, attached->raters, raters,
                                                   (float)attached->profile->count, sums);
  ogf_f32x4 opinions = sums.opinions * (float)calibration->unit;
  reading->raters_read = raters.count;
  reading->by_agreement = opinions[0];
  reading->by_light_agreement = opinions[1];
  reading->by_overlap = opinions[2];
  reading->overlap_weight = sums.carried[0];
  reading->carried = sums.carried[1];
  reading->carried_rare = sums.carried[2];
  reading->carried_near = sums.carried[3];
}

/* The mean over an item's tags of the shrunk mean bias of an even sample of their other items. */
static double tag_quality(const ogf_store *store, uint32_t item) {
  ogf_taggings tags = ogf_tags_to_read(store, item);
  double total = 0;
  for (uint32_t k = 0; k < tags.count; k++) {
    const ogf_tag *tag = &store->item_tags.tags[tags.at[k].tag];
    double biases = 0, rated = 0;
    for (uint32_t place = 0; place < tag->count; place += tag->count / OGF_TAG_ITEMS_SAMPLED + 1) {
      const ogf_item *other = &store->items[tag->members[place]];
      if (tag->members[place] == item || other->users == 0) continue;
      biases += ogf_item_bias(store, other);
      rated++;
    }
    total += biases / (rated + OGF_TAG_QUALITY_SHRINKAGE);
  }
  return total / tags.count;
}

static void read_tags(const ogf_store *store, ogf_scratch *scratch, ogf_attached *attached, uint32_t item,
                      ogf_rating_reading *reading) {
  const ogf_profile *profile = attached->profile;
  if (!attached->has_tag_sums) {
    attached->has_tag_sums = true;
    attached->tag_sums = ogf_begin_tag_sums(store, scratch->tag_sums);
    for (uint32_t k = 0; k < profile->count; k++)
      ogf_add_item_tags(&attached->tag_sums, profile->entries[k].link.node,
                        (ogf_f32x4){profile->items[k].residual, 1});
  }
  ogf_f32x4 match = ogf_match_tags(&attached->tag_sums, item);
  reading->tag_quality = tag_quality(store, item);
  reading->tag_residuals = match[0];
  reading->tag_cosines = match[1];
}

void ogf_fetch_raters(const ogf_store *store, const ogf_attached *attached, const uint32_t *items,
                      uint32_t count) {
  for (uint32_t k = 0; k < count; k++)
    if (items[k] != OGF_NO_SLOT) ogf_touch_one(&store->items[items[k]], offsetof(ogf_item, trends));
  for (uint32_t k = 0; k < count && attached->window; k++)
    if (items[k] != OGF_NO_SLOT)
      ogf_links_fetch(ogf_newest(store->items[items[k]].raters, attached->window), true);
}

ogf_rating_reading ogf_read_item(const ogf_store *store, ogf_scratch *scratch, ogf_attached *attached,
                                 uint32_t item) {
  const ogf_profile *profile = attached->profile;
  ogf_link stored;
  const ogf_link *own = NULL;
  bool is_hidden = item == OGF_NO_SLOT || ogf_is_hidden(store, scratch, item);
  if (item != OGF_NO_SLOT && scratch->marks[item] & OGF_MARK_STORED) {
    stored = ogf_link_at(store->users[profile->user].items, scratch->positions[item]);
    own = &stored;
  }
  ogf_rating_reading reading = {
      .profile = profile,
      .item = ogf_summarise_item(store, is_hidden ? OGF_NO_SLOT : item, profile->user, own),
      .typical_weight = attached->typical_weight};
  reading.popularity = ogf_log_popularity(store, reading.item.raters);
  if (attached->window && reading.item.raters > 0) read_raters(store, scratch, attached, item, &reading);
  if (item != OGF_NO_SLOT && reading.item.raters < OGF_FEW_RATERS && store->items[item].tags.count && !own)
    read_tags(store, scratch, attached, item, &reading);
  return reading;
}

void ogf_detach(ogf_scratch *scratch, const ogf_attached *attached) {
  for (uint32_t k = 0; k < attached->profile->count && attached->has_tag_sums; k++)
    ogf_clear_item_tags(&attached->tag_sums, attached->profile->entries[k].link.node);
  if (attached->has_edges) ogf_clear_sums(&attached->raters, scratch->user_loads);
  ogf_end_walk_to_raters(scratch, &attached->raters);
}
