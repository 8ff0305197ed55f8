#include "neighbours.h"

#include "../../base/elementary.h"
#include "../stored/keys.h"
#include "../walks/cutoff.h"
#include "../walks/raters.h"

/* How one request picks its neighbours. */
typedef struct {
  uint32_t entries;  /* the newest of the history, to walk from */
  uint32_t window;   /* raters read of each */
  uint32_t links;    /* the most read of one neighbour */
  uint32_t overhead; /* what a neighbour costs beside their links */
  uint32_t budget;
} search;

static search ordered_search(const ogf_ranking *ranking) {
  const ogf_history *history = ranking->history;
  double scale = (double)ranking->store->options.reach / OGF_DEFAULT_REACH;
  uint32_t entries = ogf_at_most(history->count, (uint32_t)OGF_ORDERED_ENTRIES);
  return (search){
      .entries = entries,
      .window = ogf_rater_window(ranking->store, history->entries + history->count - entries, entries,
                                 scale * OGF_ORDERED_RATER_LINKS, scale * OGF_ORDERED_RATERS),
      .links = (uint32_t)OGF_ORDERED_LINKS_A_NEIGHBOUR,
      .overhead = (uint32_t)OGF_ORDERED_OVERHEAD,
      .budget = (uint32_t)ogf_clamp(scale * OGF_ORDERED_BUDGET, 4.0 * (double)OGF_ORDERED_LINKS_A_NEIGHBOUR,
                                    0.5 * (double)OGF_MOST_VOTES),
  };
}

static search unordered_search(const ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  uint32_t entries = ranking->history->count;
  bool is_long = entries >= OGF_SHORTEST_ECHO_HISTORY;
  double reach = store->options.reach,
         reaches = ogf_clamp(1 + entries * OGF_REACH_AN_ITEM, 0, OGF_MOST_REACHES);
  /* So sparse logs get the many neighbours that they need, and logs of heavy users still get dozens. */
  uint32_t overhead = is_long ? OGF_MOST_VOTES / OGF_NEIGHBOUR_LIMIT : (uint32_t)OGF_SHORT_HISTORY_OVERHEAD;
  return (search){
      .entries = entries,
      .window = ogf_rater_window(store, ranking->history->entries, entries, reaches * reach, reach),
      .links = OGF_LINKS_A_USER,
      .overhead = overhead,
      .budget = OGF_NEIGHBOUR_LIMIT * overhead,
  };
}

/* The lanes of a rater's sums over the items shared: their count, and the match behind each of a neighbour's
 * weights. A match grows with liking, rarity, and agreement between the two ratings. */
enum { OVERLAP, SIMILARITY, RARE, TASTE };

static ogf_walk reach_raters(const ogf_ranking *ranking, search search) {
  const ogf_store *store = ranking->store;
  const ogf_history *history = ranking->history;
  uint32_t first = history->count - search.entries;
  ogf_walk walk = ogf_begin_walk_to_raters(store, ranking->scratch, history->entries + first, search.entries,
                                           search.window);
  for (uint32_t k = first; k < history->count; k++) {
    const ogf_history_entry *entry = &history->entries[k];
    float liking = ranking->weights[k].liking,
          recency = ranking->weights[k].recency + (float)OGF_OLD_ENTRY_WEIGHT;
    double rarity = 1 / (ogf_users_of(store, entry) + OGF_RARITY_OFFSET);
    float match = liking * (float)ogf_rough_power(rarity, OGF_RARITY_EXPONENT);
    float agreement =
        (float)(OGF_AGREEMENT_WEIGHT * ogf_clamp(ogf_standard_score(store, entry->link.value), -2, 2));
    ogf_send(store, ranking->scratch, &walk, ogf_newest(ogf_raters_of(store, entry), search.window),
             (ogf_f32x4){1, match * recency, liking * (float)rarity * recency, match},
             (ogf_f32x4){0, match * recency * agreement, 0, match * agreement});
  }
  ogf_leave_out(ranking->scratch, &walk, history->user);
  return walk;
}

