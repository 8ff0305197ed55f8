#include "queue.h"

#include "../stored/keys.h"

/* The heap is to hold about this share of the users, so that looking through their groups is cheap beside it.
 */
enum { USERS_FOR_ONE_QUEUED = 4096, FEWEST_QUEUED = 32, GROUP = 64 };

static void lower(int64_t *earliest, int64_t time) {
  *earliest = time < *earliest ? time : *earliest;
}

static void set_aside(ogf_queue *queue, uint32_t user, int64_t time) {
  queue->times[user] = time;
  lower(&queue->group_times[user / GROUP], time);
  lower(&queue->earliest_beyond, time);
}

static int64_t next_time(const ogf_store *store, const ogf_backlog *backlogs, uint32_t user) {
  return backlogs[user].next < backlogs[user].end ? ogf_time_at(&store->users[user], backlogs[user].next)
                                                  : OGF_NOW;
}

static void fetch_visits(const ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs) {
  for (const ogf_event *due = queue->heap; due < queue->heap + queue->count; due++) {
    const ogf_user *user = &store->users[due->user];
    ogf_touch_one(&user->tags, 1);
    ogf_fetch_pair(user, backlogs[due->user].next);
  }
}

static void admit_group(ogf_queue *queue, uint32_t group, uint32_t users) {
  int64_t earliest = OGF_NOW;
  for (uint32_t user = group * GROUP; user < ogf_at_most(users, (group + 1) * GROUP); user++) {
    if (queue->times[user] < queue->horizon) {
      queue->heap[queue->count++] = (ogf_event){.time = queue->times[user], .user = user};
      queue->times[user] = OGF_NOW;
    }
    lower(&earliest, queue->times[user]);
  }
  queue->group_times[group] = earliest;
}

/* Moves the horizon on, and fills the empty heap. */
static void refill(ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs) {
  uint32_t users = store->user_ids.count;
  int64_t horizon = queue->earliest_beyond + queue->span, earliest = OGF_NOW;
  lower(&horizon, OGF_NOW);
  queue->horizon = horizon;
  for (uint32_t group = 0; group * GROUP < users; group++) {
    if (queue->group_times[group] < horizon) admit_group(queue, group, users);
    lower(&earliest, queue->group_times[group]);
  }
  queue->earliest_beyond = earliest;
  bool is_short = queue->count < users / USERS_FOR_ONE_QUEUED + FEWEST_QUEUED;
  queue->span = is_short ? 2 * queue->span : (queue->span + 1) / 2;
  fetch_visits(queue, store, backlogs);
  for (uint32_t place = queue->count / 2; place-- > 0;) ogf_sink_event(queue->heap, queue->count, place);
}

bool ogf_open_queue(ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs) {
  uint32_t users = store->user_ids.count;
  *queue = (ogf_queue){.earliest_beyond = OGF_NOW, .span = 1};
  queue->heap = ogf_allocate_unzeroed(users, sizeof *queue->heap);
  queue->times = ogf_allocate_unzeroed(users + users / GROUP + 1, sizeof *queue->times);
  if (!queue->heap || !queue->times) return false;
  queue->group_times = queue->times + users;
  for (uint32_t user = 0; user < users; user++) {
    if (user % GROUP == 0) queue->group_times[user / GROUP] = OGF_NOW;
    set_aside(queue, user, next_time(store, backlogs, user));
  }
  refill(queue, store, backlogs);
  return true;
}

void ogf_requeue(ogf_queue *queue, const ogf_store *store, const ogf_backlog *backlogs) {
  ogf_event *top = queue->heap;
  top->time = next_time(store, backlogs, top->user);
  if (top->time >= queue->horizon) {
    set_aside(queue, top->user, top->time);
    *top = queue->heap[--queue->count];
  }
  if (queue->count)
    ogf_sink_event(queue->heap, queue->count, 0);
  else
    refill(queue, store, backlogs);
}

void ogf_release_queue(ogf_queue *queue) {
  free(queue->heap);
  free(queue->times);
}
