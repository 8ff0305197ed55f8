/* What the model knows of real time, which only orders events, groups visits and tells the gaps between them.
 * Everything that trends goes by ogf_clock instead. The present is wherever most visitors are: no few clocks
 * can move it, forwards or back. */
#ifndef OGF_TIMELINE_H
#define OGF_TIMELINE_H

#include "../../base/lanes.h"
#include "../tuning.h"
#include "events.h"

/* A running mean and variance that follow drift. */
typedef struct {
  double count, mean, variance;
} ogf_average;

/* `weight` is from 0 to 1. */
void ogf_average_add(ogf_average *average, double value, double weight);

/* How long a user was away: in milliseconds if both ends have a time, and else in events. */
typedef struct {
  double length;
  bool is_timed;
} ogf_gap;

typedef struct {
  double recent[OGF_RECENT_TIMES];        /* a ring of the last few visitors' times */
  double latest;                          /* of the very last visit, whoever made it */
  double settled;                         /* most visitors of a whole round were past this */
  double round_earliest;                  /* the least median of `recent` in the round that is under way */
  double visits;                          /* that have entered the ring */
  double before_leap, visits_before_leap; /* as they were when `settled` last leapt */
  double late_visits;                     /* beyond what those on time have outweighed */
  double checked, suspects[OGF_WARNINGS]; /* fading counts of visits, and of those with each fault */
  ogf_average log_gaps[2];                /* by is_timed */
} ogf_timeline;

void ogf_set_present(ogf_timeline *timeline, double time);
/* `time` is as it was given, or OGF_NOW. */
void ogf_note_time(ogf_timeline *timeline, int64_t time, double say);

/* The time itself, or OGF_NOW if it is absurdly far ahead. Otherwise it would stay its user's newest for
 * ever. */
int64_t ogf_believable_time(const ogf_timeline *timeline, int64_t time);
/* Whether an event of this time is too old to say anything of the present. */
bool ogf_is_stale(const ogf_timeline *timeline, int64_t time);
/* Whether this time is after most of the last few visitors', and is none of theirs. */
bool ogf_is_ahead(const ogf_timeline *timeline, int64_t time);
/* Untimed if there is none. */
int64_t ogf_newest_time(const ogf_timeline *timeline);

/* Seconds from 1980 to 2100, which as milliseconds are the first weeks of 1970. */
static inline bool ogf_looks_like_seconds(int64_t time) {
  return time > 315532800 && time < 4102444800;
}

/* The time of day, as its nearness to midnight, six, noon and eighteen hours. The lanes add up to 1. */
static inline ogf_f32x4 ogf_hours_of(int64_t time) {
  float quarters = (float)((uint64_t)(time - OGF_UNTIMED) % (uint64_t)OGF_DAY) * (float)(4 / OGF_DAY);
  ogf_f32x4 apart = (ogf_f32x4){0, 1, 2, 3} - quarters;
  apart = ogf_choose4(apart < -2, apart + 4, apart);
  return ogf_at_least4(1 - ogf_choose4(apart < 0, -apart, apart), 0);
}

/* A bit for each ogf_warning that holds. */
uint32_t ogf_time_warnings(const ogf_timeline *timeline);

void ogf_note_gap(ogf_timeline *timeline, ogf_gap gap, double say);
/* In deviations over the mean of this site's log gaps. */
double ogf_gap_score(const ogf_timeline *timeline, ogf_gap gap);

/* See ogf_gap_class. No gap is long where there are no times. */
uint32_t ogf_first_long_gap_class(const ogf_timeline *timeline);

static inline bool ogf_is_long_gap(const ogf_timeline *timeline, ogf_gap gap) {
  return ogf_gap_score(timeline, gap) > OGF_LONG_GAP;
}

#endif
