/* What to ask a new user. A question is worth most when many can answer it, when their answers differ, and
 * when it reaches people whom the earlier questions miss. Worth only falls as questions are added, so a
 * greedy choice need re-examine just the leader. */
#include "../base/elementary.h"
#include "model.h"

static double worth(const ogf_recommender *model, uint32_t slot) {
  const ogf_item *item = &model->graph.items[slot];
  ogf_links raters = ogf_newest_raters(item, model->options.reach);
  double reach = 0;
  for (uint32_t k = 0; k < raters.count; k++) {
    double answers = 1 + model->workspace.to_users.lanes[raters.at[k].node][0];
    reach += 1 / (answers * answers);
  }
  double share = item->raters.count / model->graph.totals.users.groups;
  double variance =
      model->graph.calibration.unit > 0 ? ogf_summarise_item(&model->graph, slot, OGF_NO_SLOT).variance : 1;
  /* Only a forged file has a variance that would overflow a key. */
  return share * reach / raters.count * ogf_clamp(variance, 0, 1e9);
}

/* Counts an answer for each of an item's raters, or clears their counts. */
static void count_answers(ogf_recommender *model, uint32_t slot, bool clear) {
  ogf_links raters = ogf_newest_raters(&model->graph.items[slot], model->options.reach);
  for (uint32_t k = 0; k < raters.count; k++) {
    ogf_f32x4 *lanes = &model->workspace.to_users.lanes[raters.at[k].node];
    (*lanes)[0] = clear ? 0 : (*lanes)[0] + 1;
  }
}

static uint32_t leader_of(const uint64_t *keys, uint32_t count) {
  uint32_t leader = 0;
  for (uint32_t k = 1; k < count; k++)
    if (keys[k] > keys[leader]) leader = k;
  return leader;
}

ogf_status ogf_recommender_onboarding(ogf_recommender *model, uint32_t count, ogf_scored_item *results,
                                      uint32_t *found) {
  if (count > OGF_MAX_ONBOARDING) return OGF_LIMIT_EXCEEDED;
  const ogf_ratings_graph *graph = &model->graph;
  uint64_t *keys = model->workspace.keys;
  uint32_t *chosen = model->workspace.to_items.nodes;
  uint32_t pool = ogf_at_most((uint32_t)graph->totals.items.groups, OGF_MAX_ONBOARDING);
  for (uint32_t rank = 0; rank < pool; rank++)
    keys[rank] = ogf_key((float)worth(model, graph->by_popularity[rank]), rank);
  for (*found = 0; *found < count && pool;) {
    uint32_t leader = leader_of(keys, pool), rank = ogf_key_index(keys[leader]),
             item = graph->by_popularity[rank];
    uint64_t present = ogf_key((float)worth(model, item), rank);
    if (present < keys[leader]) {
      keys[leader] = present;
      continue;
    }
    keys[leader] = keys[--pool];
    chosen[*found] = item;
    results[(*found)++] = (ogf_scored_item){ogf_ids_get(&graph->item_ids, item), ogf_key_score(present)};
    count_answers(model, item, false);
  }
  for (uint32_t k = 0; k < *found; k++) count_answers(model, chosen[k], true);
  return OGF_OK;
}
