#include "ranking.h"

#include <math.h>

#include "grades.h"

/* At most 1.05. */
static float rough_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item) {
  ogf_f32x4 shares = *ogf_lanes_of(&ranking->items, item);
  float share_of_all = (float)model->graph.items[item].raters.count * ranking->per_user;
  return ranking->trust * 0.5f * (shares[0] + shares[1]) + (1.05f - ranking->trust) * share_of_all;
}

static uint32_t grade_of(const ogf_f32x4 *shares) {
  return ogf_grade((*shares)[0] + (*shares)[1]);
}

/* The cut among these items, less the marked ones. */
static ogf_cut cut_among(const ogf_workspace *work, ogf_hop hop, const uint32_t *items, uint32_t count,
                         uint32_t wanted) {
  uint32_t sizes[OGF_GRADES] = {0}, best = 0;
  for (const uint32_t *item = items; item != items + count; item++) {
    uint32_t grade = grade_of(ogf_lanes_of(&hop, *item));
    sizes[grade] += !work->marks[*item];
    best = grade > best ? grade : best;
  }
  return ogf_find_cut(sizes, best, wanted);
}

static void list_neighbours_items(ogf_recommender *model, ogf_ranking *ranking, uint32_t wanted) {
  const ogf_workspace *work = &model->workspace;
  ogf_hop hop = ranking->items;
  if (hop.count <= 1) return;
  /* The cut among the popular items is a bar that few others pass, and that costs little to test. */
  uint32_t popular = ogf_at_most(3 * wanted, model->graph.item_ids.count);
  float bar = ogf_bar_of(cut_among(work, hop, model->graph.by_popularity, popular, wanted));
  uint32_t *passed = work->words, *next = passed;
  const ogf_f32x4 *shares = hop.room.lanes;
  for (uint32_t place = 0; place < hop.count; place++, shares++) {
    *next = place;
    next += (*shares)[0] + (*shares)[1] >= bar;
  }
  for (uint32_t *item = passed; item != next; item++) *item = ogf_node_at(&hop, *item);
  ogf_cut cut = cut_among(work, hop, passed, (uint32_t)(next - passed), wanted);
  for (const uint32_t *item = passed; item != next && ranking->count < wanted; item++) {
    ranking->shortlist[ranking->count] = *item;
    ranking->count += !work->marks[*item] && ogf_admit(&cut, grade_of(ogf_lanes_of(&hop, *item)), 1);
  }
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
  list_neighbours_items(model, ranking, 1 + (uint32_t)(ranking->trust * 0.875f * (float)wanted));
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
  uint32_t place = ogf_place_of(&ranking->items, slot);
  ogf_f32x4 first = ranking->items.room.lanes[place];
  double near = trust * first[0] + fallback;
  taps[OGF_RANK_NEAR] = near;
  taps[OGF_RANK_NEAR_ROOT] = sqrt(near);
  taps[OGF_RANK_WIDE] = trust * first[1] + fallback;
  taps[OGF_RANK_RARE] = trust * first[2] + fallback;
  taps[OGF_RANK_OPINION] = trust * (first[3] - first[0] * bias);
  if (!ranking->has_second_hop) return;

  ogf_f32x4 second = model->workspace.second_hop[place].shares;
  taps[OGF_RANK_SURPRISING] = trust * (second[0] - first[0]);
  taps[OGF_RANK_SURPRISING_ROOT] = trust * (sqrtf(second[0]) - sqrtf(first[0]));
  taps[OGF_RANK_ECHO] = 5 * trust * (second[1] - first[0]);
  taps[OGF_RANK_ECHO_PRODUCT] = 2 * taps[OGF_RANK_ECHO] * near;
  taps[OGF_RANK_OVERSHOOT] = trust * (second[2] - first[0]);
  taps[OGF_RANK_RESIDUAL] = 10 * trust * second[3];
  if (model->options.without & OGF_TAPS_ITEM_GRAPH) return;
  ogf_strongest_ties(&ranking->audiences, model->workspace.second_hop[place].audience, taps);
}

double ogf_score_of_lift(double lift) {
  return 1 / (1 + ogf_rough_exp(-ogf_clamp(lift - 2, -30, 15)));
}

void ogf_score_shortlist(ogf_recommender *model, ogf_ranking *ranking) {
  double outputs[OGF_SHORTLIST_LIMIT], taps[OGF_SHORTLIST_LIMIT][OGF_RANK_TAPS], sum = 0;
  /* In two passes: a processor stalls when it loads a pair that was just stored in halves. */
  for (uint32_t k = 0; k < ranking->count; k++)
    ogf_ranking_taps(model, ranking, ranking->shortlist[k], taps[k]);
  for (uint32_t k = 0; k < ranking->count; k++)
    sum += outputs[k] = ogf_dot(taps[k], model->bank[ranking->profile->band].rank, OGF_RANK_TAPS);
  double level = sum / ranking->count;
  float lowest = 1;
  for (uint32_t k = 0; k < ranking->count; k++) {
    float score = (float)ogf_score_of_lift(outputs[k] - level);
    model->workspace.scores[ranking->shortlist[k]] = score;
    if (score < lowest) lowest = score;
  }
  ranking->tail = 0.9f * lowest;
}

float ogf_ranking_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item) {
  float score = model->workspace.scores[item];
  return score > 0 ? score : (float)ogf_clamp(ranking->tail * rough_score(model, ranking, item), 0, 1);
}

void ogf_clear_ranking(ogf_workspace *workspace, const ogf_ranking *ranking) {
  for (uint32_t k = 0; k < ranking->count; k++) workspace->scores[ranking->shortlist[k]] = 0;
  ogf_clear_hop(&ranking->items);
  if (ranking->has_second_hop)
    memset(workspace->second_hop, 0, ranking->items.count * sizeof *workspace->second_hop);
}
