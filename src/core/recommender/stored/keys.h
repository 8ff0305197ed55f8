/* Picking the best of many. A key packs a score above a tie-breaking index, so keys are distinct and the
 * result does not depend on their order. */
#ifndef OGF_KEYS_H
#define OGF_KEYS_H

#include "../../base/lanes.h"

/* For a score of 0 or more, whose bits then order as it does. Of equal scores the lower index wins. */
static inline uint64_t ogf_key(float score, uint32_t index) {
  uint32_t bits;
  memcpy(&bits, &score, sizeof bits);
  return (uint64_t)bits << 32 | ~index;
}

static inline uint32_t ogf_key_index(uint64_t key) {
  return ~(uint32_t)key;
}

static inline float ogf_key_score(uint64_t key) {
  uint32_t bits = (uint32_t)(key >> 32);
  float score;
  memcpy(&score, &bits, sizeof score);
  return score;
}

static inline uint32_t ogf_at_most(uint32_t value, uint32_t limit) {
  return value < limit ? value : limit;
}

/* Leaves the `wanted` largest keys at the front, unsorted, and returns how many that is. */
uint32_t ogf_keep_best(uint64_t *keys, uint32_t count, uint32_t wanted);

/* A score that the best `wanted` of these reach, and few others do. It is at least FLT_MIN. */
float ogf_bar_for_best(const ogf_f32x4 *scores, uint32_t fours, uint32_t wanted);

/* Largest first. */
void ogf_sort_keys(uint64_t *keys, uint32_t count);

#endif
