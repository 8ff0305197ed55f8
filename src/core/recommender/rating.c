/* One walk from the profile's items to their raters gives every user several edge weights, one to a lane.
 * One walk over an item's raters then gives its taps on the user graph (their residuals, weighted) and on the
 * item graph (the profile's residuals, carried item → rater → item). */
#include "rating.h"

#include <math.h>

#include "../base/elementary.h"

static uint32_t reach_raters(ogf_recommender *model, const ogf_profile *profile) {
  if (profile->count == 0) return 0;
  float rarities = 0;
  for (uint32_t k = 0; k < profile->count; k++) rarities += 1 / (profile->entries[k].raters + 5);
  /* Rarity is judged half against this profile and half against the log. Against the profile alone, a list of
   * famous items would count as strongly as one of rare finds. */
  const ogf_totals *totals = &model->graph.totals;
  float usual = sqrtf((float)profile->count / rarities * (float)(totals->count / totals->items.groups + 5));
  ogf_message messages[OGF_PROFILE_LIMIT];
  for (uint32_t k = 0; k < profile->count; k++) {
    const ogf_profile_entry *entry = &profile->entries[k];
    float residual = entry->residual, rarity = usual / (entry->raters + 5);
    messages[k] =
        (ogf_message){{1, residual, residual * rarity, -residual * entry->quality}, {0, 0, 0, residual}};
  }
  return ogf_hop_to_raters(model, profile, messages, ogf_share_reach(model, profile, OGF_RATING_WINDOWS));
}

ogf_attached ogf_attach(ogf_recommender *model, const ogf_profile *profile) {
  ogf_attached attachment = {profile, reach_raters(model, profile), 0};
  ogf_lanes *all_lanes = model->workspace.user_lanes;
  float unit = (float)model->graph.calibration.unit, size = (float)profile->count, weights = 0;
  for (uint32_t k = 0; k < attachment.touched; k++) {
    uint32_t slot = model->workspace.touched_users[k];
    const ogf_user *user = &model->graph.users[slot];
    ogf_f32x4 sums = all_lanes[slot].first;
    float overlap = sums[0], rated = (float)user->items.count, bias = user->bias * unit;
    float agreement = (sums[3] - bias * sums[1]) * user->precision;
    ogf_f32x4 shrunk = (ogf_f32x4){agreement, agreement, overlap * overlap * user->precision, 1} /
                       (ogf_f32x4){overlap + 15, rated + 20, rated * size, overlap + 5};
    float weight = slot == profile->user ? 0 : shrunk[2];
    weights += weight;
    /* The first lanes multiply a rater's residual, whose bias rides in the last; the second are just summed.
     */
    all_lanes[slot].first = (ogf_f32x4){shrunk[0], shrunk[1], weight, bias};
    all_lanes[slot].second =
        (ogf_f32x4){weight, sums[1] * shrunk[3], sums[2] * shrunk[3], weight * sums[2] * shrunk[3]};
  }
  if (profile->user != OGF_NO_SLOT) all_lanes[profile->user] = (ogf_lanes){0};
  attachment.typical_weight = weights / (attachment.touched + 1.0) + 1e-9;
  return attachment;
}

static void read_graphs(const ogf_recommender *model, const ogf_attached *attachment, const ogf_item *item,
                        double item_bias, double *taps) {
  const ogf_calibration *calibration = &model->graph.calibration;
  const ogf_lanes *lanes = model->workspace.user_lanes;
  ogf_links raters = ogf_newest_raters(item, model->options.reach);
  ogf_f32x4 expected = ogf_splat_f32x4((float)(calibration->mean + item_bias * calibration->deviation));
  ogf_f32x4 unit = ogf_splat_f32x4((float)calibration->unit), opinions = {0}, carried = {0};
  for (uint32_t k = 0; k < raters.count; k++) {
    const ogf_lanes *rater = &lanes[raters.at[k].node];
    ogf_f32x4 residual =
        (ogf_splat_f32x4(raters.at[k].rating) - expected) * unit - ogf_splat_f32x4(rater->first[3]);
    opinions += rater->first * residual;
    carried += rater->second;
  }
  double count = raters.count, typical = attachment->typical_weight;
  if (!(model->options.without & OGF_TAPS_USER_GRAPH)) {
    taps[OGF_RATE_AGREEING_USERS] = 4 * opinions[0] / (count + 15);
    taps[OGF_RATE_AGREEING_LIGHT_USERS] =
        10 * opinions[1] / sqrt((count + 10) * (attachment->profile->count + 20));
    taps[OGF_RATE_OVERLAPPING_USERS] = opinions[2] / (carried[0] + 10 * typical);
    taps[OGF_RATE_AUDIENCE_MATCH] = 0.3 * ogf_rough_log(carried[0] / (typical * (count + 1)) + 0.1);
  }
  if (!(model->options.without & OGF_TAPS_ITEM_GRAPH)) {
    taps[OGF_RATE_CO_RATED_ITEMS] = 2 * carried[1] / (count + 3);
    taps[OGF_RATE_CO_RATED_RARE_ITEMS] = 2 * carried[2] / (count + 3);
    taps[OGF_RATE_CO_RATED_BY_NEIGHBOURS] = 2 * carried[3] / (carried[0] + 3 * typical);
  }
}

double ogf_rating_taps(const ogf_recommender *model, const ogf_attached *attachment, uint32_t item,
                       double taps[OGF_RATE_TAPS]) {
  const ogf_profile *profile = attachment->profile;
  ogf_item_summary summary = ogf_summarise_item(&model->graph, item, profile->user);
  double popularity = ogf_popularity(&model->graph, summary.raters), rarity = 1 / (summary.raters + 1);
  memset(taps, 0, OGF_RATE_TAPS * sizeof *taps);
  taps[OGF_RATE_CONSTANT] = 1;
  taps[OGF_RATE_ITEM_BIAS] = summary.bias;
  taps[OGF_RATE_ITEM_MEAN] = summary.mean;
  taps[OGF_RATE_RARITY] = rarity;
  taps[OGF_RATE_POPULARITY] = 0.2 * (popularity + 2);
  taps[OGF_RATE_USER_BIAS] = profile->bias;
  if (!(model->options.without & OGF_TAPS_PROFILE)) {
    taps[OGF_RATE_BIAS_PRODUCT] = profile->bias * summary.bias;
    taps[OGF_RATE_USER_BIAS_IF_RARE] = profile->bias * rarity;

    taps[OGF_RATE_QUALITY_SLOPE] = profile->quality_slope * (summary.bias - profile->mean_quality);
    taps[OGF_RATE_POPULARITY_SLOPE] = profile->popularity_slope * (popularity - profile->mean_popularity);
  }
  if (attachment->touched && summary.raters > 0)
    read_graphs(model, attachment, &model->graph.items[item], summary.bias, taps);
  return sqrt(profile->variance * summary.variance);
}

void ogf_detach(ogf_recommender *model, const ogf_attached *attachment) {
  ogf_clear_users(&model->workspace, attachment->touched);
}
