/* Entrants that can share one pass over a history, and the three kinds of pass. */
#ifndef OGF_GROUP_H
#define OGF_GROUP_H

#include "history.h"

typedef struct {
  const ogf_entrant *entrant;
  ogf_outcome *outcome;
} ogf_member;

/* Each takes at least one member, with checked options. */
ogf_status ogf_run_filters(const ogf_history *history, const ogf_member *members, size_t count);
ogf_status ogf_run_kernels(const ogf_history *history, const ogf_member *members, size_t count);
ogf_status ogf_run_mean(const ogf_history *history, const ogf_member *member);

/* Returns the learner's prediction, having learned from the sample if its value is known.
 * Once the outcome has diverged, returns NaN. */
double ogf_take_turn(ogf_learner *learner, const ogf_sample *sample, bool known, ogf_outcome *outcome);

#endif
