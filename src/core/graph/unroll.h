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
/* For a hot loop that needs the registers to itself, and for the rare path of one. */
#define OGF_APART __attribute__((noinline))

/* to = factor · from. They may be the same. */
OGF_INLINE void ogf_scale(double *to, double factor, const double *from, size_t length) {
  size_t i = 0;
  for (; i + 2 <= length; i += 2) ogf_store_f64x2(to + i, ogf_splat_f64x2(factor) * ogf_load_f64x2(from + i));
  if (i < length) to[i] = factor * from[i];
}

/* Pair number `pair` of a row. The odd one out comes with a 0. */
OGF_INLINE ogf_f64x2 ogf_pair(const double *row, size_t length, size_t pair) {
  return 2 * pair + 2 <= length ? ogf_load_f64x2(row + 2 * pair) : (ogf_f64x2){row[2 * pair], 0};
}

/* What comparing two pairs gives: in each lane all ones for true, or all zeros. */
typedef int64_t ogf_truths __attribute__((vector_size(16)));

OGF_INLINE ogf_f64x2 ogf_choose(ogf_truths truths, ogf_f64x2 if_true, ogf_f64x2 if_false) {
  return (ogf_f64x2)((truths & (ogf_truths)if_true) | (~truths & (ogf_truths)if_false));
}

/* The lanes that are true, and 0 in the others. */
OGF_INLINE ogf_f64x2 ogf_where(ogf_truths truths, ogf_f64x2 pair) {
  return (ogf_f64x2)(truths & (ogf_truths)pair);
}

/* Lane by lane, and one instruction each. If either is NaN, they give `a`. */
OGF_INLINE ogf_f64x2 ogf_larger(ogf_f64x2 a, ogf_f64x2 b) {
  return ogf_choose((ogf_truths)(a < b), b, a);
}

OGF_INLINE ogf_f64x2 ogf_smaller(ogf_f64x2 a, ogf_f64x2 b) {
  return ogf_choose((ogf_truths)(b < a), b, a);
}

/* Raises the lanes of `peak` until the larger is the largest square so far. It passes over NaN. */
OGF_INLINE ogf_f64x2 ogf_raise_peak(ogf_f64x2 peak, const double *numbers, size_t count) {
  for (size_t i = 0; 2 * i < count; i++)
    peak = ogf_larger(peak, ogf_pair(numbers, count, i) * ogf_pair(numbers, count, i));
  return peak;
}

/* Whether no magnitude passed `limit`. That is exact if its square is a normal number, since squaring keeps
 * those in strict order. */
OGF_INLINE bool ogf_peak_is_within(ogf_f64x2 peak, double limit) {
  return peak[0] <= limit * limit && peak[1] <= limit * limit;
}

/* Whether no magnitude passes `limit`. False for NaN too. */
OGF_INLINE bool ogf_all_within(const double *numbers, size_t count, double limit) {
  if (ogf_dot(numbers, numbers, count) < limit * limit) return true;
  bool within = true;
  for (size_t i = 0; within && i < count; i++) within = fabs(numbers[i]) <= limit;
  return within;
}

#endif
