/* A running median: a short sorted window over the middle ranks, between two piles.
 * The median mostly wanders inside the window, so most values are never put in order. */
#ifndef OGF_MEDIAN_H
#define OGF_MEDIAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define OGF_MEDIAN_WINDOW 64u

/* A priority queue that orders only its largest values. Those come first, as a max-heap; they are all at
 * least `floor`, and the rest at most. */
typedef struct {
  double *values;
  size_t count, capacity, heap_count;
  double floor;
} ogf_pile;

/* All zeros is empty. */
typedef struct {
  ogf_pile sides[2]; /* The values below the window, then the negatives of those above it. */
  double window[OGF_MEDIAN_WINDOW];
  size_t window_count;
  double far_below, far_above; /* A value past one of these joins its pile out of order. */
} ogf_median;

/* Makes room for `count` values in all. */
bool ogf_median_reserve(ogf_median *median, size_t count);

/* Adds groups of values: group g is values[offsets[g] … offsets[g + 1] − 1]. After each, writes the median of
 * all so far: for an even count the mean of the middle two, for none 0. */
void ogf_median_add(ogf_median *restrict median, const double *values, const uint32_t *offsets, size_t groups,
                    double *restrict medians);

/* Keeps the room. */
void ogf_median_clear(ogf_median *median);
void ogf_median_free(ogf_median *median);

#endif
