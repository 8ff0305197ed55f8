#include "model.h"

#include <math.h>

#include "../base/elementary.h"
#include "../base/memory.h"

ogf_status ogf_recommender_create(const ogf_recommender_options *options, ogf_recommender **model) {
  const uint32_t all_taps =
      OGF_TAPS_PROFILE | OGF_TAPS_USER_GRAPH | OGF_TAPS_ITEM_GRAPH | OGF_TAPS_SECOND_HOP;
  ogf_recommender_options chosen = options ? *options : (ogf_recommender_options){0};
  *model = NULL;
  if (!isfinite(chosen.low) || !isfinite(chosen.high)) return OGF_NOT_FINITE;
  if (chosen.low > chosen.high || chosen.without > all_taps || chosen.chronological > 1)
    return OGF_INVALID_ARGUMENT;
  if (chosen.low < -OGF_MAX_RATING || chosen.high > OGF_MAX_RATING) return OGF_OUT_OF_RANGE;
  if (chosen.reach > OGF_MAX_REACH) return OGF_OUT_OF_RANGE;
  if (chosen.reach == 0) chosen.reach = OGF_DEFAULT_REACH;
  ogf_recommender *made = ogf_allocate(1, sizeof *made);
  if (!made) return OGF_OUT_OF_MEMORY;
  made->options = chosen;
  made->random = chosen.seed;
  ogf_ratings_init(&made->graph);
  ogf_bank_init(made->bank);
  if (!ogf_reserve_workspace(made)) {
    ogf_recommender_destroy(made);
    return OGF_OUT_OF_MEMORY;
  }
  *model = made;
  return OGF_OK;
}

static size_t key_capacity(const ogf_workspace *workspace) {
  return workspace->users > workspace->items ? workspace->users : workspace->items;
}

void ogf_wipe_workspace(ogf_workspace *workspace) {
  ogf_wipe(workspace->profile, workspace->items * sizeof *workspace->profile);
  ogf_wipe(workspace->fresh, workspace->items * sizeof *workspace->fresh);
  ogf_wipe(workspace->to_items.nodes, workspace->items * sizeof *workspace->to_items.nodes);
  ogf_wipe(workspace->words, key_capacity(workspace) * sizeof *workspace->words);
  ogf_wipe(workspace->keys, key_capacity(workspace) * sizeof *workspace->keys);
}

void ogf_recommender_destroy(ogf_recommender *model) {
  if (!model) return;
  ogf_workspace *work = &model->workspace;
  ogf_wipe_workspace(work);
  void *arrays[] = {work->to_users.lanes, work->to_users.nodes, work->to_users.places,
                    work->to_items.lanes, work->to_items.nodes, work->to_items.places,
                    work->user_loads,     work->second_hop,     work->scores,
                    work->marks,          work->profile,        work->fresh,
                    work->keys,           work->words};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
  ogf_ratings_release(&model->graph);
  free(model);
}

/* `capacity` is a copy: it is recorded only once every array of that length has grown. */
static bool grow(void *array_address, size_t capacity, size_t needed, size_t element_size) {
  return ogf_reserve(array_address, &capacity, needed, element_size);
}

static bool grow_room(ogf_hop_room *room, size_t capacity, size_t needed) {
  return grow(&room->lanes, capacity, needed, sizeof *room->lanes) &&
         grow(&room->nodes, capacity, needed, sizeof *room->nodes) &&
         grow(&room->places, capacity, needed, sizeof *room->places);
}

bool ogf_reserve_workspace(ogf_recommender *model) {
  ogf_workspace *work = &model->workspace;
  size_t users = model->graph.user_capacity + OGF_SPARE_PLACES,
         items = model->graph.item_capacity + OGF_SPARE_PLACES;
  if (users <= work->users && items <= work->items) return true;
  ogf_wipe_workspace(work);
  size_t nodes = users > items ? users : items;
  bool grown = grow_room(&work->to_users, work->users, users) &&
               grow_room(&work->to_items, work->items, items) &&
               grow(&work->user_loads, work->users, users, sizeof *work->user_loads) &&
               grow(&work->second_hop, work->items, items, sizeof *work->second_hop) &&
               grow(&work->scores, work->items, items, sizeof *work->scores) &&
               grow(&work->marks, work->items, items, sizeof *work->marks) &&
               grow(&work->profile, work->items, items, sizeof *work->profile) &&
               grow(&work->fresh, work->items, items, sizeof *work->fresh) &&
               grow(&work->keys, key_capacity(work), nodes, sizeof *work->keys) &&
               grow(&work->words, key_capacity(work), nodes, sizeof *work->words);
  if (!grown) return false;
  work->users = users;
  work->items = items;
  return true;
}

