#include "ranking.h"

#include "../stored/keys.h"
#include "../stored/statistics.h"
#include "votes.h"

uint32_t ogf_groups_left_out(ogf_family family) {
  static const uint32_t groups[OGF_FAMILIES] = {
      [OGF_NO_HISTORY] = OGF_TAPS_PROFILE | OGF_TAPS_USER_GRAPH | OGF_TAPS_AGAIN,
      [OGF_UNORDERED] = OGF_TAPS_TRENDS | OGF_TAPS_TRANSITIONS | OGF_TAPS_AGAIN,
      [OGF_ORDERED] = OGF_TAPS_SECOND_HOP | OGF_TAPS_AGAIN,
      [OGF_ORDERED_WITH_REPEATS] = OGF_TAPS_SECOND_HOP,
      [OGF_NEW_ITEMS] = OGF_TAPS_USER_GRAPH | OGF_TAPS_USER_TAGS,
  };
  return groups[family];
}

/* Recency fades with each visit, with each event of the later visits, and once more after a long break. */
static void weigh_entries(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  const ogf_history *history = ranking->history;
  float recency = 1, next_recency = 1, visits_ago = 0;
  for (uint32_t k = history->count; k-- > 0;) {
    const ogf_history_entry *entry = &history->entries[k];
    int64_t time = entry->time, later = k + 1 < history->count ? entry[1].time : time;
    if (ranking->is_ordered && time != later) {
      visits_ago++;
      recency = next_recency > OGF_FAINTEST ? next_recency * (float)OGF_VISIT_FADE : 0;
      if (recency > 0 && ogf_is_timed(time) && ogf_is_timed(later) &&
          ogf_is_long_gap(&store->timeline, (ogf_gap){(double)(later - time), true}))
        recency *= (float)OGF_BREAK_FADE;
      next_recency = recency;
    }
    if (next_recency > OGF_FAINTEST) next_recency *= (float)OGF_EVENT_FADE;
    ranking->weights[k] = (ogf_entry_weights){ogf_liking(store, entry->link.value), recency, visits_ago};
    ranking->scratch->history_places[entry->link.node] = (uint16_t)(k + 1);
  }
}

/* Finds how popular the history's items are, and below what bias an item is likely to let this user down:
 * where the mean, their own bias and the item's add up to the middle of the scale, or to the mean if that is
 * lower. */
static void summarise_history(ogf_ranking *ranking) {
  const ogf_store *store = ranking->store;
  const ogf_history *history = ranking->history;
  uint32_t first = ogf_first_summarised(history), count = history->count - first;
  double popularities = 0, weights = 1e-9, gaps = 0;
  for (uint32_t k = first; k < history->count; k++) {
    const ogf_history_entry *entry = &history->entries[k];
    double weight = ranking->weights[k].recency + OGF_OLD_ENTRY_WEIGHT;
    popularities += weight * ogf_log_popularity(store, ogf_users_of(store, entry));
    weights += weight;
    if (store->calibration.unit == 0) continue;
    gaps += ogf_standard_score(store, entry->link.value);
    if (!entry->is_hidden) gaps -= ogf_item_bias(store, &store->items[entry->link.node]);
  }
  ranking->mean_popularity = (float)(popularities / weights);
  double middle = ogf_clamp(ogf_standard_score(store, (store->totals.low + store->totals.high) / 2),
                            -OGF_WILDEST_SCORE, 0);
  ranking->letdown_bias =
      (float)(middle + OGF_LETDOWN_MARGIN - gaps / (count + store->calibration.user_shrinkage));
}

/* By the lanes of ogf_tag_sum. */
static void sum_tags(ogf_ranking *ranking) {
  ranking->tag_sums = ogf_begin_tag_sums(ranking->store, ranking->scratch->tag_sums);
  uint32_t first = ogf_first_summarised(ranking->history);
  ogf_fetch_tags(ranking->store, &ranking->history->entries[first].link.node, sizeof(ogf_history_entry),
                 ranking->history->count - first);
  for (uint32_t k = first; k < ranking->history->count; k++) {
    ogf_entry_weights weights = ranking->weights[k];
    ogf_add_item_tags(&ranking->tag_sums, ranking->history->entries[k].link.node,
                      weights.liking * (ogf_f32x4){1, weights.recency, weights.visits_ago == 0 ? 1.0f : 0});
  }
  ranking->per_tag_length =
      1 / ogf_sqrt4(ogf_at_least4(ranking->tag_sums.squares, 0) + (float)OGF_TAG_SUM_SHRINKAGE);
}

