#include "median.h"

#include <math.h>
#include <string.h>

#include "../base/memory.h"
#include "../base/random.h"

enum { BELOW, ABOVE };
/* The largest of this many samples becomes the floor, so a heap takes about that share of its pile. */
enum { FLOOR_SAMPLES = 24 };
/* Values placed before the window is centred again. The piles have room to be that far out of balance. */
enum { BATCH = OGF_MEDIAN_WINDOW / 4 };

/* Moves the unordered value at `from` into the heap. */
static void promote(ogf_pile *pile, size_t from) {
  double *values = pile->values, value = values[from];
  size_t slot = pile->heap_count++;
  values[from] = values[slot];
  for (; slot && values[(slot - 1) / 2] < value; slot = (slot - 1) / 2) values[slot] = values[(slot - 1) / 2];
  values[slot] = value;
}

static inline void push(ogf_pile *pile, double value) {
  pile->values[pile->count++] = value;
  if (value > pile->floor && pile->heap_count) promote(pile, pile->count - 1);
}

/* One pass yields a fixed share of the pile, so it costs O(1) a value popped. */
static void refill_heap(ogf_pile *pile) {
  uint64_t random = pile->count;
  pile->floor = -INFINITY;
  for (int i = 0; i < FLOOR_SAMPLES; i++) {
    double sample = pile->values[ogf_random_below(&random, (uint32_t)pile->count)];
    if (sample > pile->floor) pile->floor = sample;
  }
  for (size_t i = 0; i < pile->count; i++)
    if (pile->values[i] >= pile->floor) promote(pile, i);
}

static double pop(ogf_pile *pile) {
  if (!pile->heap_count) refill_heap(pile);
  double *values = pile->values;
  size_t count = --pile->heap_count, slot = 0;
  double top = values[0], last = values[count];
  for (size_t child = 1; child < count; child = 2 * slot + 1) {
    child += values[child + 1] > values[child];
    if (values[child] <= last) break;
    values[slot] = values[child];
    slot = child;
  }
  values[slot] = last;
  values[count] = values[--pile->count];
  return top;
}

static size_t total(const ogf_median *median) {
  return median->sides[BELOW].count + median->window_count + median->sides[ABOVE].count;
}

/* Inserts in order. A window that fills up gives one end to the shorter pile. */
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
  size_t needed = count / 2 + OGF_MEDIAN_WINDOW;
  for (ogf_pile *pile = median->sides; pile < median->sides + 2; pile++) {
    if (needed <= pile->capacity) continue;
    size_t capacity = ogf_grown_capacity(pile->capacity, needed);
    if (!ogf_resize(&pile->values, capacity, sizeof *pile->values)) return false;
    pile->capacity = capacity;
  }
  return true;
}

/* Moves the window until it holds the middle ranks. */
static void centre_window(ogf_median *median) {
  size_t most = (total(median) - 1) / 2;
  while (median->sides[BELOW].count > most) enter_window(median, pop(&median->sides[BELOW]));
  while (median->sides[ABOVE].count > most) enter_window(median, -pop(&median->sides[ABOVE]));
}

/* Which side a value falls on is a coin toss, so it is computed and not branched on. */
static inline void place(ogf_median *median, double value) {
  static const double signs[] = {[BELOW] = 1, [ABOVE] = -1};
  size_t below = value<median->window[0], above = value> median->window[median->window_count - 1];
  if (below + above) {
    push(&median->sides[above], value * signs[above]);
  } else if (median->window[0] == median->window[median->window_count - 1]) {
    /* Equal weights are common, and fit either side. */
    size_t shorter = median->sides[ABOVE].count < median->sides[BELOW].count;
    push(&median->sides[shorter], value * signs[shorter]);
  } else {
    enter_window(median, value);
  }
}

double ogf_median_add(ogf_median *median, const double *values, size_t count) {
  size_t next = 0;
  if (count && !median->window_count) enter_window(median, values[next++]);
  while (next < count) {
    size_t end = count - next > BATCH ? next + BATCH : count;
    while (next < end) place(median, values[next++]);
    centre_window(median);
  }
  size_t all = total(median), skipped = median->sides[BELOW].count;
  /* Adding 0 makes −0 and 0 one value, whichever of them the order of the past put here. */
  return all ? (median->window[(all - 1) / 2 - skipped] + median->window[all / 2 - skipped]) / 2 + 0.0 : 0;
}

void ogf_median_clear(ogf_median *median) {
  for (ogf_pile *pile = median->sides; pile < median->sides + 2; pile++) pile->count = pile->heap_count = 0;
  median->window_count = 0;
}

void ogf_median_free(ogf_median *median) {
  free(median->sides[BELOW].values);
  free(median->sides[ABOVE].values);
}
