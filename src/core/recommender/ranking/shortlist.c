/* The shortlist: the items that some rule favours. Only these get the learned filter's full attention. */
#include <float.h>

#include "../stored/keys.h"
#include "votes.h"

/* An item that is set, or first heard of, right before its first event would seem to a lesson sure to be
 * chosen. */
static bool has_just_come(const ogf_ranking *ranking, uint32_t slot) {
  const ogf_item *item = &ranking->store->items[slot];
  return ranking->without & OGF_TAPS_REQUEST && item->users == 0 && item->born == ogf_clock(ranking->store);
}

static bool is_listable(const ogf_ranking *ranking, uint32_t item) {
  return !(ranking->scratch->marks[item] & ranking->unlistable) &&
         ogf_bits_has(&ranking->store->listed, item);
}

/* Returns whether the item is on the list now. */
static bool take(ogf_ranking *ranking, uint32_t item) {
  uint8_t *mark = &ranking->scratch->marks[item];
  if (*mark & OGF_MARK_TAKEN) return true;
  if (ranking->sheet.count == OGF_SHORTLIST_LIMIT || !is_listable(ranking, item)) return false;
  *mark |= OGF_MARK_TAKEN;
  ranking->shortlist[ranking->sheet.count++] = item;
  return true;
}

/* A place on the list would tell of a hidden item's events. */
static bool take_for_its_events(ogf_ranking *ranking, uint32_t item) {
  return !ogf_is_hidden(ranking->store, ranking->scratch, item) && take(ranking, item);
}

static void take_first(ogf_ranking *ranking, const uint32_t *items, uint32_t count, double wanted) {
  for (uint32_t k = 0; k < count && wanted >= 1; k++) wanted -= take_for_its_events(ranking, items[k]);
}

static void take_leaders(ogf_ranking *ranking, ogf_trend_kind kind, double wanted) {
  const ogf_leaders *leaders = ranking->store->trends[kind].leaders;
  for (int lane = 0; lane < 4; lane++) take_first(ranking, leaders[lane].items, leaders[lane].count, wanted);
}

static void take_best(ogf_ranking *ranking, uint64_t *keys, uint32_t count, double wanted) {
  count = ogf_keep_best(keys, count, (uint32_t)wanted);
  for (uint32_t k = 0; k < count; k++) take(ranking, ogf_key_index(keys[k]));
}

/* Gives each place the sum of its shares of the votes, or 0 if the history keeps it off the list. A kind that
 * was not cast has no shares. */
static OGF_HOT_LOOP void sum_shares(const ogf_ranking *ranking, uint32_t fours, ogf_f32x4 *shares) {
  ogf_f32x4 *const *votes = ranking->scratch->votes;
  const ogf_f32x4 *tastes = votes[OGF_TASTE_VOTES], per_taste = ranking->per_vote_total[OGF_TASTE_VOTES];
  const ogf_f32x4 *paths = votes[OGF_PATH_VOTES], per_path = ranking->per_vote_total[OGF_PATH_VOTES];
  const ogf_f32x4 *cohorts = votes[OGF_COHORT_VOTES],
                  per_cohort = ranking->per_vote_total[OGF_COHORT_VOTES] * ranking->cohort_weights;
  bool has_cohorts = ogf_has_votes(ranking, OGF_COHORT_VOTES);
  for (ogf_f32x4 *next = shares; next != shares + fours; next++, tastes += 4, paths += 4, cohorts += 4) {
    ogf_f32x4 by_place[4];
    OGF_UNROLLED
    for (int k = 0; k < 4; k++) by_place[k] = tastes[k] * per_taste + paths[k] * per_path;
    if (has_cohorts) {
      OGF_UNROLLED
      for (int k = 0; k < 4; k++) by_place[k] += cohorts[k] * per_cohort;
    }
    *next = ogf_sum_each4(by_place);
  }
  for (uint32_t k = 0; k < ranking->history->count && ranking->unlistable; k++)
    ogf_set_lane(shares, ogf_place_of(&ranking->items, ranking->history->entries[k].link.node), 0);
}

/* Fills the keys with the listable items whose shares reach the bar, and returns how many. */
static OGF_HOT_LOOP uint32_t list_above(const ogf_ranking *ranking, const ogf_f32x4 *shares, uint32_t fours,
                                        float bar) {
  const ogf_scratch *scratch = ranking->scratch;
  uint32_t count = 0;
  for (uint32_t four = 0; four < fours; four++) {
    for (uint32_t lanes = ogf_which4(shares[four] >= bar); lanes; lanes &= lanes - 1) {
      uint32_t place = 4 * four + (uint32_t)__builtin_ctz(lanes), item = ogf_node_at(&ranking->items, place);
      scratch->keys[count] = ogf_key(ogf_lane(shares, place), item);
      count += !(scratch->marks[item] & ranking->unlistable);
    }
  }
  return count;
}

