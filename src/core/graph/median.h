/* A running median: a short sorted window over the middle ranks, between two heaps.
 * The median mostly wanders inside the window, so a heap is seldom popped. */
#ifndef OGF_MEDIAN_H
#define OGF_MEDIAN_H

#include <stdbool.h>
#include <stddef.h>

#define OGF_MEDIAN_WINDOW 64u

/* A max-heap. */
typedef struct {
  double *values;
  size_t count, capacity;
} ogf_heap;

/* All zeros is empty. */
typedef struct {
  ogf_heap sides[2]; /* The values below the window, then the negatives of those above it. */
  double window[OGF_MEDIAN_WINDOW];
  size_t window_count;
} ogf_median;

/* Makes room for `count` values in all. */
bool ogf_median_reserve(ogf_median *median, size_t count);
void ogf_median_add(ogf_median *median, double value);

/* For an even count, the mean of the middle two. 0 when empty. */
double ogf_median_value(const ogf_median *median);

/* Keeps the room. */
void ogf_median_clear(ogf_median *median);
void ogf_median_free(ogf_median *median);

#endif
