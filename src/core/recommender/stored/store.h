/* Everything that the model holds of its users and items. Who chose what is held whole by user. An item holds
 * only its newest raters, which are all that a walk reads, so no write pays for an item's popularity. The
 * user graph and the item graph are never stored: a hop on either is a walk through these lists. */
#ifndef OGF_STORE_H
#define OGF_STORE_H

#include "showings.h"
#include "tags.h"

/* Sums are of (rating − origin), so that a scale far from zero loses no precision. */
typedef struct {
  ogf_links items; /* with their stamps */
  float load;      /* as of last_active: see say.h */
  float bias;
  float precision; /* how closely this user follows the biases; about 1 */
  double sum;
  double last_active;    /* on the clock */
  uint32_t older, newer; /* its neighbours in the order of activity */
  ogf_taggings tags;
} ogf_user;

typedef struct {
  ogf_links raters; /* the newest of its users */
  uint32_t users;
  uint32_t rank;      /* its place in by_popularity */
  uint32_t returners; /* those of its users who came back to it */
  float seniority;    /* the mean log of how many items its users had before it */
  double sum, squares;
  double rater_bias; /* Σ of its raters' biases */
  ogf_fading trends[OGF_TRENDS];
  ogf_f32x4 hours; /* when it is chosen: see ogf_hours_of */
  double born;     /* the clock at its first event, or until then when it was set */
  ogf_taggings tags;
  char *data;
  uint32_t holders; /* viewers who remember it */
  uint16_t data_length;
  bool is_set; /* by set_item, so that it stays without events */
  bool is_unavailable;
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
  float longest_usual_list;
  float liking_base, liking_slope; /* of a vote, which no weight or repeat makes stronger */
} ogf_calibration;

typedef struct {
  ogf_recommender_options options;
  ogf_feedback feedback;
  ogf_ids user_ids, item_ids;
  ogf_user *users;
  /* Each user's count of pairs, up to 2¹⁶ − 1. A request reads thousands, and packed so they stay in the
   * cache. */
  uint16_t *activity;
  ogf_item *items;
  uint32_t *by_popularity; /* every item slot, most raters first */
  ogf_bits listed;         /* the items that a list may hold */
  size_t user_capacity, item_capacity;
  uint32_t least_active, most_active; /* the ends of the users' order of activity */
  ogf_tag_table item_tags, user_tags;
  ogf_totals totals;
  ogf_calibration calibration;
  ogf_average log_weights, visit_sizes, loads, repeat_shares;
  bool has_lost_low,
      has_lost_high; /* a rating at that end of the scale has gone, and may have been the last */
  bool is_filling;   /* by a fit, whose waiting events need every item and its room */
  bool is_unranked;  /* while a fit gives no lessons, nothing is kept in order of popularity or trend */
  double data_bytes;
  ogf_timeline timeline;
  ogf_trend trends[OGF_TRENDS];
  ogf_showings showings;
} ogf_store;

/* No repeats add up to more. */
#define OGF_LARGEST_STRENGTH 1e6

/* The user must have room. */
static inline ogf_stamp *ogf_stamps(const ogf_user *user) {
  return (ogf_stamp *)(user->items.at + (size_t)OGF_STAMPS * user->items.capacity);
}

static inline int64_t ogf_time_at(const ogf_user *user, uint32_t position) {
  return ogf_time_of(ogf_stamps(user)[position]);
}

static inline ogf_pair ogf_pair_at(const ogf_user *user, uint32_t position) {
  ogf_stamp stamp = ogf_stamps(user)[position];
  return (ogf_pair){ogf_time_of(stamp), ogf_values(user->items)[position], ogf_repeats_of(stamp)};
}

/* See touch.h. */
static inline void ogf_fetch_item(const ogf_store *store, uint32_t item) {
  for (size_t offset = 0; offset < sizeof(ogf_item); offset += OGF_CACHE_LINE)
    ogf_touch_one((const char *)&store->items[item] + offset, 1);
}

