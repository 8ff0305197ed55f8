#include "keys.h"

#include <float.h>

#include "../../base/random.h"

static void swap(uint64_t *a, uint64_t *b) {
  uint64_t kept = *a;
  *a = *b;
  *b = kept;
}

/* The median of three scattered keys; sorted input is common. */
static uint32_t choose_pivot(const uint64_t *keys, uint32_t count) {
  uint64_t random = keys[0];
  uint32_t a = ogf_random_below(&random, count), b = count / 2, c = count - 1 - a;
  if ((keys[a] < keys[b]) == (keys[b] < keys[c])) return b;
  return (keys[a] < keys[b]) == (keys[a] < keys[c]) ? c : a;
}

/* Returns the pivot's final place. Swapping always spares a branch that would be mispredicted half the time.
 */
static uint32_t partition(uint64_t *keys, uint32_t count) {
  swap(&keys[choose_pivot(keys, count)], &keys[count - 1]);
  uint64_t pivot = keys[count - 1];
  uint32_t larger = 0;
  for (uint32_t i = 0; i + 1 < count; i++) {
    uint64_t key = keys[i];
    keys[i] = keys[larger];
    keys[larger] = key;
    larger += key > pivot;
  }
  swap(&keys[larger], &keys[count - 1]);
  return larger;
}

uint32_t ogf_keep_best(uint64_t *keys, uint32_t count, uint32_t wanted) {
  if (count <= wanted) return count;
  for (uint32_t low = 0; low < wanted && wanted < count;) {
    uint32_t place = low + partition(keys + low, count - low);
    if (place < wanted)
      low = place + 1;
    else
      count = place;
  }
  return wanted;
}

/* The scores are dealt into groups, and the bar is the lowest of the best groups' highest. */
float ogf_bar_for_best(const ogf_f32x4 *scores, uint32_t fours, uint32_t wanted) {
  enum { GROUPS = 128 };
  uint64_t keys[GROUPS], lowest = UINT64_MAX;
  for (uint32_t first = 0; first < GROUPS / 4; first++) {
    ogf_f32x4 highest = ogf_splat_f32x4(FLT_MIN);
    for (uint32_t k = first; k < fours; k += GROUPS / 4) highest = ogf_larger4(scores[k], highest);
    for (uint32_t lane = 0; lane < 4; lane++)
      keys[4 * first + lane] = ogf_key(highest[lane], 4 * first + lane);
  }
  for (uint32_t k = ogf_keep_best(keys, GROUPS, wanted); k-- > 0;)
    lowest = keys[k] < lowest ? keys[k] : lowest;
  return wanted <= GROUPS ? ogf_key_score(lowest) : FLT_MIN;
}

void ogf_sort_keys(uint64_t *keys, uint32_t count) {
  /* Recursing into the smaller side keeps the depth logarithmic. */
  while (count > 8) {
    uint32_t place = partition(keys, count), after = count - place - 1;
    if (place < after) {
      ogf_sort_keys(keys, place);
      keys += place + 1;
      count = after;
    } else {
      ogf_sort_keys(keys + place + 1, after);
      count = place;
    }
  }
  for (uint32_t i = 1; i < count; i++)
    for (uint32_t j = i; j > 0 && keys[j - 1] < keys[j]; j--) swap(&keys[j - 1], &keys[j]);
}
