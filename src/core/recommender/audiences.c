#include "audiences.h"

#include <math.h>

static float size_of_both(ogf_audience a, ogf_audience b) {
  return (float)(__builtin_popcountll(a.bits[0] & b.bits[0]) + __builtin_popcountll(a.bits[1] & b.bits[1]));
}

void ogf_join_audiences(ogf_audience *audiences, const ogf_links *items, uint32_t bit) {
  const ogf_link *links = items->at;
  uint64_t member = (uint64_t)1 << bit % 64;
  for (uint32_t k = 0, count = items->count, stride = ogf_row_stride(items); k < count; k += stride)
    audiences[links[k].node].bits[bit / 64] |= member;
}

void ogf_collect_audiences(const ogf_ratings_graph *graph, const ogf_audience *audiences,
                           const ogf_profile *profile, ogf_profile_audiences *collected) {
  uint32_t count = 0;
  for (uint32_t k = 0; k < profile->count; k++) {
    ogf_audience audience = audiences[profile->entries[k].item];
    float size = size_of_both(audience, audience);
    collected->items[count].audience = audience;
    collected->items[count].per_root = 1 / sqrtf(size + 3);
    collected->items[count].per_member = 1 / (size + 5);
    /* A disliked item's ties would draw its look-alikes in. */
    count += size > 0 && ogf_liking(graph, profile->entries[k].score) > 0.5;
  }
  collected->count = count;
}

void ogf_strongest_ties(const ogf_profile_audiences *profile, ogf_audience audience,
                        double taps[OGF_RANK_TAPS]) {
  /* The lanes: the cosine, but for this item's own size; and the chance of this item given the other. */
  ogf_f32x4 largest = {0};
  float eighth_powers = 0;
  for (uint32_t k = 0; k < profile->count; k++) {
    ogf_f32x4 ties = (ogf_f32x4){profile->items[k].per_root, profile->items[k].per_member} *
                     size_of_both(profile->items[k].audience, audience);
    ogf_i32x4 is_larger = ties > largest;
    largest = (ogf_f32x4)(((ogf_i32x4)ties & is_larger) | ((ogf_i32x4)largest & ~is_larger));
    float squared = ties[0] * ties[0], fourth = squared * squared;
    eighth_powers += fourth * fourth;
  }
  float per_root = 1 / sqrtf(size_of_both(audience, audience) + 3);
  taps[OGF_RANK_STRONGEST_TIE] = 2 * per_root * largest[0];
  taps[OGF_RANK_STRONG_TIES] = 2 * per_root * sqrtf(sqrtf(sqrtf(eighth_powers)));
  taps[OGF_RANK_LIKELIEST_SEQUEL] = 2 * largest[1];
}
