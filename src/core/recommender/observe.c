/* The writes: observe and forget. All memory is reserved before anything changes. */
#include "../base/memory.h"
#include "model.h"

/* Each write pays for refitting as many other users' ratings, so old biases follow the growing graph. */
static void refit_others(ogf_recommender *model, uint32_t written) {
  ogf_ratings_graph *graph = &model->graph;
  model->refit_credit = ogf_at_most(model->refit_credit + ogf_at_most(written, OGF_MAX_IDS), OGF_MAX_IDS);
  for (uint32_t turns = 0; turns < graph->user_ids.count; turns++) {
    if (model->refit_cursor >= graph->user_ids.count) model->refit_cursor = 0;
    uint32_t cost = graph->users[model->refit_cursor].items.count + 1;
    if (cost > model->refit_credit) return;
    model->refit_credit -= cost;
    ogf_refit_user(graph, model->refit_cursor++);
  }
  model->refit_credit = 0;
}

static double variance_of(const ogf_ratings_graph *graph) {
  return graph->calibration.deviation * graph->calibration.deviation;
}

/* Taking a wild rating out of the sums leaves its rounding error, and the scale it stretched. */
static void settle(ogf_ratings_graph *graph, double variance_before) {
  ogf_calibrate(graph);
  if (graph->totals.count == 0 || 4 * variance_of(graph) < variance_before) ogf_recount(graph);
}

ogf_links ogf_fresh_ratings(ogf_workspace *work, const ogf_links *row, const ogf_links *ratings) {
  ogf_link *end = work->fresh + work->items, *first = end;
  for (uint32_t k = ratings->count; k-- > 0;) {
    ogf_link rating = ratings->at[k];
    if (work->marks[rating.node] || ogf_links_find(row, rating.node)) continue;
    work->marks[rating.node] = OGF_MARK_RATED;
    *--first = rating;
  }
  ogf_links fresh = {first, (uint32_t)(end - first), 0};
  ogf_mark(work, fresh.at, fresh.count, 0);
  return fresh;
}

bool ogf_absorb(ogf_recommender *model, uint32_t user, ogf_links *ratings, uint64_t *keys) {
  ogf_ratings_graph *graph = &model->graph;
  const ogf_links *row = &graph->users[user].items;
  ogf_links fresh = ogf_fresh_ratings(&model->workspace, row, ratings);
  uint32_t replaced = 0, stored_before = row->count;
  ogf_links_sort(ratings, keys);
  for (uint32_t k = 0; k < ratings->count && fresh.count < ratings->count; k++) {
    const ogf_link *stored = ogf_links_find(row, ratings->at[k].node);
    replaced += stored && stored->rating != ratings->at[k].rating;
  }
  uint32_t changed = fresh.count + replaced;
  if (changed == 0) return false;

  ogf_learn(model, user, fresh.at, fresh.count);
  double variance_before = replaced ? variance_of(graph) : 0;
  for (uint32_t k = 0; k < ratings->count; k++) ogf_set_rating(graph, user, ratings->at[k]);
  settle(graph, variance_before);
  /* A few more ratings barely move a very heavy user's bias; their turn in the round will do. */
  if (stored_before <= OGF_ROW_LIMIT || changed > stored_before / 16) ogf_refit_user(graph, user);
  refit_others(model, changed);
  return true;
}

/* Removes the ids that a failed call added, newest first, so that the free lists are as they were. */
static void withdraw(ogf_ratings_graph *graph, const ogf_who *who, const uint64_t *added, uint32_t count,
                     uint32_t user_slots, uint32_t item_slots) {
  for (;;) {
    while (graph->item_ids.count > item_slots && graph->item_ids.first_free == graph->item_ids.count - 1)
      ogf_ids_drop_free_slot(&graph->item_ids);
    if (count == 0) break;
    ogf_ids_remove(&graph->item_ids, (uint32_t)added[--count]);
  }
  uint32_t user = ogf_ids_find(&graph->user_ids, who->user);
  if (user != OGF_NO_SLOT && graph->users[user].items.count == 0) ogf_ids_remove(&graph->user_ids, user);
  if (graph->user_ids.count > user_slots) ogf_ids_drop_free_slot(&graph->user_ids);
}

/* `ratings` and `added` each have room for the call's ratings. */
static ogf_status make_room(ogf_recommender *model, const ogf_who *who, uint32_t *user, ogf_links *ratings,
                            uint64_t *added) {
  ogf_ratings_graph *graph = &model->graph;
  uint32_t user_slots = graph->user_ids.count, item_slots = graph->item_ids.count, added_count = 0;
  ogf_status status = ogf_intern_user(graph, who->user, user);
  for (uint32_t i = 0; i < who->count && !status; i++) {
    uint32_t item = ogf_find_item(model, who->items[i]);
    if (item == OGF_NO_SLOT) {
      status = ogf_intern_item(graph, who->items[i], &item);
      if (status) break;
      added[added_count++] = item;
    }
    if (!ogf_links_reserve(&graph->items[item].raters, 1)) status = OGF_OUT_OF_MEMORY;
    ratings->at[ratings->count++] = (ogf_link){item, who->ratings ? (float)who->ratings[i] : 1};
  }
  if (!status && !(ogf_links_reserve(&graph->users[*user].items, who->count) && ogf_reserve_workspace(model)))
    status = OGF_OUT_OF_MEMORY;
  if (status) withdraw(graph, who, added, added_count, user_slots, item_slots);
  return status;
}

ogf_status ogf_recommender_observe(ogf_recommender *model, const ogf_who *who) {
  ogf_status status = who->user.length ? ogf_check_who(model, who) : OGF_INVALID_ID;
  if (status || who->count == 0) return status;
  if (model->feedback != OGF_FEEDBACK_NONE && model->feedback != ogf_feedback_of(who->ratings))
    return OGF_MIXED_FEEDBACK;

  ogf_links ratings = {0};
  uint32_t user = OGF_NO_SLOT;
  uint64_t *keys = ogf_allocate(who->count, sizeof *keys);
  if (!keys || !ogf_links_resize(&ratings, who->count)) status = OGF_OUT_OF_MEMORY;
  if (!status) status = make_room(model, who, &user, &ratings, keys);
  if (!status) {
    model->feedback = ogf_feedback_of(who->ratings);
    model->version += ogf_absorb(model, user, &ratings, keys);
  }
  ogf_links_release(&ratings);
  if (keys) ogf_wipe(keys, who->count * sizeof *keys);
  free(keys);
  return status;
}

ogf_status ogf_recommender_forget(ogf_recommender *model, const ogf_id *id, uint32_t *was_known) {
  ogf_status status = ogf_check_id(*id);
  if (status) return status;
  ogf_ratings_graph *graph = &model->graph;
  uint32_t user = ogf_ids_find(&graph->user_ids, *id);
  if (was_known) *was_known = user != OGF_NO_SLOT;
  if (user == OGF_NO_SLOT) return OGF_OK;
  double variance_before = variance_of(graph);
  ogf_remove_user(graph, user);
  settle(graph, variance_before);
  ogf_wipe_workspace(&model->workspace);
  if (graph->totals.count == 0) model->feedback = OGF_FEEDBACK_NONE;
  model->version++;
  return OGF_OK;
}
