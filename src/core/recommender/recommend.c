#include "ranking.h"

/* Collects keys for distinct items that are neither rated nor excluded. */
typedef struct {
  ogf_recommender *model;
  const ogf_ranking *ranking; /* NULL to score by popularity */
  uint32_t count;
} candidates;

static void offer(candidates *found, uint32_t slot) {
  ogf_recommender *model = found->model;
  if (slot == OGF_NO_SLOT || model->workspace.marks[slot]) return;
  const ogf_item *item = &model->graph.items[slot];
  float score = found->ranking ? ogf_ranking_score(model, found->ranking, slot)
                               : (float)(item->raters.count / model->graph.totals.users.groups);
  model->workspace.marks[slot] = OGF_MARK_LISTED;
  model->workspace.keys[found->count++] = ogf_key(score, item->rank);
}

/* Widens the search only as far as the count needs: the shortlist, the neighbours' other items, the popular.
 */
static void offer_best(candidates *found, uint32_t wanted) {
  const ogf_ratings_graph *graph = &found->model->graph;
  const ogf_ranking *ranking = found->ranking;
  if (ranking) {
    for (uint32_t k = 0; k < ranking->count; k++) offer(found, ranking->shortlist[k]);
    if (found->count >= wanted) return;
    for (uint32_t k = 0; k < ranking->items.count; k++)
      if (ogf_is_reached(&ranking->items.room.lanes[k])) offer(found, ogf_node_at(&ranking->items, k));
  }
  uint32_t before = found->count, items = (uint32_t)graph->totals.items.groups;
  for (uint32_t rank = 0; rank < items && found->count - before < wanted; rank++)
    offer(found, graph->by_popularity[rank]);
}

static void mark_excluded(ogf_recommender *model, const ogf_selection *selection, uint8_t mark) {
  for (uint32_t i = 0; i < selection->exclude_count; i++) {
    uint32_t item = ogf_find_item(model, selection->exclude[i]);
    if (item != OGF_NO_SLOT) model->workspace.marks[item] = mark;
  }
}

static ogf_status check_selection(const ogf_selection *selection) {
  if (selection->scorer != OGF_SCORER_FILTER && selection->scorer != OGF_SCORER_POPULARITY)
    return OGF_INVALID_ARGUMENT;
  ogf_status status = ogf_check_ids(selection->among, selection->among_count);
  return status ? status : ogf_check_ids(selection->exclude, selection->exclude_count);
}

ogf_status ogf_recommender_recommend(ogf_recommender *model, const ogf_who *who,
                                     const ogf_selection *selection, ogf_scored_item *results,
                                     uint32_t *result_count) {
  ogf_status status = ogf_check_who(model, who);
  if (!status) status = check_selection(selection);
  if (status) return status;
  ogf_workspace *work = &model->workspace;
  ogf_history history = ogf_gather_history(model, who);
  ogf_mark(work, history.ratings, history.count, OGF_MARK_RATED);

  /* The selection plays no part in the scores, so it only ever filters one fixed order. */
  ogf_profile profile;
  ogf_ranking ranking;
  candidates found = {model, selection->scorer == OGF_SCORER_FILTER ? &ranking : NULL, 0};
  if (found.ranking) {
    ogf_build_profile(model, &history, &profile);
    ogf_shortlist(model, &profile, &ranking);
    ogf_score_shortlist(model, &ranking);
  }
  mark_excluded(model, selection, OGF_MARK_EXCLUDED);
  if (selection->among) {
    for (uint32_t i = 0; i < selection->among_count; i++)
      offer(&found, ogf_find_item(model, selection->among[i]));
  } else {
    offer_best(&found, selection->count);
  }

  for (uint32_t k = 0; k < found.count; k++)
    work->marks[model->graph.by_popularity[ogf_key_index(work->keys[k])]] = 0;
  mark_excluded(model, selection, 0);
  ogf_mark(work, history.ratings, history.count, 0);
  if (found.ranking) ogf_clear_ranking(work, &ranking);
  *result_count = ogf_report_best(model, found.count, selection->count, results);
  return OGF_OK;
}
