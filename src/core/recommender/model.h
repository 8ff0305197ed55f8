/* The recommender's state, and the steps that its calls share. */
#ifndef OGF_RECOMMENDER_MODEL_H
#define OGF_RECOMMENDER_MODEL_H

#include "bank.h"
#include "graph.h"
#include "hop.h"
#include "select.h"

/* Bounds on the work of one call, whatever a blockbuster or a very heavy user holds. So is the option
 * `reach`. */
enum {
  OGF_PROFILE_LIMIT = 512, /* ratings of a profile that form the attachment */

  OGF_ROW_LIMIT = 1024,    /* ratings read of a neighbour: evenly spread */
  OGF_RATING_WINDOWS = 96, /* raters read for a whole profile, in multiples of the reach */
  OGF_RANKING_WINDOWS = 32,
  OGF_NEIGHBOUR_LIMIT = 512,
  OGF_SHORTLIST_LIMIT = 128
};

enum { OGF_MARK_RATED = 1, OGF_MARK_EXCLUDED = 2, OGF_MARK_LISTED = 4 };

typedef struct {
  ogf_f32x4 first, second;
} ogf_lanes;

typedef struct {
  uint64_t bits[2];
} ogf_audience;

/* Scratch space that grows with the graph, so that a query never allocates. Lanes, scores and marks are all
 * zero between calls: a call clears what it touched, and so never pays for the graph's size. */
typedef struct {
  ogf_lanes *user_lanes;
  uint32_t *touched_users;
  ogf_f32x4 *first_hop, *second_hop; /* by item */
  ogf_audience *audiences;           /* by item */
  float *scores;                     /* by item: of the shortlist, or a lesson's labels */
  uint8_t *marks;                    /* by item */
  uint32_t *touched_items;
  ogf_link *profile;
  ogf_link *fresh; /* the new ratings of a write */
  uint64_t *keys;
  size_t users, items; /* capacities */
} ogf_workspace;

struct ogf_recommender {
  ogf_ratings_graph graph;
  ogf_recommender_options options;
  ogf_feedback feedback;
  uint64_t version;
  uint64_t random;
  uint32_t refit_cursor, refit_credit; /* the round of bias refits that writes pay for */
  ogf_band bank[OGF_BANDS];
  ogf_workspace workspace;
};

/* ---- model.c ---- */

bool ogf_reserve_workspace(ogf_recommender *model);
void ogf_wipe_workspace(ogf_workspace *workspace);
/* Whether the ratings are finite and within the scale. NULL is fine. */
ogf_status ogf_check_ratings(const ogf_recommender *model, const double *ratings, uint32_t count);
ogf_status ogf_check_who(const ogf_recommender *model, const ogf_who *who);
double ogf_as_typed(double stored);
/* The scale that was declared, or else the one seen. */
void ogf_scale(const ogf_recommender *model, double *low, double *high);
/* OGF_NO_SLOT for an unknown item. */
uint32_t ogf_find_item(const ogf_recommender *model, ogf_id id);
/* Fills the results from the best of the workspace's keys, whose indices are popularity ranks. */
uint32_t ogf_report_best(ogf_recommender *model, uint32_t keys, uint32_t wanted, ogf_scored_item *results);

/* ---- observe.c ---- */

/* Lists the ratings of items that are not in `row`, in the order given, in the workspace. Of two for one item
 * the later holds. */
ogf_links ogf_fresh_ratings(ogf_workspace *workspace, const ogf_links *row, const ogf_links *ratings);

/* Learns from ratings, then sorts and stores them. All room must be reserved, and `keys` is scratch of the
 * same length. Returns whether anything changed. */
bool ogf_absorb(ogf_recommender *model, uint32_t user, ogf_links *ratings, uint64_t *keys);

/* ---- lessons.c ---- */

/* Teaches the bank with ratings that the graph does not hold yet. May reorder them. */
void ogf_learn(ogf_recommender *model, uint32_t user, ogf_link *fresh, uint32_t count);

static inline ogf_feedback ogf_feedback_of(const double *ratings) {
  return ratings ? OGF_FEEDBACK_EXPLICIT : OGF_FEEDBACK_IMPLICIT;
}

static inline void ogf_mark(ogf_workspace *workspace, const ogf_link *links, uint32_t count, uint8_t mark) {
  for (uint32_t k = 0; k < count; k++) workspace->marks[links[k].node] = mark;
}

/* The step that reads at most OGF_ROW_LIMIT of a user's ratings. */
static inline uint32_t ogf_row_stride(const ogf_links *items) {
  return (items->count + OGF_ROW_LIMIT - 1) / OGF_ROW_LIMIT;
}

/* The newest `window` raters of an item. */
static inline ogf_links ogf_newest_raters(const ogf_item *item, uint32_t window) {
  ogf_links raters = item->raters;
  if (raters.count <= window) return raters;
  return (ogf_links){raters.at + (raters.count - window), window, 0};
}

#endif
