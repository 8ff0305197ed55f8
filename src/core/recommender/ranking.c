#include "ranking.h"

#include <math.h>

#include "../base/elementary.h"

/* At most 1.05. */
static float rough_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item) {
  ogf_f32x4 shares = model->workspace.first_hop[item];
  float share_of_all = (float)model->graph.items[item].raters.count * ranking->per_user;
  return ranking->trust * 0.5f * (shares[0] + shares[1]) + (1.05f - ranking->trust) * share_of_all;
}

static void list_neighbours_items(const ogf_workspace *work, ogf_ranking *ranking, uint32_t wanted) {
  ogf_contest contest = {work->keys, 0, wanted, 0};
  for (uint32_t k = 0; k < ranking->touched; k++) {
    uint32_t item = work->touched_items[k];
    uint64_t key = ogf_key(work->first_hop[item][0] + work->first_hop[item][1], item);
    ogf_enter(&contest, key & (0 - (uint64_t)!work->marks[item]));
  }
  ranking->count = ogf_keep_best(work->keys, contest.count, wanted);
  for (uint32_t k = 0; k < ranking->count; k++) ranking->shortlist[k] = ogf_key_index(work->keys[k]);
}

static void fill_with_popular(ogf_recommender *model, ogf_ranking *ranking, uint32_t wanted) {
  uint8_t *marks = model->workspace.marks;
  uint32_t listed = ranking->count, items = (uint32_t)model->graph.totals.items.groups;
  for (uint32_t k = 0; k < listed; k++) marks[ranking->shortlist[k]] = OGF_MARK_LISTED;
  for (uint32_t rank = 0; ranking->count < wanted && rank < items; rank++)
    if (!marks[model->graph.by_popularity[rank]])
      ranking->shortlist[ranking->count++] = model->graph.by_popularity[rank];
  for (uint32_t k = 0; k < listed; k++) marks[ranking->shortlist[k]] = 0;
}

void ogf_shortlist(ogf_recommender *model, const ogf_profile *profile, ogf_ranking *ranking) {
  memset(ranking, 0, offsetof(ogf_ranking, audiences));
  ranking->profile = profile;
  ranking->per_user = (float)(1 / (model->graph.totals.users.groups + 1));
  ogf_spread_neighbours(model, ranking);
  uint32_t wanted = ranking->has_second_hop ? OGF_SHORTLIST_LIMIT : OGF_SHORTLIST_LIMIT / 2;
  /* A few places always go to popular items, and most do when the neighbours are not to be trusted. */
  list_neighbours_items(&model->workspace, ranking, 1 + (uint32_t)(ranking->trust * 0.875f * (float)wanted));
  fill_with_popular(model, ranking, wanted);
}

void ogf_ranking_taps(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t slot,
                      double taps[OGF_RANK_TAPS]) {
  const ogf_profile *profile = ranking->profile;
  const ogf_item *item = &model->graph.items[slot];
  double raters = item->raters.count, share_of_all = raters * ranking->per_user;
  double popularity = ogf_popularity(&model->graph, raters),
         bias = ogf_item_bias(&model->graph, item, raters);
  memset(taps, 0, OGF_RANK_TAPS * sizeof *taps);
  taps[OGF_RANK_SHARE_OF_ALL] = share_of_all;
  taps[OGF_RANK_POPULARITY] = popularity;
  if (profile->count == 0) return;
  taps[OGF_RANK_ITEM_BIAS] = bias;
  if (!(model->options.without & OGF_TAPS_PROFILE)) {
    double gap = popularity - profile->mean_popularity;
    taps[OGF_RANK_POPULARITY_GAP] = gap * gap;
    taps[OGF_RANK_QUALITY_MATCH] = 3 * bias * profile->mean_quality;
  }

  double trust = ranking->trust, fallback = (1 - trust) * share_of_all;
  ogf_f32x4 first = model->workspace.first_hop[slot];
  double near = trust * first[0] + fallback;
  taps[OGF_RANK_NEAR] = near;
  taps[OGF_RANK_NEAR_ROOT] = sqrt(near);
  taps[OGF_RANK_WIDE] = trust * first[1] + fallback;
  taps[OGF_RANK_RARE] = trust * first[2] + fallback;
  taps[OGF_RANK_OPINION] = trust * (first[3] - first[0] * bias);
  if (!ranking->has_second_hop) return;

  ogf_f32x4 second = model->workspace.second_hop[slot];
  taps[OGF_RANK_SURPRISING] = trust * (second[0] - first[0]);
  taps[OGF_RANK_SURPRISING_ROOT] = trust * (sqrtf(second[0]) - sqrtf(first[0]));
  taps[OGF_RANK_ECHO] = 5 * trust * (second[1] - first[0]);
  taps[OGF_RANK_ECHO_PRODUCT] = 2 * taps[OGF_RANK_ECHO] * near;
  taps[OGF_RANK_OVERSHOOT] = trust * (second[2] - first[0]);
  taps[OGF_RANK_RESIDUAL] = 10 * trust * second[3];
  if (model->options.without & OGF_TAPS_ITEM_GRAPH) return;
  ogf_strongest_ties(&ranking->audiences, model->workspace.audiences[slot], taps);
}

double ogf_score_of_lift(double lift) {
  return ogf_sigmoid(ogf_clamp(lift - 2, -30, 15));
}

void ogf_score_shortlist(ogf_recommender *model, ogf_ranking *ranking) {
  double outputs[OGF_SHORTLIST_LIMIT], taps[OGF_RANK_TAPS];
  for (uint32_t k = 0; k < ranking->count; k++) {
    ogf_ranking_taps(model, ranking, ranking->shortlist[k], taps);
    outputs[k] = ogf_dot(taps, model->bank[ranking->profile->band].rank, OGF_RANK_TAPS);
    ranking->level += outputs[k] / ranking->count;
  }
  float lowest = 1;
  for (uint32_t k = 0; k < ranking->count; k++) {
    float score = (float)ogf_score_of_lift(outputs[k] - ranking->level);
    model->workspace.scores[ranking->shortlist[k]] = score;
    if (score < lowest) lowest = score;
  }
  ranking->tail = 0.9f * lowest;
}

float ogf_ranking_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item) {
  float score = model->workspace.scores[item];
  return score > 0 ? score : (float)ogf_clamp(ranking->tail * rough_score(model, ranking, item), 0, 1);
}

/* For an array of 16 bytes an item. One fill beats many stores once a good part of it is touched. */
static void clear_lanes(const ogf_workspace *workspace, void *lanes, uint32_t touched) {
  const uint32_t *items = workspace->touched_items;
  if (touched > workspace->items / 4) {
    memset(lanes, 0, 16 * workspace->items);
    return;
  }
  for (uint32_t k = 0; k < touched; k++) memset((char *)lanes + 16 * (size_t)items[k], 0, 16);
}

void ogf_clear_ranking(ogf_workspace *workspace, const ogf_ranking *ranking) {
  for (uint32_t k = 0; k < ranking->count; k++) workspace->scores[ranking->shortlist[k]] = 0;
  clear_lanes(workspace, workspace->first_hop, ranking->touched);
  if (!ranking->has_second_hop) return;
  clear_lanes(workspace, workspace->second_hop, ranking->touched);
  clear_lanes(workspace, workspace->audiences, ranking->touched);
}
