#include "median.h"

#include <string.h>

#include "../base/memory.h"

enum { BELOW, ABOVE };

static void push(ogf_heap *heap, double value) {
  size_t slot = heap->count++;
  for (; slot && heap->values[(slot - 1) / 2] < value; slot = (slot - 1) / 2)
    heap->values[slot] = heap->values[(slot - 1) / 2];
  heap->values[slot] = value;
}

static double pop(ogf_heap *heap) {
  double *values = heap->values;
  double top = values[0];
  double last = values[--heap->count];
  size_t slot = 0;
  for (size_t child = 1; child < heap->count; child = 2 * slot + 1) {
    child += values[child + 1] > values[child];
    if (values[child] <= last) break;
    values[slot] = values[child];
    slot = child;
  }
  values[slot] = last;
  return top;
}

static size_t total(const ogf_median *median) {
  return median->sides[BELOW].count + median->window_count + median->sides[ABOVE].count;
}

/* Inserts in order. A window that fills up gives one end to the shorter heap. */
static void enter_window(ogf_median *median, double value) {
  double *window = median->window;
  size_t slot = median->window_count++;
  for (; slot && window[slot - 1] > value; slot--) window[slot] = window[slot - 1];
  window[slot] = value;
  if (median->window_count < OGF_MEDIAN_WINDOW) return;
  median->window_count--;
  if (median->sides[ABOVE].count <= median->sides[BELOW].count) {
    push(&median->sides[ABOVE], -window[median->window_count]);
  } else {
    push(&median->sides[BELOW], window[0]);
    memmove(window, window + 1, median->window_count * sizeof *window);
  }
}

bool ogf_median_reserve(ogf_median *median, size_t count) {
  size_t needed = count / 2 + 2;
  for (ogf_heap *heap = median->sides; heap < median->sides + 2; heap++) {
    if (needed <= heap->capacity) continue;
    size_t capacity = ogf_grown_capacity(heap->capacity, needed);
    if (!ogf_resize(&heap->values, capacity, sizeof *heap->values)) return false;
    heap->capacity = capacity;
  }
  return true;
}

void ogf_median_add(ogf_median *median, double value) {
  ogf_heap *sides = median->sides;
  bool below = median->window_count && value <= median->window[0];
  bool above = median->window_count && value >= median->window[median->window_count - 1];
  if (below | above) {
    /* A value that fits both sides goes to the shorter. */
    int side = above & (!below | (sides[ABOVE].count < sides[BELOW].count));
    push(&sides[side], value * (1 - 2 * side));
  } else {
    enter_window(median, value);
  }
  size_t most = (total(median) - 1) / 2;
  if (sides[BELOW].count > most) enter_window(median, pop(&sides[BELOW]));
  if (sides[ABOVE].count > most) enter_window(median, -pop(&sides[ABOVE]));
}

double ogf_median_value(const ogf_median *median) {
  size_t count = total(median), skipped = median->sides[BELOW].count;
  return count ? (median->window[(count - 1) / 2 - skipped] + median->window[count / 2 - skipped]) / 2 : 0;
}

void ogf_median_clear(ogf_median *median) {
  median->sides[BELOW].count = median->sides[ABOVE].count = median->window_count = 0;
}

void ogf_median_free(ogf_median *median) {
  free(median->sides[BELOW].values);
  free(median->sides[ABOVE].values);
}
