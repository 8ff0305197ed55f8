#include "reasons.h"

#include "../stored/statistics.h"

/* A rule that lifts an item by under 1% is not named. */
static const double FAINTEST_LIFT = 0.01;

/* The weight of the tags that two items share. `weightiest` gets the chief of them. */
static float shared_tags(const ogf_ranking *ranking, uint32_t a, uint32_t b, uint32_t *weightiest) {
  ogf_taggings tags = ogf_tags_to_read(ranking->store, a);
  float total = 0, most = 0;
  for (uint32_t k = 0; k < tags.count; k++) {
    if (!ogf_find_tagging(ranking->store->items[b].tags, tags.at[k].tag)) continue;
    float weight = ogf_tag_weight(&ranking->tag_sums, tags.at[k].tag);
    total += weight * weight;
    if (weight > most) *weightiest = tags.at[k].tag;
    most = weight > most ? weight : most;
  }
  return total;
}

/* Fills `leads` with how often each entry of the history came shortly before the item, in an earlier visit.
 * Once is not often. */
static void count_leads(const ogf_ranking *ranking, uint32_t item, float *leads) {
  ogf_links raters = ogf_newest(ranking->store->items[item].raters, OGF_SIMILAR_AUDIENCE);
  uint16_t times[OGF_HISTORY_LIMIT] = {0};
  memset(leads, 0, ranking->history->count * sizeof *leads);
  for (uint32_t k = 0; k < raters.count; k++) {
    const ogf_user *user = &ranking->store->users[raters.at[k].node];
    ogf_links newest = ogf_newest(user->items, (uint32_t)OGF_LONGEST_PATH);
    uint32_t first = user->items.count - newest.count;
    uint32_t position = ogf_links_find(&newest, item);
    if (position == OGF_NOT_FOUND || raters.at[k].node == ranking->history->user) continue;
    float signal = 1;
    while (position-- > 0) {
      uint32_t place = ranking->scratch->history_places[newest.at[position].node];
      if (ogf_time_at(user, first + position) != ogf_time_at(user, first + position + 1))
        signal *= (float)OGF_VISIT_FADE;
      if (!place || signal == 1 || ranking->history->entries[place - 1].is_hidden) continue;
      leads[place - 1] += signal;
      times[place - 1]++;
    }
  }
  for (uint32_t k = 0; k < ranking->history->count; k++)
    if (times[k] < 2) leads[k] = 0;
}

/* Names the user's own item behind a rule. Returns false if none is. */
static bool name_item(const ogf_ranking *ranking, uint32_t item, const float *ties, ogf_cause *cause) {
  float best = 0;
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    uint32_t own = ranking->history->entries[k].link.node, tag = OGF_NO_SLOT;
    ogf_entry_weights weights = ranking->weights[k];
    float recency = cause->rule == OGF_LIST_FOLLOWS ? weights.recency : weights.recency + 1;
    float strength = weights.liking * recency *
                     (cause->rule == OGF_LIST_TAGS ? shared_tags(ranking, item, own, &tag) : ties[k]);
    if (own == item || !(strength > best)) continue;
    best = strength;
    cause->item = ogf_ids_get(&ranking->store->item_ids, own);
    if (tag != OGF_NO_SLOT) cause->tag = ogf_ids_get(&ranking->store->item_tags.ids, tag);
  }
  return best > 0;
}

/* Names the visitor's tag whose users chose the item most. Returns false if no two others of one tag did. */
static bool name_user_tag(const ogf_ranking *ranking, uint32_t item, ogf_cause *cause) {
  const ogf_tag_table *table = &ranking->store->user_tags;
  double best = 0;
  for (uint32_t k = 0; k < ranking->history->tag_count; k++) {
    const ogf_tag *tag = &table->tags[ranking->history->tags[k]];
    double choosers = 0;
    for (uint32_t place = 0; place < tag->count; place++) {
      ogf_links newest =
          ogf_newest(ranking->store->users[tag->members[place]].items, OGF_LINKS_A_COHORT_MEMBER);
      choosers +=
          tag->members[place] != ranking->history->user && ogf_links_find(&newest, item) != OGF_NOT_FOUND;
    }
    if (choosers < 2 || choosers / tag->count <= best) continue;
    best = choosers / tag->count;
    cause->tag = ogf_ids_get(&table->ids, ranking->history->tags[k]);
  }
  return best > 0;
}

