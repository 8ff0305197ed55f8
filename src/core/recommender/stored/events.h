/* Events on their way in, and their times. */
#ifndef OGF_EVENTS_H
#define OGF_EVENTS_H

#include "../../base/random.h"
#include "../../ogf/recommender.h"
#include "links.h"

/* A visit with no time gets a serial number from here on, below every real time. So two neighbouring events
 * of a user are in one visit just when their times are equal. */
#define OGF_UNTIMED (-((int64_t)1 << 47))
/* What an event with no time has until it is stored: it sorts after the others, as it happens now. */
#define OGF_NOW ((int64_t)1 << 48)

static inline bool ogf_is_timed(int64_t time) {
  return time >= -(int64_t)OGF_MAX_TIME && time <= (int64_t)OGF_MAX_TIME;
}

/* A stored pair's time, above a count of its repeats. */
typedef struct {
  int64_t bits;
} ogf_stamp;

enum { OGF_MOST_REPEATS = UINT16_MAX };

static inline ogf_stamp ogf_stamp_of(int64_t time, uint32_t repeats) {
  return (ogf_stamp){time * (OGF_MOST_REPEATS + 1) + repeats};
}

static inline int64_t ogf_time_of(ogf_stamp stamp) {
  return stamp.bits >> 16;
}

static inline uint32_t ogf_repeats_of(ogf_stamp stamp) {
  return (uint16_t)stamp.bits;
}

/* 0 within a visit, and then one class for each doubling of the gap, from 64 ms to about a year. */
static inline uint32_t ogf_gap_class(int64_t gap) {
  enum { SHORTEST_BITS = 6 };
  uint64_t units = (uint64_t)(gap > 0 ? gap : 0) >> SHORTEST_BITS;
  uint32_t rank = (gap != 0) + 63 - (uint32_t)__builtin_clzll(2 * units + 1);
  return rank < OGF_GAP_CLASSES ? rank : OGF_GAP_CLASSES - 1;
}

/* All that one user has done with one item. */
typedef struct {
  int64_t time;
  float value;
  uint32_t repeats;
} ogf_pair;

typedef enum { OGF_UNCLASSIFIED, OGF_NEW_PAIR, OGF_REPEAT, OGF_CORRECTION } ogf_change;

typedef struct {
  int64_t time;
  uint32_t user;
  uint32_t order;    /* within its visit */
  uint32_t index;    /* as given */
  uint8_t change;    /* an ogf_change */
  bool is_overruled; /* by a rating of the same pair with no time, later in the same write */
  uint16_t repeats;  /* that have been folded into it */
  ogf_link link;     /* the item, with the rating or the log of the weight */
} ogf_event;

/* A place within a visit whose order means nothing, from the ids' hashes. It differs from user to user, so
 * that reading only the end of long lists does not lose the same items from all of them. */
static inline uint32_t ogf_order_in_visit(uint32_t user_hash, uint32_t item_hash) {
  return (uint32_t)ogf_mix((uint64_t)user_hash << 32 | item_hash);
}

/* By time, user, order and index. */
void ogf_sort_events(ogf_event *events, uint32_t count);

/* A heap of events with the earliest on top. Restores it after the one at `place` has become later. */
void ogf_sink_event(ogf_event *heap, uint32_t count, uint32_t place);

/* The length of the visit that starts these sorted events. */
uint32_t ogf_visit_length(const ogf_event *events, uint32_t count);

/* From the public form, in which either array may be NULL. */
ogf_status ogf_check_times_and_weights(const double *times, const double *weights, uint32_t count);
int64_t ogf_given_time(const double *times, uint32_t index);
float ogf_given_value(const double *ratings, const double *weights, uint32_t index);

#endif
