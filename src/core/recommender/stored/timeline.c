#include "timeline.h"

#include <math.h>

#include "../../base/elementary.h"

/* A time counts as missing if it is after the year 2100, and also sixty years ahead of the others. The second
 * alone is not enough: they may be null dates, like 1900. */
static const double FIRST_ABSURD_TIME = 4.1e12, ABSURD_LEAP = 60 * 365 * OGF_DAY;
/* A warning holds while a tenth of the last thousand or so visits have its fault, and more than a handful. */
static const double SUSPECTS_KEPT = 0.999, SUSPECT_SHARE = 0.1, LEAST_SUSPECTS = 8;
/* A count that crosses that line is pushed on by this factor, or the warning would flicker. */
static const double SUSPECTS_PUSHED = 1.5;

void ogf_average_add(ogf_average *average, double value, double weight) {
  average->count = ogf_clamp(average->count + weight, 1, OGF_AVERAGE_MEMORY);
  double before = value - average->mean, share = weight / average->count;
  average->mean += before * share;
  average->variance += (before * (value - average->mean) - average->variance) * share;
}

void ogf_set_present(ogf_timeline *timeline, double time) {
  timeline->latest = timeline->settled = timeline->before_leap = time;
  timeline->round_earliest = OGF_MAX_TIME;
  timeline->late_visits = 0;
  for (int k = 0; k < OGF_RECENT_TIMES; k++) timeline->recent[k] = time;
}

static int count_later(const ogf_timeline *timeline, double time) {
  int later = 0;
  for (int k = 0; k < OGF_RECENT_TIMES; k++) later += timeline->recent[k] > time;
  return later;
}

static double median_time(const ogf_timeline *timeline) {
  double median = OGF_MAX_TIME;
  for (const double *time = timeline->recent; time < timeline->recent + OGF_RECENT_TIMES; time++)
    if (*time < median && 2 * count_later(timeline, *time) <= OGF_RECENT_TIMES) median = *time;
  return median;
}

int64_t ogf_believable_time(const ogf_timeline *timeline, int64_t time) {
  if ((double)time <= FIRST_ABSURD_TIME || time == OGF_NOW) return time;
  double usual = median_time(timeline);
  return ogf_is_timed((int64_t)usual) && (double)time > usual + ABSURD_LEAP ? OGF_NOW : time;
}

bool ogf_is_stale(const ogf_timeline *timeline, int64_t time) {
  return (double)time < timeline->settled - OGF_STALE_EVENT;
}

static void enter_ring(ogf_timeline *timeline, double time) {
  uint64_t visits = (uint64_t)++timeline->visits;
  timeline->recent[visits % OGF_RECENT_TIMES] = time;
  if (visits % OGF_RECENT_TIMES) return;
  double median = median_time(timeline);
  if (median < timeline->round_earliest) timeline->round_earliest = median;
  if (visits % OGF_ROUND_VISITS) return;
  if (timeline->round_earliest > timeline->settled + OGF_LEAP && ogf_is_timed((int64_t)timeline->settled)) {
    timeline->before_leap = timeline->settled;
    timeline->visits_before_leap = timeline->visits - (double)OGF_ROUND_VISITS;
  }
  if (timeline->round_earliest > timeline->settled) timeline->settled = timeline->round_earliest;
  timeline->round_earliest = OGF_MAX_TIME;
}

/* It is the model that was wrong once the late visits outnumber those that came after their time. Short of
 * that, they are an import. */
static bool is_outvoted(const ogf_timeline *timeline, double time) {
  bool follows_leap = time >= timeline->before_leap - OGF_STALE_EVENT;
  double votes = timeline->visits - (follows_leap ? timeline->visits_before_leap : 0);
  return timeline->late_visits > votes && timeline->late_visits > OGF_MOST_LATE_VISITS;
}