/* Whether it has had several users lately, and more of the events than an average item. A trend must also be
 * clearly over the item's own share in the long run. */
static bool is_rising(const ogf_store *store, const ogf_item *item, ogf_trend_kind kind) {
  const double clearly = 1.2;
  const ogf_trend *trend = &store->trends[kind];
  ogf_f32x4 counts = ogf_counts_now(&item->trends[kind], trend->clock, kind),
            totals = ogf_counts_now(&trend->total, trend->clock, kind);
  double usual = ogf_clamp(counts[3] / (totals[3] + 1e-9), item->users / store->totals.count, 1);
  double least = ogf_clamp(kind == OGF_ALL_VISITS ? clearly * usual : 0, 1 / store->totals.items.groups, 1);
  for (int lane = 0; lane < 4; lane++)
    if (counts[lane] > 1 && counts[lane] > least * totals[lane]) return true;
  return false;
}

/* A rule can also lift an item by a negative coefficient on what it lacks. That is no reason to give anyone.
 */
static bool is_true_of(const ogf_ranking *ranking, uint32_t slot, const float *ties, ogf_cause *cause) {
  const ogf_store *store = ranking->store;
  const ogf_item *item = &store->items[slot];
  bool has_events = ogf_visible_users(store, ranking->scratch, slot);
  switch (cause->rule) {
  case OGF_LIST_POPULAR: {
    /* In the top tenth, with any that have as many users, and no less chosen than the average. */
    uint32_t last = store->by_popularity[(uint32_t)(store->totals.items.groups / 10)];
    return has_events && item->users >= store->items[last].users &&
           item->users * store->totals.items.groups >= store->totals.count;
  }
  case OGF_LIST_TRENDING:
    return has_events && is_rising(store, item, OGF_ALL_VISITS);
  case OGF_LIST_NEWCOMERS:
    return has_events && is_rising(store, item, OGF_FIRST_VISITS);
  case OGF_LIST_FOLLOWS: {
    float leads[OGF_HISTORY_LIMIT];
    if (has_events) count_leads(ranking, slot, leads);
    return has_events && name_item(ranking, slot, leads, cause);
  }
  case OGF_LIST_LIKED:
    return has_events && ogf_item_bias(store, item) > 0 && ogf_shrunk_mean(store, item->sum, item->users) > 0;
  case OGF_LIST_AGAIN:
    return ranking->scratch->history_places[slot];
  case OGF_LIST_USER_TAGS:
    return has_events && name_user_tag(ranking, slot, cause);
  default:
    return name_item(ranking, slot, ties, cause);
  }
}

OGF_LARGE_FRAME void ogf_give_reasons(ogf_recommender *model, const ogf_history *history, bool has_repeats,
                                      uint32_t item, const float *ties, ogf_recommendation *recommendation) {
  *recommendation = (ogf_recommendation){0};
  if (item == OGF_NO_SLOT) return;
  ogf_ranker ranker;
  ogf_cause causes[OGF_LIST_RULES];
  uint64_t keys[OGF_LIST_RULES];
  double lifts[OGF_LIST_RULES];
  float score;
  uint32_t count = 0;
  ogf_open_ranker_for(model, history, has_repeats, &ranker);
  ogf_score_items(&ranker, &item, 1, &score);
  ogf_lifts_by_rule(&ranker, item, lifts);
  for (uint32_t rule = 0; rule < OGF_LIST_RULES; rule++) {
    causes[rule] = (ogf_cause){.weight = lifts[rule], .rule = rule};
    if (lifts[rule] > FAINTEST_LIFT && is_true_of(&ranker.ranking, item, ties, &causes[rule]))
      keys[count++] = ogf_key((float)lifts[rule], rule);
  }
  ogf_close_ranker(&ranker);
  ogf_sort_keys(keys, count);
  recommendation->score = score;
  recommendation->cause_count = ogf_at_most(count, OGF_MAX_REASONS);
  for (uint32_t k = 0; k < recommendation->cause_count; k++)
    recommendation->causes[k] = causes[ogf_key_index(keys[k])];
}
