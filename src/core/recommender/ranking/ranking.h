/* The ranking filter's view of one request: the votes of every attachment rule, a shortlist of the items that
 * any of them favours, and the taps of any item. */
#ifndef OGF_RANKING_H
#define OGF_RANKING_H

#include "../walks/history.h"
#include "../walks/table.h"
#include "../walks/tag_match.h"

/* Each kind of request has filters of its own, and its own groups of taps. The last two have other tables. */
typedef enum {
  OGF_NO_HISTORY,
  OGF_UNORDERED,
  OGF_ORDERED,
  OGF_ORDERED_WITH_REPEATS,
  OGF_NEW_ITEMS,
  OGF_SHOWN,
  OGF_FAMILIES
} ogf_family;

/* The taps of some items. Only the rows that it lists are filled, and the others count as 0. */
typedef struct {
  ogf_tap_row *rows;
  uint32_t count; /* of items */
  uint32_t tap_count;
  uint8_t taps[OGF_RANKING_TAP_COUNT];
} ogf_sheet;

/* The history's tags are summed over all of it, its recent part, and its last visit. */
typedef enum { OGF_ALL_TAGS, OGF_RECENT_TAGS, OGF_LAST_TAGS } ogf_tag_sum;

/* How much an entry of the history counts. */
typedef struct {
  float liking;
  float recency;    /* 1 in the last visit, and fading before it */
  float visits_ago; /* 0 in the last visit */
} ogf_entry_weights;

/* The history's liked items that have an audience, padded with empty ones to a multiple of 4. */
typedef struct {
  uint32_t count;
  ogf_audience audiences[OGF_HISTORY_LIMIT];
  float per_member[OGF_HISTORY_LIMIT]; /* 1 / its size, shrunk */
} ogf_liked_audiences;

typedef struct {
  const ogf_store *store;
  ogf_scratch *scratch;
  const ogf_history *history;
  bool is_ordered;
  uint32_t without;   /* the groups of taps that are off, or that have nothing to read */
  uint8_t unlistable; /* the marks that keep an item off the shortlist */
  const double *new_item_coefficients;

  float mean_popularity; /* of the history, on the log scale */
  float letdown_bias;
  float time_away;   /* on the clock, since a stored user's last visit; −1 for anyone else */
  float share_scale; /* 1 / the share that an item has by chance, more or less */
  ogf_f32x4 hours;   /* of the request: see ogf_hours_of */
  ogf_f32x4 per_trend_total[OGF_TRENDS];

  ogf_walk items;
  uint32_t vote_kinds; /* a bit for each kind that was cast */
  float trust;         /* in the neighbours rather than in popularity */
  ogf_f32x4
      per_vote_total[OGF_VOTE_KINDS]; /* turns a sum of votes into a share of those for listable items */
  ogf_f32x4 cohort_weights;           /* how telling each of the visitor's tags is; they add up to 1 */
  bool has_audiences;
  ogf_tag_sums tag_sums;
  ogf_f32x4 per_tag_length;

  uint32_t neighbours;

  ogf_sheet sheet; /* of the shortlist */
  uint32_t shortlist[OGF_SHORTLIST_LIMIT];
  ogf_entry_weights weights[OGF_HISTORY_LIMIT];
  ogf_liked_audiences liked;
} ogf_ranking;

/* The groups of taps that a family never uses. */
uint32_t ogf_groups_left_out(ogf_family family);

/* Casts the votes. The history must be open, and must last until the ranking is closed. */
void ogf_open_ranking(const ogf_store *store, ogf_scratch *scratch, const ogf_history *history,
                      ogf_family family, const double *new_item_coefficients, ogf_ranking *ranking);
/* Makes the shortlist and fills its sheet. Lessons with repeats and without can so share their votes. */
void ogf_draw_up(ogf_ranking *ranking, bool has_repeats, bool is_lesson);
void ogf_close_ranking(const ogf_ranking *ranking);

/* ---- shortlist.c ---- */

void ogf_make_shortlist(ogf_ranking *ranking);

/* ---- ranking_taps.c, new_item_taps.c, shown_taps.c ----
 * Each gives the taps of four items, one to a lane. A ranking tap goes to taps[its index · stride], if its
 * groups are on. */

void ogf_ranking_taps(const ogf_ranking *ranking, const uint32_t items[4], ogf_f32x4 *taps, size_t stride);
/* Whether or not they have events. */
void ogf_new_item_taps(const ogf_ranking *ranking, const uint32_t items[4],
                       ogf_f32x4 taps[OGF_NEW_ITEM_TAP_COUNT]);
/* For a lesson, they are as they were before `list` was shown. Otherwise that is NULL. */
void ogf_shown_taps(const ogf_ranking *ranking, const uint32_t items[4], ogf_f32x4 outputs,
                    const ogf_shown_list *list, ogf_f32x4 taps[OGF_SHOWN_TAP_COUNT]);

/* The next four of `count` items. The last is repeated if there are fewer. */
static inline void ogf_next_four(const uint32_t *items, uint32_t count, uint32_t four[4]) {
  for (uint32_t k = 0; k < 4; k++) four[k] = items[k < count ? k : count - 1];
}

static inline uint32_t ogf_first_summarised(const ogf_history *history) {
  return history->count > OGF_ENTRIES_SUMMARISED ? history->count - OGF_ENTRIES_SUMMARISED : 0;
}

static inline bool ogf_has_votes(const ogf_ranking *ranking, ogf_vote_kind kind) {
  return ranking->vote_kinds >> kind & 1;
}

#endif
