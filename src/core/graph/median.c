#include "median.h"

#include <math.h>
#include <string.h>

#include "../base/memory.h"
#include "../base/random.h"
#include "unroll.h"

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

static void place(ogf_median *median, double value) {
  static const double signs[] = {[BELOW] = 1, [ABOVE] = -1};
  double first = median->window[0], last = median->window[median->window_count - 1];
  /* Equal weights are common, and fit either side. */
  bool either = value == first && value == last;
  size_t side = either ? median->sides[ABOVE].count < median->sides[BELOW].count : value > last;
  if (either || value < first || value > last)
    push(&median->sides[side], value * signs[side]);
  else
    enter_window(median, value);
}

/* The rare work. Places values until one is far from the middle, and returns where it stopped. Then moves the
 * window until it holds the middle ranks. */
static OGF_APART const double *settle(ogf_median *median, const double *next, const double *end) {
  ogf_pile *below = &median->sides[BELOW], *above = &median->sides[ABOVE];
  if (!median->window_count) enter_window(median, *next++);
  while (next < end && !(*next < median->far_below || *next > median->far_above)) place(median, *next++);
  size_t most = (total(median) - 1) / 2;
  while (below->count > most) enter_window(median, pop(below));
  while (above->count > most) enter_window(median, -pop(above));
  median->far_below = below->heap_count ? below->floor : median->window[0];
  median->far_above = above->heap_count ? -above->floor : median->window[median->window_count - 1];
  return next;
}

/* Piles values up until one is not far from the middle, and returns where it stopped. Which side a value
 * falls on is a coin toss, so it is written to both and counted on one. */
static inline const double *pile_up(ogf_median *median, const double *next, const double *end) {
  ogf_pile *below = &median->sides[BELOW], *above = &median->sides[ABOVE];
  double *lows = below->values, *highs = above->values, low = median->far_below, high = median->far_above;
  size_t low_count = below->count, high_count = above->count;
  for (; next < end; next++) {
    double value = *next;
    size_t is_low = value < low, is_high = high < value;
    if (is_low == is_high) break;
    lows[low_count] = value;
    highs[high_count] = -value;
    low_count += is_low;
    high_count += is_high;
  }
  below->count = low_count;
  above->count = high_count;
  return next;
}

static inline void add(ogf_median *median, const double *next, const double *end) {
  if (next < end && !median->window_count) next = settle(median, next, next + 1);
  while (next < end) {
    const double *stop = end - next > BATCH ? next + BATCH : end;
    next = pile_up(median, next, stop);
    size_t below = median->sides[BELOW].count, above = median->sides[ABOVE].count,
           window = median->window_count;
    if (next < stop || below >= above + window || above >= below + window) next = settle(median, next, stop);
  }
}

static inline double middle(const ogf_median *median) {
  size_t all = total(median), skipped = median->sides[BELOW].count;
  /* Adding 0 makes −0 and 0 one value, whichever of them the order of the past put here. */
  return all ? (median->window[(all - 1) / 2 - skipped] + median->window[all / 2 - skipped]) / 2 + 0.0 : 0;
}

void ogf_median_add(ogf_median *restrict median, const double *values, const uint32_t *offsets, size_t groups,
                    double *restrict medians) {
  for (size_t group = 0; group < groups; group++) {
    add(median, values + offsets[group], values + offsets[group + 1]);
    medians[group] = middle(median);
  }
}

void ogf_median_clear(ogf_median *median) {
  for (ogf_pile *pile = median->sides; pile < median->sides + 2; pile++) pile->count = pile->heap_count = 0;
  median->window_count = 0;
}

void ogf_median_free(ogf_median *median) {
  free(median->sides[BELOW].values);
  free(median->sides[ABOVE].values);
}
