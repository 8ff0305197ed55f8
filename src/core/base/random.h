/* Seeded randomness: Steele, Lea and Flood's SplitMix64. The state is one integer, so it saves trivially. */
#ifndef OGF_RANDOM_H
#define OGF_RANDOM_H

#include <stdint.h>

static inline uint64_t ogf_mix(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9u;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBu;
  return bits ^ (bits >> 31);
}

static inline uint64_t ogf_random_bits(uint64_t *state) {
  *state += 0x9E3779B97F4A7C15u;
  return ogf_mix(*state);
}

/* Uniform on [0, 1). */
static inline double ogf_random_unit(uint64_t *state) {
  return (double)(ogf_random_bits(state) >> 11) * 0x1p-53;
}

/* Uniform on 0 … bound − 1. */
static inline uint32_t ogf_random_below(uint64_t *state, uint32_t bound) {
  return (uint32_t)(((ogf_random_bits(state) >> 32) * bound) >> 32);
}

#endif
