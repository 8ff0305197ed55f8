#include "votes.h"

#include "../../base/elementary.h"
#include "ties.h"

/* Each lane's weights add up to 1, so a sum of votes is a share of the neighbours. A long list says less of
 * each of its items, and a long history with no order matches long lists most of all. */
static void weigh_tastes(const ogf_ranking *ranking, const ogf_neighbour *neighbours, uint32_t count,
                         ogf_f32x4 *weights) {
  bool is_long = !ranking->is_ordered && ranking->history->count >= OGF_SHORTEST_ECHO_HISTORY;
  ogf_f32x4 totals = {0};
  for (uint32_t k = 0; k < count; k++) {
    const ogf_neighbour *from = &neighbours[k];
    float per_root = 1 / sqrtf((float)from->links);
    float near = from->similarity * from->similarity * (is_long ? per_root * per_root : per_root);
    totals += weights[k] =
        (ogf_f32x4){near, near, from->taste, from->rare * per_root} + OGF_LEAST_VOTE_WEIGHT;
  }
  for (uint32_t k = 0; k < count; k++) weights[k] /= totals;
}

static void cast_taste_votes(ogf_ranking *ranking, const ogf_neighbour *neighbours, const ogf_f32x4 *weights,
                             uint32_t count) {
  const ogf_store *store = ranking->store;
  float base = store->calibration.liking_base, slope = store->calibration.liking_slope;
  for (uint32_t k = 0; k < count; k++)
    ogf_spread(&ranking->items, ranking->scratch->votes[OGF_TASTE_VOTES],
               ogf_newest_items(store, neighbours[k].user, neighbours[k].links),
               weights[k] * (ogf_f32x4){1, base, base, base},
               weights[k] * (ogf_f32x4){0, slope, slope, slope});
  ogf_total_votes(ranking, OGF_TASTE_VOTES);
}

/* The newest choices of each tag's recently active users. */
static void cast_cohort_votes(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  for (uint32_t k = 0; k < ranking->history->tag_count; k++) {
    const ogf_tag *tag = &store->user_tags.tags[ranking->history->tags[k]];
    ranking->cohort_weights[k] = ogf_telling_weight(tag);
    for (const uint32_t *member = tag->members; member < tag->members + tag->count; member++) {
      ogf_links links = ogf_newest_items(store, *member, OGF_LINKS_A_COHORT_MEMBER);
      if (*member == ranking->history->user || links.count == 0) continue;
      ogf_f32x4 weight = {0};
      weight[k] = 1 / sqrtf((float)links.count);
      ogf_spread(&ranking->items, ranking->scratch->votes[OGF_COHORT_VOTES], links,
                 weight * store->calibration.liking_base, weight * store->calibration.liking_slope);
    }
  }
  ranking->cohort_weights /= ogf_sum4(ranking->cohort_weights);
  ogf_total_votes(ranking, OGF_COHORT_VOTES);
}

void ogf_total_votes(ogf_ranking *ranking, ogf_vote_kind kind) {
  const ogf_f32x4 *votes = ranking->scratch->votes[kind];
  ogf_f32x4 total = {0};
  for (uint32_t place = 0; place < ranking->items.count; place += 4)
    total += (votes[place] + votes[place + 1]) + (votes[place + 2] + votes[place + 3]);
  for (uint32_t k = 0; k < ranking->history->count; k++)
    total -= votes[ogf_place_of(&ranking->items, ranking->history->entries[k].link.node)];
  ranking->per_vote_total[kind] = 1 / (ogf_at_least4(total, 0) + (float)OGF_VOTE_SHRINKAGE);
  ranking->vote_kinds |= 1u << kind;
}

/* Low when every item of the history was disliked. */
static float trust_in(const ogf_ranking *ranking) {
  float best = 0;
  for (uint32_t k = 0; k < ranking->history->count; k++)
    best = ranking->weights[k].liking > best ? ranking->weights[k].liking : best;
  return (float)ogf_clamp(best * best / (OGF_TRUSTED_LIKING * OGF_TRUSTED_LIKING), 0, 1);
}

/* The users first, so that no list waits for its own address. */
static void fetch_lists(const ogf_store *store, const ogf_neighbour *neighbours, uint32_t count) {
  for (uint32_t k = 0; k < count; k++)
    ogf_touch_one(&store->users[neighbours[k].user], offsetof(ogf_user, older));
  for (uint32_t k = 0; k < count; k++)
    ogf_links_fetch(ogf_newest_items(store, neighbours[k].user, neighbours[k].links),
                    store->calibration.unit > 0);
}

OGF_LARGE_FRAME void ogf_cast_votes(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT];
  ogf_f32x4 weights[OGF_NEIGHBOUR_LIMIT];
  uint32_t count = ranking->without & OGF_TAPS_USER_GRAPH ? 0 : ogf_find_neighbours(ranking, neighbours);
  ranking->neighbours = count;
  if (count && !(ranking->without & OGF_PATH_TAPS)) ogf_choose_paths(store, neighbours, count);
  bool has_cohorts = !(ranking->without & OGF_TAPS_USER_TAGS);
  uint32_t links =
      has_cohorts ? ranking->history->tag_count * OGF_COHORT_SIZE * OGF_LINKS_A_COHORT_MEMBER : 0;
  for (uint32_t k = 0; k < count; k++) links += neighbours[k].links;
  if (ogf_is_large(store)) fetch_lists(store, neighbours, count);
  ranking->items = ogf_begin_walk(ranking->scratch->to_items, store->item_ids.count, links);

  if (count) {
    ranking->trust = trust_in(ranking);
    weigh_tastes(ranking, neighbours, count, weights);
    cast_taste_votes(ranking, neighbours, weights, count);
    if (!(ranking->without & OGF_PATH_TAPS)) ogf_cast_path_votes(ranking, neighbours, count);
    if (!(ranking->without & OGF_TAPS_SECOND_HOP)) ogf_cast_echo_votes(ranking, neighbours, count);
    if (!(ranking->without & OGF_TIE_TAPS)) ogf_draw_audiences(ranking, neighbours, count);
  }
  if (has_cohorts) cast_cohort_votes(ranking);
}
