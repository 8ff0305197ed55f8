/* Working space that grows with the store, so that a query never allocates. Sums, scores and marks are all
 * zero between calls: a call clears what it touched, and so never pays for the store's size. */
#ifndef OGF_SCRATCH_H
#define OGF_SCRATCH_H

#include "../stored/store.h"
#include "table.h"
#include "walk.h"

enum {
  OGF_MARK_STORED = 1,   /* in the user's stored list */
  OGF_MARK_GIVEN = 2,    /* among the request's own events */
  OGF_MARK_EXCLUDED = 4, /* from the results, but not from the shortlist */
  OGF_MARK_TAKEN = 8,    /* into the list that is being made */
  OGF_MARK_OWNED = OGF_MARK_STORED | OGF_MARK_GIVEN
};

/* The kinds of vote that an item can get, of four sums each: votes.h defines them. */
typedef enum {
  OGF_TASTE_VOTES,
  OGF_PATH_VOTES,
  OGF_ECHO_VOTES = OGF_PATH_VOTES, /* as no ranking casts both */
  OGF_COHORT_VOTES,
  OGF_VOTE_KINDS
} ogf_vote_kind;

/* One bit for each of the nearest users: see ties.h. */
typedef uint64_t ogf_audience __attribute__((vector_size(16), aligned(8)));

/* A shortlist's taps: a row for each tap, with an item to a lane. */
enum { OGF_FOURS = OGF_SHORTLIST_LIMIT / 4 };
typedef ogf_f32x4 ogf_tap_row[OGF_FOURS];

typedef struct {
  /* What the open request may see: an item with fewer other users than this has no events. 0 between calls.
   */
  uint32_t least_audience;

  /* The walks' own. */
  ogf_walk to_users, to_items;
  ogf_f32x4 *user_sums, *user_loads; /* by place */
  ogf_f32x4 *votes[OGF_VOTE_KINDS];  /* by place */
  ogf_audience *audiences;           /* by place */
  ogf_f32x4 *merits;                 /* of four places each, on the way to picking the best */
  ogf_f32x4 *tag_sums, *tag_lanes;   /* by item tag */

  /* The open history's. */
  uint8_t *marks;           /* by item */
  uint32_t *positions;      /* by item: its place in the user's list, if it is marked as stored */
  uint16_t *history_places; /* by item: 1 + its place in the history */
  ogf_event *given;         /* a request's events, one for each item */
  uint32_t *event_places;   /* by item: its place among those, or among a visit's, if it is marked as given */

  /* The open list's. */
  float *scores;      /* by item: of the shortlist or a cart, or a lesson's labels */
  uint32_t *pool;     /* the items that it is chosen from */
  uint8_t *tag_marks; /* by item tag */
  uint64_t *keys;     /* one for each node of either kind, or entry of a history */
  uint64_t *draws;    /* one for each item: exploring's draws, or the items tied to a cart */
  ogf_tap_row taps[OGF_RANKING_TAP_COUNT];

  uint32_t *arrivals;        /* by node: a write's events for each list */
  size_t users, items, tags; /* capacities */
} ogf_scratch;

static inline bool ogf_is_hidden(const ogf_store *store, const ogf_scratch *scratch, uint32_t item) {
  return scratch->least_audience &&
         store->items[item].users - (scratch->marks[item] & OGF_MARK_STORED) < scratch->least_audience;
}

static inline uint32_t ogf_visible_users(const ogf_store *store, const ogf_scratch *scratch, uint32_t item) {
  return ogf_is_hidden(store, scratch, item) ? 0 : store->items[item].users;
}

bool ogf_size_scratch(ogf_scratch *scratch, const ogf_store *store);
/* Zeroes what lingers of earlier calls' events. */
void ogf_wipe_scratch(ogf_scratch *scratch);
void ogf_release_scratch(ogf_scratch *scratch);

#endif
