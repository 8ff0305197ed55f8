#include "scoring.h"

#include <math.h>

#include "../base/elementary.h"

enum { BATCH = 32 };

static bool ranks(const ogf_recommender *model, const ogf_scoring *scoring) {
  return model->feedback == OGF_FEEDBACK_IMPLICIT && scoring->scorer == OGF_SCORER_FILTER;
}

void ogf_begin_scoring(ogf_recommender *model, const ogf_history *history, ogf_scorer scorer,
                       uint32_t targets, ogf_scoring *scoring) {
  ogf_recommender_summary summary;
  ogf_recommender_info(model, &summary);
  scoring->scorer = scorer;
  scoring->targets = targets;
  scoring->mean = summary.mean;
  scoring->low = summary.low;
  scoring->high = summary.high;
  ogf_build_profile(model, scorer == OGF_SCORER_ITEM_MEAN ? &(ogf_history){.user = history->user} : history,
                    &scoring->profile);
  ogf_attach_scoring(model, history, scoring);
}

void ogf_attach_scoring(ogf_recommender *model, const ogf_history *history, ogf_scoring *scoring) {
  scoring->attachment = (ogf_attached){.profile = &scoring->profile};
  if (ranks(model, scoring)) {
    ogf_mark(&model->workspace, history->ratings, history->count, OGF_MARK_RATED);
    ogf_shortlist(model, &scoring->profile, &scoring->ranking);
    ogf_mark(&model->workspace, history->ratings, history->count, 0);
    ogf_score_shortlist(model, &scoring->ranking);
  } else if (scoring->scorer == OGF_SCORER_FILTER) {
    scoring->attachment = ogf_attach(model, &scoring->profile, scoring->targets);
  }
}

void ogf_end_scoring(ogf_recommender *model, const ogf_scoring *scoring) {
  if (ranks(model, scoring)) ogf_clear_ranking(&model->workspace, &scoring->ranking);
  ogf_detach(model, &scoring->attachment);
}

static ogf_part part_of_rating_tap(int tap) {
  if (tap < OGF_RATE_USER_BIAS) return OGF_PART_ITEM;
  if (tap < OGF_RATE_AGREEING_USERS) return OGF_PART_USER;
  return tap < OGF_RATE_CO_RATED_ITEMS ? OGF_PART_SIMILAR_USERS : OGF_PART_SIMILAR_ITEMS;
}

static ogf_part part_of_ranking_tap(int tap) {
  if (tap < OGF_RANK_POPULARITY_GAP) return OGF_PART_ITEM;
  if (tap < OGF_RANK_NEAR) return OGF_PART_USER;
  return tap < OGF_RANK_STRONGEST_TIE ? OGF_PART_SIMILAR_USERS : OGF_PART_SIMILAR_ITEMS;
}

static ogf_prediction rate(const ogf_recommender *model, const ogf_scoring *scoring, uint32_t item,
                           double *parts) {
  const ogf_band *band = &model->bank[scoring->profile.band];
  double taps[OGF_RATE_TAPS], deviation = model->graph.calibration.deviation;
  double half_width = band->width * deviation * ogf_rating_taps(model, &scoring->attachment, item, taps);
  double output = scoring->scorer == OGF_SCORER_ITEM_MEAN ? taps[OGF_RATE_ITEM_MEAN]
                  : scoring->scorer == OGF_SCORER_BIASES ? taps[OGF_RATE_ITEM_BIAS] + taps[OGF_RATE_USER_BIAS]
                                                         : ogf_dot(taps, band->rate, OGF_RATE_TAPS);
  double unclipped = scoring->mean + deviation * output,
         score = ogf_clamp(unclipped, scoring->low, scoring->high);
  if (parts) {
    parts[OGF_PART_MEAN] = scoring->mean;
    for (int tap = 0; tap < OGF_RATE_TAPS; tap++)
      parts[part_of_rating_tap(tap)] += deviation * band->rate[tap] * taps[tap];
    parts[OGF_PART_CLIPPING] = score - unclipped;
  }
  if (model->graph.totals.count == 0) half_width = scoring->high - scoring->low;
  return (ogf_prediction){.score = score,
                          .low = ogf_clamp(score - half_width, scoring->low, score),
                          .high = ogf_clamp(score + half_width, score, scoring->high)};
}