static inline void ogf_fetch_pair(const ogf_user *user, uint32_t position) {
  ogf_touch_one(user->items.at + position, 1);
  ogf_touch_one(ogf_values(user->items) + position, 1);
  ogf_touch_one(ogf_stamps(user) + position, 1);
}

static inline ogf_column ogf_last_rater_column(ogf_feedback feedback) {
  return feedback == OGF_FEEDBACK_EXPLICIT ? OGF_VALUES : OGF_HOPS;
}

static inline bool ogf_is_item_held(const ogf_item *item) {
  return item->is_set || item->users || item->holders;
}

/* NULL if the user has not been shown anything lately. */
static inline ogf_viewer *ogf_viewer_of(const ogf_store *store, uint32_t user) {
  return store->showings.viewer_ids.held
             ? ogf_find_viewer(&store->showings, ogf_ids_get(&store->user_ids, user))
             : NULL;
}

/* The most raters that anything reads of one item, and the most that it holds. */
static inline uint32_t ogf_raters_read(const ogf_store *store) {
  return store->options.reach > OGF_SIMILAR_AUDIENCE ? store->options.reach : OGF_SIMILAR_AUDIENCE;
}

static inline uint32_t ogf_most_raters(const ogf_store *store) {
  return ogf_raters_read(store) + ogf_raters_read(store) / 8;
}

/* ---- store.c ---- */

/* On a store of all zeros. */
void ogf_store_init(ogf_store *store, const ogf_recommender_options *options);
void ogf_store_release(ogf_store *store);
/* Gives each of the ids' slots a user or an item. */
bool ogf_size_store(ogf_store *store);

bool ogf_reserve_raters(ogf_store *store, uint32_t item, uint32_t extra, ogf_feedback feedback);
/* Takes the copy over. */
void ogf_replace_data(ogf_store *store, ogf_item *item, char *data, uint32_t length);

bool ogf_reserve_user(ogf_user *user, uint32_t extra);

/* Makes a user the most recently active. `is_new` if they are not in that order yet. */
void ogf_note_active(ogf_store *store, uint32_t user, bool is_new);
/* These follow a change to a user's or an item's own fields. */
void ogf_refresh_activity(ogf_store *store, uint32_t user);
void ogf_refresh_listing(ogf_store *store, uint32_t item);

/* These erase a user or an item if nothing holds it in the model any more, and else give back its idle room
 * if they can. */
void ogf_tidy_user(ogf_store *store, uint32_t user);
void ogf_tidy_item(ogf_store *store, uint32_t item);

/* `keys` is scratch for one element an item slot. */
void ogf_sort_by_popularity(ogf_store *store, uint64_t *keys);

/* The scale of the ratings: the one declared, or else the one seen. */
void ogf_rating_range(const ogf_store *store, double *low, double *high);
/* The short decimal that a stored rating came from: 0.1 rather than 0.100000001. */
double ogf_as_typed(double stored);

/* ---- pairs.c ---- */

/* After the link before this place in the list, if there is one, has changed. */
void ogf_refresh_gap(ogf_user *user, uint32_t position);
/* The item's place in the user's list, or OGF_NOT_FOUND. */
uint32_t ogf_find_pair(const ogf_store *store, uint32_t user, uint32_t item);
/* The one rule for repeats: the later rating holds, and a strength adds to what is left of the earlier. */
ogf_pair ogf_join_pairs(const ogf_store *store, ogf_pair a, ogf_pair b);
/* Both lists must have room, for these two. Unless the event `is_old`, a new pair or a new time makes the
 * user the item's newest rater. */
void ogf_add_pair(ogf_store *store, uint32_t user, uint32_t item, ogf_pair pair, bool is_old);
void ogf_change_pair(ogf_store *store, uint32_t user, uint32_t position, ogf_pair pair, bool is_old);
/* The user is left to be tidied. */
void ogf_remove_pairs(ogf_store *store, uint32_t user, uint32_t position, uint32_t count, bool tidies_items);

