#include "candidates.h"

#include "../stored/keys.h"
#include "../stored/statistics.h"
#include "ties.h"

#define EACH(value)                                                                                          \
  (ogf_f32x4) {                                                                                              \
    (float)value(0), (float)value(1), (float)value(2), (float)value(3)                                       \
  }

/* A trend is shrunk towards popularity, as if it also held a few events drawn from the whole log. */
static void read_trends(const ogf_ranking *ranking, const ogf_item *const items[4], ogf_candidates *at) {
  const ogf_store *store = ranking->store;
  float per_rater = (float)(OGF_TREND_SHRINKAGE / (store->totals.count + 1));
  for (ogf_trend_kind kind = 0; kind < OGF_TRENDS; kind++) {
    ogf_f32x4 shares[4];
    OGF_UNROLLED
    for (int k = 0; k < 4; k++)
      shares[k] = (ogf_seconded_counts(&items[k]->trends[kind], store->trends[kind].clock, kind) +
                   per_rater * at->raters[k]) *
                  ranking->per_trend_total[kind];
    ogf_transpose4(shares, at->trend_shares[kind]);
  }
#define AGE(k) (ogf_clock(store) - items[k]->born)
#define IDLENESS(k) (ogf_clock(store) - items[k]->trends[OGF_ALL_VISITS].as_of)
  at->age = ogf_at_least4(EACH(AGE), 0);
  at->idleness = ogf_at_least4(ogf_choose4(EACH(IDLENESS) < at->age, EACH(IDLENESS), at->age), 0);
#define SENIORITY(k) items[k]->seniority
  at->seniority = EACH(SENIORITY);
  ogf_f32x4 hours[4];
  ogf_transpose4((ogf_f32x4[]){items[0]->hours, items[1]->hours, items[2]->hours, items[3]->hours}, hours);
  ogf_f32x4 now = {0}, all = {0};
  OGF_UNROLLED
  for (int lane = 0; lane < 4; lane++) {
    now += ranking->hours[lane] * hours[lane];
    all += hours[lane];
  }
  at->hour_match = (now + 1) / (all / 4 + 1);
}

static void read_votes(const ogf_ranking *ranking, const uint32_t slots[4], ogf_candidates *at) {
  uint32_t places[4];
  OGF_UNROLLED
  for (int k = 0; k < 4; k++) places[k] = ogf_place_of(&ranking->items, slots[k]);
  for (ogf_vote_kind kind = 0; kind < OGF_VOTE_KINDS; kind++) {
    ogf_f32x4 votes[4];
    OGF_UNROLLED
    for (int k = 0; k < 4; k++) votes[k] = ranking->scratch->votes[kind][places[k]];
    ogf_transpose4(votes, at->votes[kind]);
    /* Rounding can leave the lowest rating's vote a little under 0. */
    OGF_UNROLLED
    for (int lane = 0; lane < 4; lane++)
      at->votes[kind][lane] =
          ogf_choose4(at->raters > 0, ogf_at_least4(at->votes[kind][lane], 0), (ogf_f32x4){0});
  }
}

static void read_ties(const ogf_ranking *ranking, const uint32_t slots[4], ogf_candidates *at) {
  for (int k = 0; k < 4; k++)
    at->tie[k] = ranking->has_audiences && at->raters[k] > 0 ? ogf_strongest_tie(ranking, slots[k]) : 0;
}

static void read_tags(const ogf_ranking *ranking, const uint32_t slots[4], ogf_candidates *at) {
  ogf_f32x4 by_item[4], by_sum[4], taps[OGF_NEW_ITEM_TAP_COUNT];
#define TAGS(k) (int32_t)ranking->store->items[slots[k]].tags.count
  at->has_tags = ogf_at_most4(EACH(TAGS), 1);
  for (int k = 0; k < 4; k++) {
    by_item[k] = at->raters[k] > 0 && ranking->history->count
                     ? ogf_match_tags(&ranking->tag_sums, slots[k]) * ranking->per_tag_length
                     : (ogf_f32x4){0};
  }
  ogf_transpose4(by_item, by_sum);
  for (int sum = 0; sum <= OGF_LAST_TAGS; sum++) at->tag_cosines[sum] = ogf_at_least4(by_sum[sum], 0);
  at->new_item_output = (ogf_f32x4){0};
  if (at->raters[0] * at->raters[1] * at->raters[2] * at->raters[3] > 0) return;
  ogf_new_item_taps(ranking, slots, taps);
  for (int tap = 0; tap < OGF_NEW_ITEM_TAP_COUNT; tap++)
    at->new_item_output += (float)ranking->new_item_coefficients[tap] * taps[tap];
}

static void read_own(const ogf_ranking *ranking, const uint32_t slots[4], ogf_candidates *at) {
  const ogf_history *history = ranking->history;
  at->is_owned = at->own_strength = at->own_repeats = at->own_visits_ago = at->own_time_ago = at->own_hour =
      (ogf_f32x4){0};
  for (int k = 0; k < 4; k++) {
    uint32_t place = ranking->scratch->history_places[slots[k]];
    if (place-- == 0) continue;
    const ogf_history_entry *entry = &history->entries[place];
    bool is_implicit = ranking->store->feedback == OGF_FEEDBACK_IMPLICIT;
    at->is_owned[k] = 1;
    /* In a lesson, these would tell of the visitor's own stored events, which a session's request never has.
     */
    at->idleness[k] = 0;
    at->age[k] = (float)OGF_AVERAGE_MEMORY;
    at->own_strength[k] = is_implicit ? entry->link.value : ranking->weights[place].liking;
    at->own_repeats[k] = entry->repeats;
    at->own_visits_ago[k] = ranking->weights[place].visits_ago;
    if (!ogf_is_timed(history->time) || !ogf_is_timed(entry->time) || history->time < entry->time) continue;
    double days = (double)(history->time - entry->time) / OGF_DAY, apart = fabs(days - nearbyint(days));
    at->own_time_ago[k] = (float)days;
    at->own_hour[k] = days > 0.5 ? (float)(1 / (1 + 144 * apart * apart)) : 0;
  }
}

void ogf_read_candidates(const ogf_ranking *ranking, const uint32_t slots[4], ogf_candidates *at) {
  static const ogf_item hidden = {0};
  const ogf_store *store = ranking->store;
  const ogf_item *items[4];
  for (uint32_t k = 0; k < 4; k++) {
    items[k] = &store->items[slots[k]];
    if (items[k]->users && ogf_is_hidden(store, ranking->scratch, slots[k])) items[k] = &hidden;
  }
#define RATERS(k) (int32_t)items[k]->users
#define BIAS(k) ogf_item_bias(store, items[k])
#define RETURNERS(k) (int32_t)items[k]->returners
  at->ranking = ranking;
  at->raters = EACH(RATERS);
  at->returners = EACH(RETURNERS);
  if (!(ranking->without & OGF_TAPS_RATED)) at->bias = EACH(BIAS);
  if (ranking->vote_kinds || !(ranking->without & OGF_TAPS_USER_GRAPH))
    read_votes(ranking, slots, at);
  else
    memset(at->votes, 0, sizeof at->votes);
  if (!(ranking->without & OGF_TIE_TAPS)) read_ties(ranking, slots, at);
  if (!(ranking->without & OGF_TAPS_TRENDS)) read_trends(ranking, items, at);
  if (!(ranking->without & OGF_TAPS_ITEM_TAGS)) read_tags(ranking, slots, at);
  if (!(ranking->without & OGF_TAPS_AGAIN)) read_own(ranking, slots, at);
}
