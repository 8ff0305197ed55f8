/* A reason's weight is exact: the score is computed again without that rating. Only the ratings most tied to
 * the item are tried, to bound the work. */
#include <math.h>

#include "scoring.h"

enum { TRIED = 10 };

/* Fills `keys` with the profile's entries whose raters overlap the item's most, strong opinions first. */
static uint32_t likely_reasons(ogf_recommender *model, const ogf_profile *profile, uint32_t item,
                               uint64_t *keys) {
  ogf_f32x4 *lanes = model->workspace.to_users.lanes;
  ogf_links audience = item == OGF_NO_SLOT
                           ? (ogf_links){0}
                           : ogf_newest_raters(&model->graph.items[item], model->options.reach);
  for (uint32_t k = 0; k < audience.count; k++) lanes[audience.at[k].node][0] = 1;
  uint32_t window = ogf_rating_window(model, profile);
  for (uint32_t index = 0; index < profile->count; index++) {
    const ogf_profile_entry *entry = &profile->entries[index];
    ogf_links raters = ogf_newest_raters(&model->graph.items[entry->item], window);
    float shared = 0.1f;
    for (uint32_t k = 0; k < raters.count; k++) shared += lanes[raters.at[k].node][0];
    keys[index] =
        ogf_key(shared / sqrtf((float)raters.count + 5) * (fabsf(entry->residual) + 0.1f), entry->item);
  }
  for (uint32_t k = 0; k < audience.count; k++) lanes[audience.at[k].node] = (ogf_f32x4){0};
  return ogf_keep_best(keys, profile->count, TRIED);
}

static double score_without(ogf_recommender *model, ogf_history history, uint32_t left_out, uint32_t item,
                            ogf_scoring *scoring) {
  ogf_link *kept = model->workspace.fresh;
  uint32_t count = 0;
  for (uint32_t k = 0; k < history.count; k++)
    if (history.ratings[k].node != left_out) kept[count++] = history.ratings[k];
  history.ratings = kept;
  history.count = count;
  uint32_t band = scoring->profile.band;
  ogf_build_profile(model, &history, &scoring->profile);
  /* The same coefficients, or crossing into another band would be put down to this one rating. */
  if (scoring->profile.count) scoring->profile.band = band;
  ogf_attach_scoring(model, &history, scoring);
  double score = ogf_score(model, scoring, item, NULL).score;
  ogf_end_scoring(model, scoring);
  scoring->profile.band = band;
  return score;
}

ogf_status ogf_recommender_explain(ogf_recommender *model, const ogf_who *who, const ogf_id *id,
                                   ogf_explanation *explanation) {
  ogf_status status = ogf_check_who(model, who);
  if (!status) status = ogf_check_id(*id);
  if (status) return status;
  uint32_t item = ogf_find_item(model, *id);
  ogf_history history = ogf_gather_history(model, who);
  ogf_scoring scoring;
  *explanation = (ogf_explanation){0};
  ogf_begin_scoring(model, &history, OGF_SCORER_FILTER, 1, &scoring);
  explanation->prediction = ogf_score(model, &scoring, item, explanation->parts);
  ogf_end_scoring(model, &scoring);

  uint64_t keys[OGF_PROFILE_LIMIT];
  ogf_reason tried[TRIED];
  ogf_links ratings = {(ogf_link *)history.ratings, history.count, 0};
  uint32_t count = likely_reasons(model, &scoring.profile, item, keys);
  for (uint32_t k = 0; k < count; k++) {
    uint32_t own = ogf_key_index(keys[k]);
    double weight = explanation->prediction.score - score_without(model, history, own, item, &scoring);
    tried[k] = (ogf_reason){ogf_ids_get(&model->graph.item_ids, own),
                            ogf_as_typed(ogf_links_find(&ratings, own)->rating), weight};
    keys[k] = ogf_key((float)fabs(weight), k);
  }
  ogf_sort_keys(keys, count);
  explanation->reason_count = ogf_at_most(count, OGF_MAX_REASONS);
  for (uint32_t k = 0; k < explanation->reason_count; k++)
    explanation->reasons[k] = tried[ogf_key_index(keys[k])];
  return OGF_OK;
}