/* ---- members.c ---- */

/* Makes the room that giving these tags to the item or user needs. */
bool ogf_reserve_item_tags(ogf_store *store, uint32_t item, ogf_taggings tags);
bool ogf_reserve_user_tags(ogf_store *store, ogf_taggings tags);
/* Gives an item tag its bits if it is common. They only save time, so a write that fails later may leave
 * them. */
bool ogf_reserve_tag_bits(ogf_store *store, ogf_tag *tag);
/* These take the taggings over. */
void ogf_retag_item(ogf_store *store, uint32_t item, ogf_taggings tags);
void ogf_retag_user(ogf_store *store, uint32_t user, ogf_taggings tags);
/* After an item has gained a rater (`change` 1) or lost one (−1). */
void ogf_recount_item_tags(ogf_store *store, uint32_t item, int change);
/* Makes a heap of every item tag's members, and counts their pairs. */
void ogf_sort_members(ogf_store *store);
void ogf_join_cohorts(ogf_store *store, uint32_t user);
/* Before a user becomes an item's rater: notes, for each of their tags, how much more of its newest raters
 * hold it than chance would have it. The mean is 1 for a tag whose holders keep to items of their own, and 0
 * for noise. */
void ogf_note_shared_tags(ogf_store *store, uint32_t user, uint32_t item, double say);
/* That mean, shrunk, and always positive. */
float ogf_telling_weight(const ogf_tag *tag);

/* ---- showings.c ---- */

/* The items must have their exposures, and the list its shelf. */
void ogf_store_list(ogf_store *store, ogf_viewer *viewer, ogf_shown_list list, const uint32_t *items,
                    uint32_t count);
void ogf_drop_viewer(ogf_store *store, ogf_viewer *viewer);
/* The viewer may be NULL. */
void ogf_drop_sighting(ogf_store *store, ogf_viewer *viewer, uint32_t item);

/* An item tag with more members than this always has its bits. */
static inline uint32_t ogf_common_tag_size(const ogf_store *store) {
  return OGF_WIDEST_SEARCH + store->item_ids.count / 256;
}

/* The clock counts events, so one set of half-lives suits a busy site and a quiet one, and no wrong time can
 * stop it. */
static inline double ogf_clock(const ogf_store *store) {
  return store->trends[OGF_ALL_VISITS].clock;
}

/* A stored link's rating. An implicit event counts as the rating 1. */
static inline float ogf_rating_of(const ogf_store *store, ogf_link link) {
  return store->feedback == OGF_FEEDBACK_IMPLICIT ? 1 : link.value;
}

/* How much a link in a user's list speaks for its item: about 1, and 0 for the lowest rating. */
static inline float ogf_liking(const ogf_store *store, float value) {
  if (store->feedback == OGF_FEEDBACK_IMPLICIT)
    return 1 + (float)OGF_LIKING_PER_STRENGTH *
                   ((value < OGF_MOST_LIKED_STRENGTH ? value : (float)OGF_MOST_LIKED_STRENGTH) - 1);
  float liking = store->calibration.liking_base + store->calibration.liking_slope * value;
  return liking > 0 ? liking : 0;
}

/* The same, in other people's lists. There, no weight or repeat counts for more than one usual event. */
static inline float ogf_public_liking(const ogf_store *store, float value) {
  return ogf_liking(store, store->feedback == OGF_FEEDBACK_IMPLICIT && value > 1 ? 1 : value);
}

/* One who has chosen nearly everything would tie it all together, and be everyone's nearest neighbour. */
static inline float ogf_say_of_list(const ogf_store *store, uint32_t pairs) {
  return (float)pairs > store->calibration.longest_usual_list
             ? store->calibration.longest_usual_list / (float)pairs
             : 1;
}

/* Whether the lists have outgrown the nearer caches, so that fetching ahead pays. */
static inline bool ogf_is_large(const ogf_store *store) {
  return store->totals.count > OGF_CACHED_PAIRS;
}

#endif
