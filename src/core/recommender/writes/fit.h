/* Fitting is observing, with two savings: the events are stored in place, and only the last stretch of them
 * gives lessons. That is the paper's pre-training, followed by its stream. */
#ifndef OGF_FIT_H
#define OGF_FIT_H

#include "queue.h"

struct ogf_fitter {
  ogf_recommender *model;
  ogf_status failure;
  ogf_staging staging;
  bool is_migration; /* of a model whose rating filters are taught already, and that should open quickly */

  /* From the first step on. */
  ogf_backlog *backlogs;
  ogf_queue queue;
  ogf_event *room; /* for one visit */
  uint32_t longest;
  double total, done, first_lesson; /* in events */
  double faulty[OGF_WARNINGS];      /* likewise */
  bool is_teaching;
  ogf_syllabus syllabus;
};

#endif
