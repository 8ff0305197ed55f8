/* A user as the filters see them, and the hop that attaches them to the users who rated the same items. */
#ifndef OGF_PROFILE_H
#define OGF_PROFILE_H

#include "../base/elementary.h"
#include "model.h"

/* The ratings as given. Those of items that the model does not know can only tell how generous the user is.
 */
typedef struct {
  uint32_t user; /* whose stored ratings the filters must not read, or OGF_NO_SLOT */
  const ogf_link *ratings;
  uint32_t count;
  uint32_t strays;
  double stray_sum; /* in standard scores */
} ogf_history;

typedef struct {
  uint32_t item;
  float raters;
  float score;    /* standard */
  float residual; /* after both biases */
  float quality;  /* the item's bias */
  float popularity;
} ogf_profile_entry;

typedef struct {
  uint32_t user;
  uint32_t band;
  uint32_t count; /* 0 when there is no usable history */

  double bias, variance;
  double mean_quality, mean_popularity;
  double quality_slope, popularity_slope; /* of the residuals */
  ogf_profile_entry entries[OGF_PROFILE_LIMIT];
} ogf_profile;

/* Merges the stored and the given ratings into the workspace's profile, sorted by item. */
ogf_history ogf_gather_history(ogf_recommender *model, const ogf_who *who);

void ogf_build_profile(const ogf_recommender *model, const ogf_history *history, ogf_profile *profile);

/* On a log scale: 0 for the most rated item, and about −4 for the least. */
static inline double ogf_popularity(const ogf_ratings_graph *graph, double raters) {
  return ogf_rough_log((raters + 1) * graph->calibration.per_most_raters + 0.004);
}

/* How much a rating with this standard score should draw its look-alikes in: about 1, and near 0 at worst. */
double ogf_liking(const ogf_ratings_graph *graph, double score);

/* The raters to read of each item, for a prediction and for a ranking. */
uint32_t ogf_rating_window(const ogf_recommender *model, const ogf_profile *profile);
uint32_t ogf_ranking_window(const ogf_recommender *model, const ogf_profile *profile);

/* What a profile item adds to the lanes of each of its raters: base + slope · (their standard score).
 */
typedef struct {
  ogf_f32x4 base, slope;
} ogf_message;

/* Sends one message for each profile entry, into the workspace's user lanes. The user is left unreached. */
ogf_hop ogf_hop_to_raters(ogf_recommender *model, const ogf_profile *profile, const ogf_message *messages,
                          uint32_t window);

#endif
