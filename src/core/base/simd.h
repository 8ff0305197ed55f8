/* 128-bit vectors through the GCC and Clang extension: SIMD128 in wasm, SSE or NEON natively, and plain
 * scalars elsewhere. Lanes are explicit, so sums are taken in the same order on every target. */
#ifndef OGF_SIMD_H
#define OGF_SIMD_H

#include <stdint.h>
#include <string.h>

/* Aligned as their elements, because wasm allocators only promise 8 bytes. */
typedef double ogf_f64x2 __attribute__((vector_size(16), aligned(8)));
typedef float ogf_f32x4 __attribute__((vector_size(16), aligned(4)));
typedef int32_t ogf_i32x4 __attribute__((vector_size(16), aligned(4)));

/* Before a hot loop of four turns or fewer, so that its arrays stay in registers in a build for size. */
#define OGF_UNROLLED _Pragma("GCC unroll 4")

static inline ogf_f64x2 ogf_load_f64x2(const double *from) {
  ogf_f64x2 lanes;
  memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

static inline void ogf_store_f64x2(double *to, ogf_f64x2 lanes) {
  memcpy(to, &lanes, sizeof lanes);
}

static inline ogf_f64x2 ogf_splat_f64x2(double value) {
  return (ogf_f64x2){value, value};
}

static inline ogf_f32x4 ogf_load_f32x4(const float *from) {
  ogf_f32x4 lanes;
  memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

static inline ogf_f32x4 ogf_splat_f32x4(float value) {
  return (ogf_f32x4){value, value, value, value};
}

/* a · b */
static inline double ogf_dot(const double *a, const double *b, size_t length) {
  ogf_f64x2 sums = {0, 0};
  size_t i = 0;
  for (; i + 2 <= length; i += 2) sums += ogf_load_f64x2(a + i) * ogf_load_f64x2(b + i);
  double sum = sums[0] + sums[1];
  return i < length ? sum + a[i] * b[i] : sum;
}

/* to += factor · from */
static inline void ogf_add_scaled(double *to, double factor, const double *from, size_t length) {
  ogf_f64x2 factors = ogf_splat_f64x2(factor);
  size_t i = 0;
  for (; i + 2 <= length; i += 2)
    ogf_store_f64x2(to + i, ogf_load_f64x2(to + i) + factors * ogf_load_f64x2(from + i));
  if (i < length) to[i] += factor * from[i];
}

#endif
