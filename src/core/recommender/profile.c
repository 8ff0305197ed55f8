#include "profile.h"

/* The raters read for a whole profile, in multiples of the reach. */
enum { MOST_WINDOWS = 32 };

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

  if (ogf_is_large(graph)) ogf_ids_fetch(&graph->item_ids, who->items, who->count);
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

double ogf_liking(const ogf_ratings_graph *graph, double score) {
  double gap = score * graph->calibration.deviation, mean = graph->calibration.mean;
  if (gap == 0) return 1;
  if (gap > 0) return 1 + 0.3 * ogf_clamp(gap / (graph->totals.high - mean), 0, 1);
  double depth = ogf_clamp(gap / (graph->totals.low - mean), 0, 1);
  return 1 - 0.9 * depth * depth;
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

/* Shares `windows` times the reach among the items. What the rare ones leave goes to the rest. */
static uint32_t share_reach(const ogf_recommender *model, const ogf_profile *profile, double windows) {
  double reach = model->options.reach, budget = windows * reach, window = budget / (profile->count + 1e-9);
  for (int round = 0; round < 3 && window < reach; round++) {
    double left = budget, hungry = 1e-9;
    for (uint32_t k = 0; k < profile->count; k++) {
      if (profile->entries[k].raters <= window)
        left -= profile->entries[k].raters;
      else
        hungry++;
    }
    window = hungry < 1 ? reach : left / hungry;
  }
  return (uint32_t)ogf_clamp(window, 1, reach);
}

uint32_t ogf_rating_window(const ogf_recommender *model, const ogf_profile *profile) {
  return share_reach(model, profile, ogf_clamp(1 + profile->count / 2.0, 0, MOST_WINDOWS));
}

uint32_t ogf_ranking_window(const ogf_recommender *model, const ogf_profile *profile) {
  return share_reach(model, profile, ogf_clamp(2 + profile->count / 3.0, 0, MOST_WINDOWS));
}

/* The k-th of `read` ratings that are evenly spread over the history. */
static ogf_link rating_read(const ogf_history *history, uint32_t k, uint32_t read) {
  return history->ratings[read == history->count ? k : (uint64_t)k * history->count / read];
}

void ogf_build_profile(const ogf_recommender *model, const ogf_history *history, ogf_profile *profile) {
  const ogf_ratings_graph *graph = &model->graph;
  uint32_t read = ogf_at_most(history->count, OGF_PROFILE_LIMIT), count = 0;
  bool is_stored = history->user != OGF_NO_SLOT && history->ratings == graph->users[history->user].items.at;
  for (uint32_t k = 0; k < read && ogf_is_large(graph); k++)
    ogf_touch_one(&graph->items[rating_read(history, k, read).node], sizeof(ogf_item));
  double gaps = history->stray_sum, qualities = 0, popularities = 0;
  for (uint32_t k = 0; k < read; k++) {
    ogf_link rating = rating_read(history, k, read);
    ogf_item_summary item = is_stored ? ogf_summarise_without(graph, rating.node, history->user, &rating)
                                      : ogf_summarise_item(graph, rating.node, history->user);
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

ogf_hop ogf_hop_to_raters(ogf_recommender *model, const ogf_profile *profile, const ogf_message *messages,
                          uint32_t window) {
  const ogf_ratings_graph *graph = &model->graph;
  uint64_t links = 0;
  for (uint32_t k = 0; k < profile->count; k++)
    links += ogf_at_most(graph->items[profile->entries[k].item].raters.count, window);
  for (uint32_t k = 0; k < profile->count && ogf_is_large(graph); k++)
    ogf_links_fetch(ogf_newest_raters(&graph->items[profile->entries[k].item], window));
  ogf_hop hop = ogf_begin_hop(model->workspace.to_users, graph->user_ids.count, links);
  for (uint32_t k = 0; k < profile->count; k++) {
    ogf_f32x4 slope = messages[k].slope * (float)graph->calibration.unit;
    ogf_f32x4 base = messages[k].base - slope * (float)graph->calibration.mean;
    ogf_spread(&hop, ogf_newest_raters(&graph->items[profile->entries[k].item], window), base, slope);
  }
  if (profile->user != OGF_NO_SLOT) *ogf_lanes_of(&hop, profile->user) = (ogf_f32x4){0};
  return hop;
}
