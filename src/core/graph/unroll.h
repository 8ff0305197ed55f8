/* Rows of K numbers are so short that loop overhead costs more than their arithmetic. So the hot routines
 * take the order as an argument and are inlined where it is a constant. The source, and so every bit, is the
 * same.
 *
 * They all touch a row as aligned pairs and then the odd one out, like ogf_dot: a processor stalls when it
 * loads a pair that was just stored in two halves. */
#ifndef OGF_UNROLL_H
#define OGF_UNROLL_H

#include <math.h>
#include <stdbool.h>

#include "../base/simd.h"

#define OGF_INLINE static inline __attribute__((always_inline))

/* to = factor · from. They may be the same. */
OGF_INLINE void ogf_scale(double *to, double factor, const double *from, size_t length) {
  size_t i = 0;
  for (; i + 2 <= length; i += 2) ogf_store_f64x2(to + i, ogf_splat_f64x2(factor) * ogf_load_f64x2(from + i));
  if (i < length) to[i] = factor * from[i];
}

/* Whether no magnitude passes `limit`, whose square must be finite. False for NaN too. */
OGF_INLINE bool ogf_all_within(const double *numbers, size_t count, double limit) {
  if (ogf_dot(numbers, numbers, count) < limit * limit / 2) return true;
  bool within = true;
  for (size_t i = 0; i < count; i++) within &= fabs(numbers[i]) <= limit;
  return within;
}

#endif