/* Splits the gap to an average shortlisted item in proportion to each group of taps' lift over that item. */
static void split_ranking_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item,
                                double score, double *parts) {
  const double *coefficients = model->bank[ranking->profile->band].rank;
  double lifts[OGF_RANK_TAPS], taps[OGF_RANK_TAPS];
  ogf_ranking_taps(model, ranking, item, lifts);
  for (uint32_t k = 0; k < ranking->count; k++) {
    ogf_ranking_taps(model, ranking, ranking->shortlist[k], taps);
    ogf_add_scaled(lifts, -1.0 / ranking->count, taps, OGF_RANK_TAPS);
  }
  double lift = ogf_dot(lifts, coefficients, OGF_RANK_TAPS), average = ogf_score_of_lift(0);
  double slope = lift * lift > 1e-18 ? (ogf_score_of_lift(lift) - average) / lift : 0;
  parts[OGF_PART_MEAN] = average;
  for (int tap = 0; tap < OGF_RANK_TAPS; tap++) {
    parts[part_of_ranking_tap(tap)] += slope * coefficients[tap] * lifts[tap];
  }
  parts[OGF_PART_CLIPPING] = score - average - slope * lift;
}

ogf_prediction ogf_score(const ogf_recommender *model, const ogf_scoring *scoring, uint32_t item,
                         double *parts) {
  ogf_prediction prediction = {.high = 1};
  if (model->feedback != OGF_FEEDBACK_IMPLICIT) {
    prediction = rate(model, scoring, item, parts);
  } else if (item != OGF_NO_SLOT && ranks(model, scoring)) {
    prediction.score = ogf_ranking_score(model, &scoring->ranking, item);
    if (parts) split_ranking_score(model, &scoring->ranking, item, prediction.score, parts);
  } else if (item != OGF_NO_SLOT) {
    prediction.score = model->graph.items[item].raters.count / model->graph.totals.users.groups;
  }
  if (parts && !isfinite(ogf_dot(parts, parts, OGF_PARTS))) {
    /* Only a forged file has sums that overflow a hop. */
    memset(parts, 0, OGF_PARTS * sizeof *parts);
    parts[OGF_PART_CLIPPING] = prediction.score;
  }
  prediction.basis = item == OGF_NO_SLOT      ? OGF_BASIS_UNKNOWN_ITEM
                     : scoring->profile.count ? OGF_BASIS_NEIGHBOURS
                                              : OGF_BASIS_PRIOR;
  return prediction;
}

ogf_status ogf_recommender_predict(ogf_recommender *model, const ogf_who *who, const ogf_id *items,
                                   uint32_t count, ogf_scorer scorer, ogf_prediction *predictions) {
  ogf_status status = (uint32_t)scorer > OGF_SCORER_BIASES ? OGF_INVALID_ARGUMENT : ogf_check_who(model, who);
  if (!status) status = ogf_check_ids(items, count);
  if (status) return status;
  ogf_history history = ogf_gather_history(model, who);
  if (ogf_is_large(&model->graph)) ogf_ids_fetch(&model->graph.item_ids, items, count);
  ogf_scoring scoring;
  ogf_begin_scoring(model, &history, scorer, count, &scoring);
  for (uint32_t first = 0; first < count; first += BATCH) {
    uint32_t slots[BATCH], size = ogf_at_most(count - first, BATCH);
    for (uint32_t i = 0; i < size; i++) slots[i] = ogf_find_item(model, items[first + i]);
    if (ogf_is_large(&model->graph)) ogf_fetch_targets(&model->graph, &scoring.attachment, slots, size);
    for (uint32_t i = 0; i < size; i++) predictions[first + i] = ogf_score(model, &scoring, slots[i], NULL);
  }
  ogf_end_scoring(model, &scoring);
  return OGF_OK;
}