void ogf_note_time(ogf_timeline *timeline, int64_t time, double say) {
  bool is_missing = ogf_believable_time(timeline, time) == OGF_NOW, is_stale = ogf_is_stale(timeline, time);
  const bool faults[OGF_WARNINGS] = {[OGF_WARNING_OLD_TIMES] = is_stale && !ogf_looks_like_seconds(time),
                                     [OGF_WARNING_SECONDS] = ogf_looks_like_seconds(time),
                                     [OGF_WARNING_MISSING_TIMES] = is_missing && timeline->visits > 0};
  uint32_t held = ogf_time_warnings(timeline);
  timeline->checked = SUSPECTS_KEPT * timeline->checked + 1;
  for (int k = 0; k < OGF_WARNINGS; k++)
    timeline->suspects[k] =
        timeline->suspects[k] > 1e-3 ? SUSPECTS_KEPT * timeline->suspects[k] + faults[k] : faults[k];
  uint32_t changed = held ^ ogf_time_warnings(timeline);
  for (int k = 0; k < OGF_WARNINGS; k++)
    if (changed >> k & 1) timeline->suspects[k] *= held >> k & 1 ? 1 / SUSPECTS_PUSHED : SUSPECTS_PUSHED;
  if (time == OGF_NOW) return;
  if (is_stale || is_missing) {
    timeline->late_visits += say;
    if (!is_outvoted(timeline, (double)time)) return;
    ogf_set_present(timeline, (double)time);
  }
  timeline->latest = (double)time;
  if (say < OGF_LEAST_SAY) return;
  timeline->late_visits = ogf_clamp(timeline->late_visits - (double)OGF_RECENT_TIMES, 0, INFINITY);
  enter_ring(timeline, (double)time);
}

uint32_t ogf_time_warnings(const ogf_timeline *timeline) {
  uint32_t warnings = 0;
  for (int k = 0; k < OGF_WARNINGS; k++)
    if (timeline->suspects[k] > LEAST_SUSPECTS && timeline->suspects[k] > SUSPECT_SHARE * timeline->checked)
      warnings |= 1u << k;
  return warnings;
}

bool ogf_is_ahead(const ogf_timeline *timeline, int64_t time) {
  bool is_new = (double)time != timeline->latest;
  for (int k = 0; k < OGF_RECENT_TIMES; k++) is_new &= (double)time != timeline->recent[k];
  return is_new && 2 * count_later(timeline, (double)time) < OGF_RECENT_TIMES &&
         !ogf_is_stale(timeline, time);
}

int64_t ogf_newest_time(const ogf_timeline *timeline) {
  double newest = median_time(timeline), limit = ogf_is_timed((int64_t)newest) ? newest + OGF_LEAP : INFINITY;
  for (int k = 0; k <= OGF_RECENT_TIMES; k++) {
    double time = k < OGF_RECENT_TIMES ? timeline->recent[k] : timeline->latest;
    if (time > newest && time < limit) newest = time;
  }
  return (int64_t)newest;
}

static double log_length(ogf_gap gap) {
  return ogf_rough_log(1 + ogf_clamp(gap.length, 0, 1e18));
}

void ogf_note_gap(ogf_timeline *timeline, ogf_gap gap, double say) {
  ogf_average_add(&timeline->log_gaps[gap.is_timed], log_length(gap), say);
}

double ogf_gap_score(const ogf_timeline *timeline, ogf_gap gap) {
  const ogf_average *usual = &timeline->log_gaps[gap.is_timed];
  double score = (log_length(gap) - usual->mean) / sqrt(ogf_clamp(usual->variance, 1e-6, 1e4));
  return ogf_clamp(score, -OGF_WILDEST_SCORE, OGF_WILDEST_SCORE);
}

uint32_t ogf_first_long_gap_class(const ogf_timeline *timeline) {
  const ogf_average *usual = &timeline->log_gaps[true];
  if (!(usual->count > 0)) return OGF_GAP_CLASSES;
  double shortest = ogf_rough_exp(ogf_clamp(usual->mean + OGF_LONG_GAP * sqrt(fabs(usual->variance)), 0, 40));
  /* The class that starts nearest to it. The first also holds the steps between visits with no time. */
  uint32_t nearest = ogf_gap_class((int64_t)(shortest * sqrt(2)));
  return nearest > 1 ? nearest : 2;
}
