#include "events.h"

#include <math.h>

#include "../../base/elementary.h"

static inline __attribute__((always_inline)) bool is_before(const ogf_event *a, const ogf_event *b) {
  if (a->time != b->time) return a->time < b->time;
  if (a->user != b->user) return a->user < b->user;
  return a->order != b->order ? a->order < b->order : a->index < b->index;
}

void ogf_sink_event(ogf_event *heap, uint32_t count, uint32_t place) {
  ogf_event sinking = heap[place];
  while (place < count / 2) {
    uint32_t child = 2 * place + 1;
    if (child + 1 < count) child += is_before(&heap[child + 1], &heap[child]);
    if (!is_before(&heap[child], &sinking)) break;
    heap[place] = heap[child];
    place = child;
  }
  heap[place] = sinking;
}

static void swap(ogf_event *a, ogf_event *b) {
  ogf_event kept = *a;
  *a = *b;
  *b = kept;
}

/* Heapsort, which needs no memory and has no slow case. */
static void sort(ogf_event *events, uint32_t count) {
  uint32_t sorted = 1;
  while (sorted < count && !is_before(&events[sorted], &events[sorted - 1])) sorted++;
  if (sorted >= count) return;
  for (uint32_t place = count / 2; place-- > 0;) ogf_sink_event(events, count, place);
  for (uint32_t left = count - 1; left > 0; left--) {
    swap(&events[0], &events[left]);
    ogf_sink_event(events, left, 0);
  }
  for (uint32_t k = 0; k < count / 2; k++) swap(&events[k], &events[count - 1 - k]);
}

/* Events mostly come in order of time, and then only those of one time need sorting. */
void ogf_sort_events(ogf_event *events, uint32_t count) {
  for (uint32_t first = 0, end = 1; first < count; end++) {
    if (end < count && events[end].time == events[first].time) continue;
    if (end < count && events[end].time < events[first].time) {
      sort(events, count);
      return;
    }
    if (end - first > 1) sort(events + first, end - first);
    first = end;
  }
}

uint32_t ogf_visit_length(const ogf_event *events, uint32_t count) {
  uint32_t length = 1;
  while (length < count && events[length].time == events->time && events[length].user == events->user)
    length++;
  return length;
}

ogf_status ogf_check_times_and_weights(const double *times, const double *weights, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    if (times && fabs(times[i]) > OGF_MAX_TIME) return OGF_OUT_OF_RANGE;
    if (weights && !isfinite(weights[i])) return OGF_NOT_FINITE;
    if (weights && weights[i] <= 0) return OGF_OUT_OF_RANGE;
  }
  return OGF_OK;
}

int64_t ogf_given_time(const double *times, uint32_t index) {
  return times && !isnan(times[index]) ? (int64_t)floor(times[index]) : OGF_NOW;
}

float ogf_given_value(const double *ratings, const double *weights, uint32_t index) {
  if (ratings) return (float)ratings[index];
  return weights ? (float)ogf_log(ogf_clamp(weights[index], 1e-300, 1e300)) : 0;
}