static OGF_COMPACT void take_voted(ogf_ranking *ranking) {
  ogf_f32x4 *shares = ranking->scratch->merits;
  uint64_t *keys = ranking->scratch->keys;
  uint32_t fours = (ranking->items.count + 3) / 4, wanted = (uint32_t)OGF_VOTED_CANDIDATES;
  sum_shares(ranking, fours, shares);
  float bar = ogf_bar_for_best(shares, fours, wanted);
  uint32_t count = list_above(ranking, shares, fours, bar);
  /* Items from before the history's start may have raised the bar. */
  if (count < wanted && bar > FLT_MIN) count = list_above(ranking, shares, fours, FLT_MIN);
  for (uint32_t k = ogf_keep_best(keys, count, wanted); k-- > 0;)
    take_for_its_events(ranking, ogf_key_index(keys[k]));
}

/* The history's items, by strength and recency. */
static void take_own(ogf_ranking *ranking) {
  uint64_t *keys = ranking->scratch->keys;
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    ogf_entry_weights weights = ranking->weights[k];
    keys[k] = ogf_key(weights.liking * weights.liking / (weights.visits_ago + (float)OGF_OWN_VISITS_OFFSET),
                      ranking->history->entries[k].link.node);
  }
  take_best(ranking, keys, ranking->history->count, OGF_OWN_CANDIDATES);
}

/* Fills `keys` with the tags that say most about the newest items, and returns how many. */
static uint32_t leading_tags(const ogf_ranking *ranking, uint64_t keys[OGF_TAGS_CONSIDERED]) {
  const ogf_store *store = ranking->store;
  uint32_t count = 0;
  for (uint32_t k = ranking->history->count; k-- > 0 && count < OGF_TAGS_CONSIDERED;) {
    ogf_taggings tags = ogf_tags_to_read(store, ranking->history->entries[k].link.node);
    for (uint32_t t = 0; t < tags.count && count < OGF_TAGS_CONSIDERED; t++) {
      uint32_t tag = tags.at[t].tag;
      float weight = ogf_sum4(ranking->scratch->tag_sums[tag] * ranking->per_tag_length) *
                     ogf_tag_weight(&ranking->tag_sums, tag);
      keys[count++] = ogf_key(weight > 0 && store->item_tags.tags[tag].count > 1 ? weight : 0, tag);
    }
  }
  ogf_sort_keys(keys, count);
  uint32_t distinct = 0;
  for (uint32_t k = 0; k < count && distinct < OGF_LEADING_TAGS && ogf_key_score(keys[k]) > 0; k++)
    if (distinct == 0 || keys[k] != keys[distinct - 1]) keys[distinct++] = keys[k];
  return distinct;
}

/* The best matches among the most rated and the newest items of the leading tags. */
static void take_tagged(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  uint64_t tags[OGF_TAGS_CONSIDERED], *keys = ranking->scratch->keys;
  uint8_t *marks = ranking->scratch->marks;
  uint32_t *items = ranking->scratch->pool, count = 0, kept = 0, ends = (uint32_t)OGF_TAG_ENDS;
  for (uint32_t t = 0, tag_count = leading_tags(ranking, tags); t < tag_count; t++) {
    const ogf_tag *tag = &store->item_tags.tags[ogf_key_index(tags[t])];
    for (uint32_t place = 0; place < tag->count; place++) {
      if (place == ends && tag->count > 2 * ends) place = tag->count - ends;
      uint32_t item = items[count] = tag->members[place];
      uint8_t is_fresh = !(marks[item] & (OGF_MARK_TAKEN | ranking->unlistable));
      marks[item] |= (uint8_t)(is_fresh * OGF_MARK_TAKEN);
      count += is_fresh;
    }
  }
  ogf_fetch_tags(store, items, sizeof *items, count);
  for (const uint32_t *item = items; item < items + count; item++) {
    marks[*item] &= (uint8_t)~OGF_MARK_TAKEN;
    float match = ogf_sum4(ogf_match_tags(&ranking->tag_sums, *item) * ranking->per_tag_length);
    keys[kept] = ogf_key(match > 0 ? match : 0, *item);
    kept += ogf_bits_has(&store->listed, *item) && !has_just_come(ranking, *item);
  }
  take_best(ranking, keys, kept, OGF_RULE_CANDIDATES);
}

OGF_LARGE_FRAME void ogf_make_shortlist(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  bool has_history = ranking->history->count;
  double wanted = OGF_RULE_CANDIDATES * (ranking->trust < 1 ? 2 : 1);
  if (!(ranking->without & OGF_TAPS_AGAIN)) take_own(ranking);
  if (ranking->vote_kinds) take_voted(ranking);
  if (!(ranking->without & OGF_TAPS_TRENDS)) {
    take_leaders(ranking, OGF_ALL_VISITS, wanted);
    if (!has_history) take_leaders(ranking, OGF_FIRST_VISITS, wanted);
  }
  if (has_history && !(ranking->without & OGF_TAPS_ITEM_TAGS)) take_tagged(ranking);
  uint32_t known =
      ranking->without & OGF_TAPS_REQUEST ? (uint32_t)store->totals.items.groups : store->item_ids.count;
  uint32_t searched = ogf_at_most(known, ranking->history->count + OGF_WIDEST_SEARCH);
  take_first(ranking, store->by_popularity, searched, wanted);
  for (uint32_t k = 0; k < ranking->sheet.count; k++)
    ranking->scratch->marks[ranking->shortlist[k]] &= (uint8_t)~OGF_MARK_TAKEN;
}
