/* The order in which a fit takes its users' visits: by time, and then by user. Only the users who are due
 * before a horizon are in the heap, so it stays in the cache, and their lists can be fetched together. */
#ifndef OGF_QUEUE_H
#define OGF_QUEUE_H

#include "staging.h"

typedef struct {
  ogf_event *heap; /* the earliest visit is on top; it is empty only once all are taken */
  uint32_t count;
  int64_t *times;       /* by user: of their next visit if that is beyond the horizon, and else OGF_NOW */
  int64_t *group_times; /* the earliest of each few of those */
  int64_t horizon, earliest_beyond, span;
} ogf_queue;

/* On a queue of all zeros, which must be released even after a failure. */
bool ogf_open_queue(ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs);
/* After the backlog of the user on top has moved on. */
void ogf_requeue(ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs);
void ogf_release_queue(ogf_queue *queue);

#endif
