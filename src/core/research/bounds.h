/* The paper's regret bounds, with constants measured while a learner runs. */
#ifndef OGF_BOUNDS_H
#define OGF_BOUNDS_H

#include "history.h"

/* Sums over the targets. */
typedef struct {
  double probability_energy;  /* ‖p‖² */
  double attachment_gap;      /* √(‖p‖² + M_max) */
  double largest_variance;    /* σ̄² */
  double dictionary_energy;   /* ‖P‖_F² */
  double dictionary_spectrum; /* ‖P‖₂² */
  double largest_row;         /* P̄ */
} ogf_rule_sums;

/* Starts zeroed but for `found`, whose constants it raises. */
typedef struct {
  ogf_regret *found;
  ogf_rule_sums sums;
  double samples;
  double *probabilities, *weights;
} ogf_gauge;

/* Measures the arrivals' edges. Free the gauge whatever the status. */
ogf_status ogf_gauge_init(ogf_gauge *gauge, const ogf_history *history, double weight_scale);
void ogf_gauge_free(ogf_gauge *gauge);

/* Call it before the learner and its deterministic twin take their step. */
void ogf_gauge_measure(ogf_gauge *gauge, const ogf_stream *stream, uint32_t signal, const ogf_sample *sample,
                       const ogf_learner *learner, const ogf_learner *twin);

/* Completes the constants, and writes the bounds that apply. The batch coefficients must be in place. */
void ogf_gauge_finish(const ogf_gauge *gauge, const ogf_learner *learner, bool twin_diverged);

#endif
