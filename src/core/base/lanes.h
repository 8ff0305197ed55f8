/* Elementary functions of four floats at once, from + − × ÷ and √ alone, so that every build agrees. */
#ifndef OGF_LANES_H
#define OGF_LANES_H

#include <math.h>
#include <stdbool.h>

#include "simd.h"

/* `a` where `mask` is set, and `b` elsewhere. */
static inline ogf_f32x4 ogf_choose4(ogf_i32x4 mask, ogf_f32x4 a, ogf_f32x4 b) {
  return (ogf_f32x4)(((ogf_i32x4)a & mask) | ((ogf_i32x4)b & ~mask));
}

/* `b` where `a` is NaN. */
static inline ogf_f32x4 ogf_larger4(ogf_f32x4 a, ogf_f32x4 b) {
#ifdef __wasm_simd128__
  return __builtin_wasm_pmax_f32x4(b, a);
#else
  return ogf_choose4(a > b, a, b);
#endif
}

/* NaN becomes `low`. */
static inline ogf_f32x4 ogf_at_least4(ogf_f32x4 x, float low) {
  return ogf_larger4(x, ogf_splat_f32x4(low));
}

/* NaN becomes `high`. */
static inline ogf_f32x4 ogf_at_most4(ogf_f32x4 x, float high) {
#ifdef __wasm_simd128__
  return __builtin_wasm_pmin_f32x4(ogf_splat_f32x4(high), x);
#else
  return ogf_choose4(x < high, x, ogf_splat_f32x4(high));
#endif
}

/* From −limit to limit. NaN becomes the first. */
static inline ogf_f32x4 ogf_within4(ogf_f32x4 x, float limit) {
  return ogf_at_most4(ogf_at_least4(x, -limit), limit);
}

/* One float of an array of fours. */
static inline float ogf_lane(const ogf_f32x4 *fours, size_t index) {
  float value;
  memcpy(&value, (const char *)fours + index * sizeof value, sizeof value);
  return value;
}

static inline void ogf_set_lane(ogf_f32x4 *fours, size_t index, float value) {
  memcpy((char *)fours + index * sizeof value, &value, sizeof value);
}

static inline float ogf_sum4(ogf_f32x4 x) {
  return (x[0] + x[1]) + (x[2] + x[3]);
}

static inline float ogf_largest4(ogf_f32x4 x) {
  x = ogf_larger4(x, __builtin_shufflevector(x, x, 2, 3, 0, 1));
  return x[0] > x[1] ? x[0] : x[1];
}

/* What each of four items has in its lanes becomes, for each lane, what the four items have. */
static inline void ogf_transpose4(const ogf_f32x4 by_item[4], ogf_f32x4 by_lane[4]) {
  ogf_f32x4 low01 = __builtin_shufflevector(by_item[0], by_item[1], 0, 4, 1, 5);
  ogf_f32x4 low23 = __builtin_shufflevector(by_item[2], by_item[3], 0, 4, 1, 5);
  ogf_f32x4 high01 = __builtin_shufflevector(by_item[0], by_item[1], 2, 6, 3, 7);
  ogf_f32x4 high23 = __builtin_shufflevector(by_item[2], by_item[3], 2, 6, 3, 7);
  by_lane[0] = __builtin_shufflevector(low01, low23, 0, 1, 4, 5);
  by_lane[1] = __builtin_shufflevector(low01, low23, 2, 3, 6, 7);
  by_lane[2] = __builtin_shufflevector(high01, high23, 0, 1, 4, 5);
  by_lane[3] = __builtin_shufflevector(high01, high23, 2, 3, 6, 7);
}

/* Each of four items' ogf_sum4, one to a lane. */
static inline ogf_f32x4 ogf_sum_each4(const ogf_f32x4 by_item[4]) {
  ogf_f32x4 by_lane[4];
  ogf_transpose4(by_item, by_lane);
  return (by_lane[0] + by_lane[1]) + (by_lane[2] + by_lane[3]);
}

/* A bit for each lane that is set. */
static inline uint32_t ogf_which4(ogf_i32x4 mask) {
#ifdef __wasm_simd128__
  return (uint32_t)__builtin_wasm_bitmask_i32x4(mask);
#else
  return (uint32_t)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

static inline float ogf_dot4(const ogf_f32x4 *a, const ogf_f32x4 *b, uint32_t fours) {
  ogf_f32x4 sums = {0};
  for (uint32_t k = 0; k < fours; k++) sums += a[k] * b[k];
  return ogf_sum4(sums);
}

static inline ogf_f32x4 ogf_sqrt4(ogf_f32x4 x) {
#ifdef __wasm_simd128__
  return __builtin_wasm_sqrt_f32x4(x);
#else
  return (ogf_f32x4){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* For positive, normal x; within 1e-5. x = 2^e · m with m near 1, and ln m = 2 atanh((m − 1) / (m + 1)). */
static inline ogf_f32x4 ogf_log4(ogf_f32x4 x) {
  const int32_t root_of_half = 0x3F3504F3, magnitude = 0x7FFFFFFF, fraction = 0x7FFFFF;
  ogf_i32x4 shifted = ((ogf_i32x4)x & magnitude) - root_of_half;
  ogf_f32x4 exponent = __builtin_convertvector(shifted >> 23, ogf_f32x4);
  ogf_f32x4 mantissa = (ogf_f32x4)((shifted & fraction) + root_of_half);
  ogf_f32x4 z = (mantissa - 1) / (mantissa + 1), square = z * z;
  return exponent * 0.69314718f + z * (2 + square * (2.0f / 3 + square * 0.4f));
}

/* 2^−x, for x of 0 or more; within 3e-6. It stops at 2⁻⁶⁴, clear of the slow subnormal floats. */
static inline ogf_f32x4 ogf_halve4(ogf_f32x4 x) {
  x = ogf_at_least4(ogf_at_most4(x, 64), 0);
  ogf_i32x4 whole = __builtin_convertvector(x + 0.5f, ogf_i32x4);
  ogf_f32x4 r = (__builtin_convertvector(whole, ogf_f32x4) - x) * 0.69314718f;
  ogf_f32x4 series = 1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * (1.0f / 24 + r * (1.0f / 120)))));
  return series * (ogf_f32x4)((127 - whole) << 23);
}

#endif