static bool has_declared_scale(const ogf_recommender *model) {
  return model->options.low < model->options.high;
}

ogf_status ogf_check_ratings(const ogf_recommender *model, const double *ratings, uint32_t count) {
  double low = has_declared_scale(model) ? model->options.low : -OGF_MAX_RATING;
  double high = has_declared_scale(model) ? model->options.high : OGF_MAX_RATING;
  for (uint32_t i = 0; ratings && i < count; i++) {
    if (!isfinite(ratings[i])) return OGF_NOT_FINITE;
    if (ratings[i] < low || ratings[i] > high) return OGF_OUT_OF_RANGE;
  }
  return OGF_OK;
}

ogf_status ogf_check_who(const ogf_recommender *model, const ogf_who *who) {
  ogf_status status = who->user.length ? ogf_check_id(who->user) : OGF_OK;
  if (!status) status = ogf_check_ids(who->items, who->count);
  return status ? status : ogf_check_ratings(model, who->ratings, who->count);
}

/* The short decimal that a stored rating came from: 0.1 rather than 0.100000001. */
double ogf_as_typed(double stored) {
  double power = 1;
  for (int decimals = 0; decimals <= 12; decimals++, power *= 10) {
    double typed = nearbyint(stored * power) / power;
    if (fabs(typed) <= 2 * OGF_MAX_RATING && (float)typed == stored) return typed;
  }
  return stored;
}

void ogf_scale(const ogf_recommender *model, double *low, double *high) {
  if (model->feedback == OGF_FEEDBACK_IMPLICIT) {
    *low = 0;
    *high = 1;
  } else {
    *low = has_declared_scale(model) ? model->options.low : ogf_as_typed(model->graph.totals.low);
    *high = has_declared_scale(model) ? model->options.high : ogf_as_typed(model->graph.totals.high);
  }
}

uint32_t ogf_find_item(const ogf_recommender *model, ogf_id id) {
  return ogf_ids_find(&model->graph.item_ids, id);
}

uint32_t ogf_report_best(ogf_recommender *model, uint32_t count, uint32_t wanted, ogf_scored_item *results) {
  uint64_t *keys = model->workspace.keys;
  count = ogf_keep_best(keys, count, wanted);
  ogf_sort_keys(keys, count);
  for (uint32_t i = 0; i < count; i++) {
    uint32_t item = model->graph.by_popularity[ogf_key_index(keys[i])];
    results[i] = (ogf_scored_item){ogf_ids_get(&model->graph.item_ids, item), ogf_key_score(keys[i])};
  }
  return count;
}

void ogf_recommender_info(const ogf_recommender *model, ogf_recommender_summary *summary) {
  const ogf_ratings_graph *graph = &model->graph;
  *summary = (ogf_recommender_summary){
      .users = graph->totals.users.groups,
      .items = graph->totals.items.groups,
      .ratings = graph->totals.count,
      .deviation = graph->calibration.deviation,
      .user_shrinkage = graph->calibration.user_shrinkage,
      .item_shrinkage = graph->calibration.item_shrinkage,
      .version = (double)model->version,
      .feedback = model->feedback,
  };
  ogf_scale(model, &summary->low, &summary->high);
  summary->mean = graph->totals.count > 0 ? ogf_clamp(graph->calibration.mean, summary->low, summary->high)
                                          : (summary->low + summary->high) / 2;
}

bool ogf_recommender_has_user(const ogf_recommender *model, const ogf_id *user) {
  return ogf_ids_find(&model->graph.user_ids, *user) != OGF_NO_SLOT;
}