/* Gives each reached user what they have to offer, and returns the cutoff that the budget pays for. */
static OGF_HOT_LOOP ogf_cutoff weigh_offers(const ogf_ranking *ranking, search search, ogf_walk walk,
                                            ogf_f32x4 *offers) {
  const uint16_t *activity = ranking->store->activity;
  const ogf_f32x4 *sums = ranking->scratch->user_sums;
  uint32_t costs[OGF_BUCKETS] = {0};
  ogf_f32x4 best = {0};
  /* The counts come first: a loop this short keeps many cache misses under way at once. */
  for (uint32_t place = ogf_first_place(&walk); place < walk.count; place++)
    ogf_set_lane(offers, place, activity[ogf_node_at(&walk, place)]);
  for (ogf_f32x4 *next = offers, *end = offers + (walk.count + 3) / 4; next != end; next++, sums += 4) {
    ogf_f32x4 by_lane[4], pairs = *next;
    ogf_transpose4(sums, by_lane);
    ogf_f32x4 match = ogf_at_least4(by_lane[SIMILARITY], 0);
    /* One who chose nothing else has nothing to offer. */
    *next = ogf_choose4(pairs > by_lane[OVERLAP], match * match / (pairs + (float)OGF_LENGTH_OFFSET),
                        (ogf_f32x4){0});
    best = ogf_larger4(*next, best);
    ogf_i32x4 buckets = ogf_buckets(*next),
              cost = __builtin_convertvector(ogf_at_most4(pairs, (float)search.links), ogf_i32x4) +
                     (int32_t)search.overhead;
    OGF_UNROLLED
    for (int k = 0; k < 4; k++) costs[buckets[k]] += (uint32_t)cost[k];
  }
  return ogf_find_cutoff(costs, ogf_bucket(ogf_largest4(best)), search.budget);
}

OGF_LARGE_FRAME uint32_t ogf_find_neighbours(const ogf_ranking *ranking,
                                             ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT]) {
  search search = ranking->is_ordered ? ordered_search(ranking) : unordered_search(ranking);
  ogf_walk walk = reach_raters(ranking, search);
  ogf_f32x4 *offers = ranking->scratch->merits, largest = ogf_splat_f32x4(1e-30f);
  ogf_cutoff cutoff = weigh_offers(ranking, search, walk, offers);
  float bar = ogf_bucket_floor(cutoff.bucket);
  uint32_t count = 0;
  /* Backwards, so that newer users tend to win ties. */
  for (uint32_t four = (walk.count + 3) / 4; four-- > 0;) {
    for (uint32_t lanes = ogf_which4(offers[four] >= bar); lanes && count < OGF_NEIGHBOUR_LIMIT;) {
      uint32_t lane = 31 - (uint32_t)__builtin_clz(lanes), place = 4 * four + lane;
      lanes ^= 1u << lane;
      uint32_t user = ogf_node_at(&walk, place), pairs = ranking->store->activity[user];
      uint32_t links = ogf_at_most(pairs, search.links);
      if (!ogf_admit(&cutoff, ogf_bucket(ogf_lane(offers, place)), links + search.overhead)) continue;
      ogf_f32x4 sums = ranking->scratch->user_sums[place],
                found = sums * sums / ((float)pairs + (float)OGF_LENGTH_OFFSET);
      found[RARE] = sums[RARE];
      found *= ogf_say_of_list(ranking->store, pairs) * ogf_say_of_list(ranking->store, pairs);
      largest = ogf_larger4(found, largest);
      neighbours[count++] =
          (ogf_neighbour){user, links, sums[OVERLAP], found[SIMILARITY], found[TASTE], found[RARE], false};
    }
  }
  ogf_end_walk_to_raters(ranking->scratch, &walk);
  for (ogf_neighbour *next = neighbours; next != neighbours + count; next++) {
    next->similarity /= largest[SIMILARITY];
    next->rare /= largest[RARE];
    next->taste /= largest[TASTE];
  }
  return count;
}