void ogf_open_ranking(const ogf_store *store, ogf_scratch *scratch, const ogf_history *history,
                      ogf_family family, const double *new_item_coefficients, ogf_ranking *ranking) {
  memset(ranking, 0, offsetof(ogf_ranking, shortlist));
  ranking->store = store;
  ranking->scratch = scratch;
  ranking->history = history;
  ranking->is_ordered = family >= OGF_ORDERED;
  ranking->new_item_coefficients = new_item_coefficients;
  ranking->without = store->options.without | ogf_groups_left_out(family);
  if (store->calibration.unit == 0) ranking->without |= OGF_TAPS_RATED;
  if (ogf_clock(store) == 0) ranking->without |= OGF_TAPS_TRENDS;
  if (store->item_tags.ids.held == 0) ranking->without |= OGF_TAPS_ITEM_TAGS;
  if (history->tag_count == 0 || history->count > OGF_LONGEST_COHORT_HISTORY)
    ranking->without |= OGF_TAPS_USER_TAGS;
  if (history->count < OGF_SHORTEST_ECHO_HISTORY) ranking->without |= OGF_TAPS_SECOND_HOP;

  for (ogf_trend_kind kind = 0; kind < OGF_TRENDS; kind++) {
    const ogf_trend *trend = &store->trends[kind];
    ranking->per_trend_total[kind] =
        1 / (ogf_counts_now(&trend->total, trend->clock, kind) + (float)OGF_TREND_SHRINKAGE);
  }
  bool is_back = history->user != OGF_NO_SLOT && store->users[history->user].items.count;
  ranking->time_away = is_back ? (float)(ogf_clock(store) - store->users[history->user].last_active) : -1;
  ranking->hours = ogf_is_timed(history->time) ? ogf_hours_of(history->time) : ogf_splat_f32x4(0.25f);
  weigh_entries(ranking);
  summarise_history(ranking);
  ranking->share_scale = (float)ogf_clamp(OGF_SHARE_SCALE_AN_ITEM * store->item_ids.held, 1, OGF_SHARE_SCALE);
  if (!(ranking->without & OGF_TAPS_ITEM_TAGS)) sum_tags(ranking);
  ogf_cast_votes(ranking);
}

void ogf_draw_up(ogf_ranking *ranking, bool has_repeats, bool is_lesson) {
  ogf_sheet *sheet = &ranking->sheet;
  ranking->unlistable = has_repeats ? 0 : OGF_MARK_OWNED;
  ranking->without &= ~(uint32_t)(OGF_TAPS_AGAIN | OGF_TAPS_REQUEST);
  ranking->without |= (has_repeats ? 0 : OGF_TAPS_AGAIN) | (is_lesson ? OGF_TAPS_REQUEST : 0);
  *sheet = (ogf_sheet){.rows = ranking->scratch->taps};
  for (uint32_t tap = 0; tap < OGF_RANKING_TAP_COUNT; tap++)
    if (!(OGF_RANKING_TABLE[tap].group & ranking->without)) sheet->taps[sheet->tap_count++] = (uint8_t)tap;
  ogf_make_shortlist(ranking);
  for (uint32_t k = 0; k < sheet->count && ogf_is_large(ranking->store); k++)
    ogf_fetch_item(ranking->store, ranking->shortlist[k]);
  if (ranking->history->count && !(ranking->without & OGF_TAPS_ITEM_TAGS))
    ogf_fetch_tags(ranking->store, ranking->shortlist, sizeof(uint32_t), sheet->count);
  for (uint32_t k = 0; k < sheet->count; k += 4) {
    uint32_t four[4];
    ogf_next_four(ranking->shortlist + k, sheet->count - k, four);
    ogf_ranking_taps(ranking, four, (ogf_f32x4 *)sheet->rows + k / 4, OGF_FOURS);
  }
}

void ogf_close_ranking(const ogf_ranking *ranking) {
  ogf_scratch *scratch = ranking->scratch;
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    uint32_t item = ranking->history->entries[k].link.node;
    scratch->history_places[item] = 0;
    if (!(ranking->without & OGF_TAPS_ITEM_TAGS) && k >= ogf_first_summarised(ranking->history))
      ogf_clear_item_tags(&ranking->tag_sums, item);
  }
  for (ogf_vote_kind kind = 0; kind < OGF_VOTE_KINDS; kind++)
    if (ogf_has_votes(ranking, kind)) ogf_clear_sums(&ranking->items, scratch->votes[kind]);
  if (ranking->has_audiences)
    memset(scratch->audiences, 0, ranking->items.count * sizeof *scratch->audiences);
  ogf_end_walk(&ranking->items);
}
