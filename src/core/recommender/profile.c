#include "profile.h"

#include "../base/elementary.h"

/* The most raters that one attachment reads, over all of its items. */
enum { HOP_BUDGET = 128 * OGF_RATER_WINDOW };

static double standard_score(const ogf_ratings_graph *graph, double rating) {
  double within_scale = ogf_clamp(rating, graph->totals.low, graph->totals.high);
  return (within_scale - graph->calibration.mean) * graph->calibration.unit;
}

/* An event with no rating counts as the rating that says nothing. */
static float neutral_rating(const ogf_ratings_graph *graph, uint32_t item) {
  double bias = ogf_summarise_item(graph, item, OGF_NO_SLOT).bias;
  double rating = graph->calibration.mean + bias * graph->calibration.deviation;
  return (float)ogf_clamp(rating, graph->totals.low, graph->totals.high);
}

ogf_history ogf_gather_history(ogf_recommender *model, const ogf_who *who) {
  const ogf_ratings_graph *graph = &model->graph;
  ogf_workspace *work = &model->workspace;
  ogf_history history = {.user = who->user.length ? ogf_ids_find(&graph->user_ids, who->user) : OGF_NO_SLOT};
  ogf_links stored = history.user == OGF_NO_SLOT ? (ogf_links){0} : graph->users[history.user].items;
  history.ratings = stored.at;
  history.count = stored.count;
  if (who->count == 0) return history;

  /* Backwards, and the stored ratings last: the first rating met of an item is the one that holds. */
  ogf_links merged = {work->profile, 0, 0};
  for (uint32_t i = who->count; i-- > 0;) {
    uint32_t item = ogf_find_item(model, who->items[i]);
    if (item == OGF_NO_SLOT) {
      if (!who->ratings) continue;
      history.strays++;
      history.stray_sum += standard_score(graph, who->ratings[i]);
    } else if (!work->marks[item] && (who->ratings || !ogf_links_find(&stored, item))) {
      work->marks[item] = OGF_MARK_RATED;
      merged.at[merged.count++] =
          (ogf_link){item, who->ratings ? (float)who->ratings[i] : neutral_rating(graph, item)};
    }
  }
  for (uint32_t k = 0; k < stored.count; k++)
    if (!work->marks[stored.at[k].node]) merged.at[merged.count++] = stored.at[k];
  ogf_mark(work, merged.at, merged.count, 0);
  ogf_links_sort(&merged, work->keys);
  history.ratings = merged.at;
  history.count = merged.count;
  return history;
}

double ogf_popularity(const ogf_ratings_graph *graph, double raters) {
  double most = graph->item_ids.count ? graph->items[graph->by_popularity[0]].raters.count : 0;
  return ogf_log((raters + 1) / (most + 1) + 0.004);
}

static void fit_slopes(ogf_profile *profile) {
  double by_quality = 0, quality_squares = 0, by_popularity = 0, popularity_squares = 0, squares = 0;
  for (ogf_profile_entry *entry = profile->entries; entry < profile->entries + profile->count; entry++) {
    double residual = entry->score - entry->quality - profile->bias;
    double quality = entry->quality - profile->mean_quality;
    double popularity = entry->popularity - profile->mean_popularity;
    entry->residual = (float)residual;
    squares += residual * residual;
    by_quality += residual * quality;
    quality_squares += quality * quality;
    by_popularity += residual * popularity;
    popularity_squares += popularity * popularity;
  }
  profile->quality_slope = by_quality / (quality_squares + 5);
  profile->popularity_slope = by_popularity / (popularity_squares + 30);
  profile->variance = (squares + 0.7 * 8) / (profile->count + 8);
}

void ogf_build_profile(const ogf_recommender *model, const ogf_history *history, ogf_profile *profile) {
  const ogf_ratings_graph *graph = &model->graph;
  uint32_t read = ogf_at_most(history->count, OGF_PROFILE_LIMIT), count = 0;
  double gaps = history->stray_sum, qualities = 0, popularities = 0;
  for (uint32_t k = 0; k < read; k++) {
    ogf_link rating = history->ratings[read == history->count ? k : (uint64_t)k * history->count / read];
    ogf_item_summary item = ogf_summarise_item(graph, rating.node, history->user);
    double score = standard_score(graph, rating.rating);
    gaps += score - item.bias;
    if (item.raters == 0) continue;
    double popularity = ogf_popularity(graph, item.raters);
    qualities += item.bias;
    popularities += popularity;
    profile->entries[count++] = (ogf_profile_entry){rating.node, (float)item.raters, (float)score,
                                                    0,           (float)item.bias,   (float)popularity};
  }
  uint32_t size = count ? read + ogf_at_most(history->strays, UINT32_MAX - read) : 0;
  profile->user = history->user;
  profile->band = ogf_band_of(size);
  profile->count = count;
  profile->bias = count ? gaps / (size + graph->calibration.user_shrinkage) : 0;
  profile->mean_quality = count ? qualities / count : 0;
  profile->mean_popularity = count ? popularities / count : 0;
  fit_slopes(profile);
}

uint32_t ogf_hop_to_raters(ogf_recommender *model, const ogf_profile *profile, uint32_t item, ogf_f32x4 base,
                           ogf_f32x4 slope, uint32_t touched) {
  uint32_t window = ogf_at_most(HOP_BUDGET / profile->count, OGF_RATER_WINDOW);
  ogf_links raters = ogf_newest_raters(&model->graph.items[item], window);
  ogf_lanes *lanes = model->workspace.user_lanes;
  uint32_t *list = model->workspace.touched_users;
  ogf_f32x4 mean = ogf_splat_f32x4((float)model->graph.calibration.mean);
  slope *= (float)model->graph.calibration.unit;
  for (uint32_t k = 0; k < raters.count; k++) {
    uint32_t user = raters.at[k].node;
    ogf_f32x4 before = lanes[user].first;
    lanes[user].first = before + (base + slope * (ogf_splat_f32x4(raters.at[k].rating) - mean));
    list[touched] = user;
    touched += ogf_is_untouched(before);
  }
  return touched;
}

void ogf_clear_users(ogf_workspace *workspace, uint32_t touched) {
  for (uint32_t k = 0; k < touched; k++) workspace->user_lanes[workspace->touched_users[k]] = (ogf_lanes){0};
}
