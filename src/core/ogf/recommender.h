/* Part of ogf.h: the cold-start recommender. docs/recommender.md describes the model.
 *
 * Queries (predict, recommend, explain, similar_items) allocate nothing and change nothing that can be
 * observed. They take a mutable model because they work in its scratch space. */
#ifndef OGF_RECOMMENDER_H
#define OGF_RECOMMENDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "status.h"

#define OGF_MAX_ID_BYTES 1024
#define OGF_MAX_IDS 100000000 /* users, and items */
#define OGF_MAX_RATING 1e15   /* in magnitude; a rating is stored as a 32-bit float */
#define OGF_MAX_ONBOARDING 1000
#define OGF_MAX_REASONS 5
#define OGF_DEFAULT_REACH 1024
#define OGF_MAX_REACH 1000000

typedef struct ogf_recommender ogf_recommender;
typedef struct ogf_fitter ogf_fitter;

/* 1 to OGF_MAX_ID_BYTES bytes of UTF-8, not terminated. An id in a result points into the model, and lasts
 * until the model next changes. */
typedef struct {
  const char *bytes;
  uint32_t length;
} ogf_id;

/* A stored user, some ratings, both (the ratings then override the stored ones), or neither. */
typedef struct {
  ogf_id user;           /* length 0 for none */
  const ogf_id *items;   /* `count` of them; of two equal ids the later holds */
  const double *ratings; /* `count` of them, or NULL for events with no rating */
  uint32_t count;
} ogf_who;

/* Groups of taps that an ablation can switch off. */
enum { OGF_TAPS_PROFILE = 1, OGF_TAPS_USER_GRAPH = 2, OGF_TAPS_ITEM_GRAPH = 4, OGF_TAPS_SECOND_HOP = 8 };

/* All zeros gives the defaults. */
typedef struct {
  double low, high; /* if low < high, the rating scale: ratings outside it are refused */
  uint32_t seed;
  uint32_t without;       /* OGF_TAPS_ flags */
  uint32_t chronological; /* 1 if each user's ratings are given in the order they were made */
  uint32_t reach; /* the most raters read of one item; more is slower, and more exact on a large log */
} ogf_recommender_options;

/* ---- Making and keeping a model ---- */

/* An empty model, ready to observe. `options` may be NULL. */
ogf_status ogf_recommender_create(const ogf_recommender_options *options, ogf_recommender **model);

/* Accepts NULL. */
void ogf_recommender_destroy(ogf_recommender *model);

/* Fits many ratings, in any order, far faster than observing them: create, add batches, step until
 * `progress` is 1 (optional), finish, destroy. After a failure other than a refused batch, only destroy
 * works. */
ogf_status ogf_fitter_create(const ogf_recommender_options *options, ogf_fitter **fitter);
/* Each array has `count` elements. `ratings` is NULL for implicit feedback. Not allowed after a step. */
ogf_status ogf_fitter_add(ogf_fitter *fitter, const ogf_id *users, const ogf_id *items, const double *ratings,
                          uint32_t count);
ogf_status ogf_fitter_step(ogf_fitter *fitter, double *progress);
/* The caller owns the model. */
ogf_status ogf_fitter_finish(ogf_fitter *fitter, ogf_recommender **model);
void ogf_fitter_destroy(ogf_fitter *fitter);

/* The size of the model's file; SIZE_MAX if it cannot be addressed. */
size_t ogf_recommender_saved_size(const ogf_recommender *model);
ogf_status ogf_recommender_save(const ogf_recommender *model, uint8_t *bytes, size_t capacity);
/* Safe on untrusted bytes. Memory grows in proportion to `length`. */
ogf_status ogf_recommender_load(const uint8_t *bytes, size_t length, ogf_recommender **model);

/* ---- Writes ---- */

/* Learns from the ratings, then stores them under `who->user`, replacing that user's earlier rating of an
 * item. Ratings that are already stored change nothing, so a retry is harmless. */
ogf_status ogf_recommender_observe(ogf_recommender *model, const ogf_who *who);

