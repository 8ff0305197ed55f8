#include "audiences.h"

#include <math.h>

static int32_t size_of_both(ogf_audience a, ogf_audience b) {
  return __builtin_popcountll(a[0] & b[0]) + __builtin_popcountll(a[1] & b[1]);
}

static void append(ogf_profile_audiences *collected, ogf_audience audience) {
  float size = (float)size_of_both(audience, audience);
  collected->audiences[collected->count] = audience;
  collected->per_root[collected->count] = 1 / sqrtf(size + 3);
  collected->per_member[collected->count++] = 1 / (size + 5);
}

void ogf_collect_audiences(const ogf_recommender *model, const ogf_hop *items, const ogf_profile *profile,
                           ogf_profile_audiences *collected) {
  collected->count = 0;
  for (uint32_t k = 0; k < profile->count; k++) {
    ogf_audience audience =
        model->workspace.second_hop[ogf_place_of(items, profile->entries[k].item)].audience;
    /* A disliked item's ties would draw its look-alikes in. */
    if ((audience[0] | audience[1]) && ogf_liking(&model->graph, profile->entries[k].score) > 0.5)
      append(collected, audience);
  }
  while (collected->count % 4) append(collected, (ogf_audience){0});
}

static ogf_f32x4 larger(ogf_f32x4 a, ogf_f32x4 b) {
  ogf_i32x4 is_a = a > b;
  return (ogf_f32x4)(((ogf_i32x4)a & is_a) | ((ogf_i32x4)b & ~is_a));
}

static float largest(ogf_f32x4 lanes) {
  lanes = larger(lanes, (ogf_f32x4){lanes[2], lanes[3]});
  return lanes[0] > lanes[1] ? lanes[0] : lanes[1];
}

/* Four profile items at a time. A cosine still lacks this item's own size, and a chance is of this item given
 * the other. */
void ogf_strongest_ties(const ogf_profile_audiences *profile, ogf_audience audience,
                        double taps[OGF_RANK_TAPS]) {
  ogf_f32x4 best_cosines = {0}, best_chances = {0}, eighth_powers = {0};
  for (uint32_t k = 0; k < profile->count; k += 4) {
    const ogf_audience *others = profile->audiences + k;
    ogf_i32x4 sizes = {size_of_both(others[0], audience), size_of_both(others[1], audience),
                       size_of_both(others[2], audience), size_of_both(others[3], audience)};
    ogf_f32x4 shared = __builtin_convertvector(sizes, ogf_f32x4);
    ogf_f32x4 cosines = shared * ogf_load_f32x4(profile->per_root + k), squares = cosines * cosines;
    best_cosines = larger(cosines, best_cosines);
    best_chances = larger(shared * ogf_load_f32x4(profile->per_member + k), best_chances);
    eighth_powers += (squares * squares) * (squares * squares);
  }
  float per_root = 1 / sqrtf((float)size_of_both(audience, audience) + 3);
  float total = (eighth_powers[0] + eighth_powers[1]) + (eighth_powers[2] + eighth_powers[3]);
  taps[OGF_RANK_STRONGEST_TIE] = 2 * per_root * largest(best_cosines);
  taps[OGF_RANK_STRONG_TIES] = 2 * per_root * sqrtf(sqrtf(sqrtf(total)));
  taps[OGF_RANK_LIKELIEST_SEQUEL] = 2 * largest(best_chances);
}
