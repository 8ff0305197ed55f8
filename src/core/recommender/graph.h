/* Who rated what, held once by user and once by item, with the running sums that the biases come from.
 * The user graph and the item graph are never stored: a hop on either is a walk through these lists. */
#ifndef OGF_RATINGS_GRAPH_H
#define OGF_RATINGS_GRAPH_H

#include "ids.h"
#include "links.h"

/* Sums are of (rating − origin), so that a scale far from zero loses no precision. */
typedef struct {
  ogf_links items;
  float bias;
  float precision; /* how closely this user follows the biases; about 1 */
  double sum;
} ogf_user;

typedef struct {
  ogf_links raters;
  uint32_t rank; /* its place in by_popularity */
  double sum, squares;
  double rater_bias; /* Σ of its raters' biases */
} ogf_item;

/* An analysis of variance of the ratings, grouped by user or by item. */
typedef struct {
  double groups;        /* those with a rating */
  double count_squares; /* Σ n² */
  double mean_squares;  /* Σ sum² / n */
} ogf_grouping;

typedef struct {
  double count, origin, sum, squares, low, high;
  ogf_grouping users, items;
} ogf_totals;

/* Derived from the totals. A standard score is (rating − mean) · unit. */
typedef struct {
  double mean, deviation;
  double unit; /* 0 when all ratings are equal, which silences every tap on the ratings' values */
  double user_shrinkage, item_shrinkage;
  double per_most_raters; /* 1 / (1 + the raters of the most rated item) */
} ogf_calibration;

typedef struct {
  ogf_ids user_ids, item_ids;
  ogf_user *users;
  ogf_item *items;
  uint32_t *by_popularity; /* every item slot, most raters first */
  /* Each user's count of ratings, up to 2¹⁶ − 1. Ranking reads thousands, and packed so they stay in cache.
   */
  uint16_t *activity;
  size_t user_capacity, activity_capacity, item_capacity, popularity_capacity;
  ogf_totals totals;
  ogf_calibration calibration;
} ogf_ratings_graph;

/* ---- graph.c ---- */

void ogf_ratings_init(ogf_ratings_graph *graph);
void ogf_ratings_release(ogf_ratings_graph *graph);

/* The id's slot, added if need be. On failure a free slot may have been appended. */
ogf_status ogf_intern_user(ogf_ratings_graph *graph, ogf_id id, uint32_t *slot);
ogf_status ogf_intern_item(ogf_ratings_graph *graph, ogf_id id, uint32_t *slot);
ogf_status ogf_add_user_slot(ogf_ratings_graph *graph);
ogf_status ogf_add_item_slot(ogf_ratings_graph *graph);

/* Adds or replaces a rating. For a new one, both lists must have room. */
void ogf_set_rating(ogf_ratings_graph *graph, uint32_t user, ogf_link rating);
void ogf_remove_user(ogf_ratings_graph *graph, uint32_t user);

/* Gives every item's list the room that the users' lists need. */
bool ogf_size_columns(ogf_ratings_graph *graph);
/* Fills the items' empty lists, and the activity, from the users' lists. */
void ogf_fill_columns(ogf_ratings_graph *graph);
/* `keys` is scratch for one element an item slot. */
void ogf_sort_by_popularity(ogf_ratings_graph *graph, uint64_t *keys);

/* ---- statistics.c ---- */

/* Counts a rating into the sums (sign 1) or out of them (−1), before the lists change. */
void ogf_tally(ogf_ratings_graph *graph, uint32_t user, ogf_link rating, double sign);
/* The same for a new value of a stored rating. */
void ogf_tally_change(ogf_ratings_graph *graph, uint32_t user, ogf_link rating, float old_rating);
void ogf_calibrate(ogf_ratings_graph *graph);
/* One Gauss-Seidel step: refits a user's bias to the present item biases. */
void ogf_refit_user(ogf_ratings_graph *graph, uint32_t user);
/* Recomputes every sum and bias from the lists. */
void ogf_recount(ogf_ratings_graph *graph);

/* What the ratings say of an item, in standard scores. */
typedef struct {
  double raters;
  double mean;     /* shrunk */
  double bias;     /* the same, after its raters' biases */
  double variance; /* shrunk towards 1 */
} ogf_item_summary;

static inline double ogf_sum_about_mean(const ogf_ratings_graph *graph, const ogf_item *item, double raters) {
  return item->sum - raters * (graph->calibration.mean - graph->totals.origin);
}

static inline double ogf_item_bias(const ogf_ratings_graph *graph, const ogf_item *item, double raters) {
  const ogf_calibration *calibration = &graph->calibration;
  double excess = ogf_sum_about_mean(graph, item, raters) - item->rater_bias;
  return excess * calibration->unit / (raters + calibration->item_shrinkage);
}

/* Leaves out the rating by `user`, which may be OGF_NO_SLOT. So may `item`, for an unknown one. */
ogf_item_summary ogf_summarise_item(const ogf_ratings_graph *graph, uint32_t item, uint32_t user);
/* The same for a known item, when the user's rating of it has been looked up already. It may be NULL. */
ogf_item_summary ogf_summarise_without(const ogf_ratings_graph *graph, uint32_t item, uint32_t user,
                                       const ogf_link *own);

#endif