/* Erases a user, their ratings, and the items that nobody else rated. `was_known` may be NULL. */
ogf_status ogf_recommender_forget(ogf_recommender *model, const ogf_id *user, uint32_t *was_known);

/* ---- Queries ---- */

typedef enum { OGF_FEEDBACK_NONE, OGF_FEEDBACK_EXPLICIT, OGF_FEEDBACK_IMPLICIT } ogf_feedback;

/* Counts are doubles so that every wasm host can read them. */
typedef struct {
  double users, items, ratings;
  double mean, deviation, low, high;
  double user_shrinkage, item_shrinkage; /* a bias is its sum over (its count + this) */
  double version;                        /* the number of writes that changed the model */
  double feedback;                       /* an ogf_feedback */
} ogf_recommender_summary;

void ogf_recommender_info(const ogf_recommender *model, ogf_recommender_summary *summary);

bool ogf_recommender_has_user(const ogf_recommender *model, const ogf_id *user);

/* The model's own scores, or a simple baseline's to compare them with. */
typedef enum { OGF_SCORER_FILTER, OGF_SCORER_ITEM_MEAN, OGF_SCORER_BIASES, OGF_SCORER_POPULARITY } ogf_scorer;

typedef enum { OGF_BASIS_NEIGHBOURS, OGF_BASIS_PRIOR, OGF_BASIS_UNKNOWN_ITEM } ogf_basis;

typedef struct {
  double score;
  double low, high; /* aims to hold the true rating 80% of the time */
  uint32_t basis;   /* an ogf_basis */
  uint32_t reserved;
} ogf_prediction;

/* Fills `count` predictions. With implicit feedback the score is the ranking score, within 0 to 1.
 * The scorer is FILTER, ITEM_MEAN or BIASES. */
ogf_status ogf_recommender_predict(ogf_recommender *model, const ogf_who *who, const ogf_id *items,
                                   uint32_t count, ogf_scorer scorer, ogf_prediction *predictions);

typedef struct {
  ogf_id item;
  double score;
} ogf_scored_item;

typedef struct {
  uint32_t count;
  uint32_t scorer;     /* OGF_SCORER_FILTER or OGF_SCORER_POPULARITY */
  const ogf_id *among; /* NULL for every item; ids the model does not know are passed over */
  uint32_t among_count;
  const ogf_id *exclude;
  uint32_t exclude_count;
} ogf_selection;

/* The best items that `who` has not rated, best first, scored within 0 to 1. `results` needs room for the
 * smaller of the count and the model's items; the same holds for similar items and onboarding. */
ogf_status ogf_recommender_recommend(ogf_recommender *model, const ogf_who *who,
                                     const ogf_selection *selection, ogf_scored_item *results,
                                     uint32_t *found);

typedef enum {
  OGF_PART_MEAN,
  OGF_PART_ITEM,
  OGF_PART_USER,
  OGF_PART_SIMILAR_USERS,
  OGF_PART_SIMILAR_ITEMS,
  OGF_PART_CLIPPING,
  OGF_PARTS
} ogf_part;

typedef struct {
  ogf_id item;
  double rating;
  double weight; /* the score, less the score without this rating */
} ogf_reason;

typedef struct {
  ogf_prediction prediction;
  double parts[OGF_PARTS];             /* they add up to the score */
  ogf_reason reasons[OGF_MAX_REASONS]; /* the user's own items, weightiest first */
  uint32_t reason_count;
} ogf_explanation;

ogf_status ogf_recommender_explain(ogf_recommender *model, const ogf_who *who, const ogf_id *item,
                                   ogf_explanation *explanation);

/* Items rated by the same people, and alike, scored within 0 to 1. None for an unknown item. */
ogf_status ogf_recommender_similar_items(ogf_recommender *model, const ogf_id *item, uint32_t count,
                                         ogf_scored_item *results, uint32_t *found);

/* Up to OGF_MAX_ONBOARDING items to ask a new user about, in the order to ask. */
ogf_status ogf_recommender_onboarding(ogf_recommender *model, uint32_t count, ogf_scored_item *results,
                                      uint32_t *found);

#endif
