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
  OGF_NEIGHBOUR_LIMIT = 512,
  OGF_SHORTLIST_LIMIT = 128
};

enum { OGF_MARK_RATED = 1, OGF_MARK_EXCLUDED = 2, OGF_MARK_LISTED = 4 };

/* One bit for each of the nearest users. */
typedef uint64_t ogf_audience __attribute__((vector_size(16), aligned(8)));

typedef struct {
  ogf_f32x4 shares;
  ogf_audience audience;
} ogf_second_lanes;

/* Scratch space that grows with the graph, so that a query never allocates. Lanes, scores and marks are all
 * zero between calls: a call clears what it touched, and so never pays for the graph's size. */
typedef struct {
  ogf_hop_room to_users, to_items;
  ogf_f32x4 *user_loads;        /* by place */
  ogf_second_lanes *second_hop; /* by place */
  float *scores;                /* by item: of the shortlist, or a lesson's labels */
  uint8_t *marks;               /* by item */
  ogf_link *profile;
  ogf_link *fresh; /* the new ratings of a write */
  uint64_t *keys;  /* this and the next have room for either kind of node */
  uint32_t *words;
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

/* Whether the lists have outgrown the nearer caches, so that fetching ahead pays. */
static inline bool ogf_is_large(const ogf_ratings_graph *graph) {
  return graph->totals.count > 200000;
}

/* A user's ratings, or for a very heavy user an even sample of them, copied to `room`. */
static inline ogf_links ogf_row_to_read(const ogf_user *user, ogf_link room[OGF_ROW_LIMIT]) {
  ogf_links row = user->items, sample = {room, 0, 0};
  if (row.count <= OGF_ROW_LIMIT) return row;
  for (uint32_t k = 0, stride = (row.count - 1) / OGF_ROW_LIMIT + 1; k < row.count; k += stride)
    room[sample.count++] = row.at[k];
  return sample;
}

/* The newest `window` raters of an item. */
static inline ogf_links ogf_newest_raters(const ogf_item *item, uint32_t window) {
  ogf_links raters = item->raters;
  if (raters.count <= window) return raters;
  return (ogf_links){raters.at + (raters.count - window), window, 0};
}

#endif
