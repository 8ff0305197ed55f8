#include "neighbours.h"

#include <math.h>

#include "audiences.h"
#include "grades.h"

/* The lanes: overlap; overlap weighted by liking and agreement; the same weighted towards rare items. */
static ogf_hop reach_raters(ogf_recommender *model, const ogf_profile *profile) {
  ogf_message messages[OGF_PROFILE_LIMIT];
  for (uint32_t k = 0; k < profile->count; k++) {
    const ogf_profile_entry *entry = &profile->entries[k];
    float liking = (float)ogf_liking(&model->graph, entry->score), rarity = 1 / (entry->raters + 3);
    float weight = liking * sqrtf(sqrtf(rarity * sqrtf(rarity))),
          agreement = 0.08f * (float)ogf_clamp(entry->score, -2, 2);
    messages[k] = (ogf_message){{1, weight, liking * rarity, 0}, {0, weight * agreement, 0, 0}};
  }
  return ogf_hop_to_raters(model, profile, messages, ogf_ranking_window(model, profile));
}

/* What a neighbour costs beside their ratings, counted in ratings. The budget is OGF_NEIGHBOUR_LIMIT times
 * this. So sparse logs get the many neighbours that they need, and logs of heavy users still get dozens. */
static uint32_t overhead_of(const ogf_totals *totals, uint32_t band) {
  double least = band < OGF_SECOND_HOP_BAND ? 36 : 104;
  return (uint32_t)ogf_clamp(least * totals->count / totals->users.groups / 200, least, 128);
}

/* A plain cosine would match one or two ratings with the lightest users alone. */
static float slack_of(const ogf_profile *profile) {
  return 40 + 2000 / ((float)profile->count * (float)profile->count);
}

/* Users compete by similarity over (1 + lean · their ratings): of two as near, the lighter says as much for
 * less. Not for a long profile, or one of famous items, which mostly says that its owner is a heavy user. */
static float lean_of(const ogf_profile *profile) {
  if (profile->band >= OGF_SECOND_HOP_BAND) return 0;
  return (float)ogf_clamp((-0.5 - profile->mean_popularity) / 0.8, 0, 1) / 128;
}

/* Fills `grades`, by place, and returns the cut that the budget pays for. */
static ogf_cut grade_raters(const uint16_t *activity, const ogf_profile *profile, ogf_hop hop,
                            uint32_t overhead, uint32_t *grades) {
  /* The counts come first: a loop this short keeps many cache misses under way at once. */
  if (hop.is_dense)
    for (uint32_t k = 0; k < hop.count; k++) grades[k] = activity[k];
  else
    for (uint32_t k = 1; k < hop.count; k++) grades[k] = activity[hop.room.nodes[k]];
  uint32_t costs[OGF_GRADES] = {0};
  float slack = slack_of(profile), lean = lean_of(profile);
  ogf_i32x4 best = {0};
  const ogf_f32x4 *sums = hop.room.lanes;
  for (uint32_t *four = grades; four < grades + hop.count; four += 4, sums += 4) {
    ogf_i32x4 counts;
    memcpy(&counts, four, sizeof counts);
    ogf_f32x4 low = __builtin_shufflevector(sums[0], sums[1], 0, 4, 1, 5);
    ogf_f32x4 high = __builtin_shufflevector(sums[2], sums[3], 0, 4, 1, 5);
    ogf_f32x4 overlap = __builtin_shufflevector(low, high, 0, 1, 4, 5);
    ogf_f32x4 match = __builtin_shufflevector(low, high, 2, 3, 6, 7);
    ogf_f32x4 rated = __builtin_convertvector(counts, ogf_f32x4);
    /* One who rated nothing else has nothing to offer. */
    ogf_i32x4 found = ogf_four_grades(match * match / ((rated + slack) * (1 + lean * rated))) &
                      (rated > overlap) & (match > 0);
    ogf_i32x4 read = ogf_clamp_i32x4(counts, OGF_ROW_LIMIT);
    best = ogf_larger_i32x4(best, found);
    memcpy(four, &found, sizeof found);
    for (int k = 0; k < 4; k++) costs[found[k]] += (uint32_t)read[k] + overhead;
  }
  best = ogf_larger_i32x4(best, (ogf_i32x4){best[2], best[3]});
  return ogf_find_cut(costs, (uint32_t)(best[0] > best[1] ? best[0] : best[1]),
                      OGF_NEIGHBOUR_LIMIT * overhead);
}

/* Leaves the chosen users in the workspace's keys, under their grades. */
static uint32_t choose(ogf_recommender *model, const ogf_profile *profile, ogf_hop hop) {
  const uint16_t *activity = model->graph.activity;
  uint64_t *keys = model->workspace.keys;
  uint32_t *grades = model->workspace.words, overhead = overhead_of(&model->graph.totals, profile->band);
  ogf_cut cut = grade_raters(activity, profile, hop, overhead, grades);
  uint32_t passed = 0, chosen = 0;
  /* Backwards, so that newer users tend to win ties. */
  for (uint32_t place = hop.count; place-- > 0;) {
    keys[passed] = place;
    passed += grades[place] >= cut.grade;
  }
  for (uint32_t k = 0; k < passed; k++) {
    uint32_t grade = grades[keys[k]], user = ogf_node_at(&hop, (uint32_t)keys[k]);
    keys[chosen] = (uint64_t)grade << 32 | user;
    chosen += ogf_admit(&cut, grade, ogf_at_most(activity[user], OGF_ROW_LIMIT) + overhead);
  }
  return ogf_at_most(chosen, OGF_NEIGHBOUR_LIMIT);
}

uint32_t ogf_find_neighbours(ogf_recommender *model, const ogf_profile *profile,
                             ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT]) {
  uint64_t *keys = model->workspace.keys;
  ogf_hop raters = reach_raters(model, profile);
  uint32_t count = choose(model, profile, raters);
  if (profile->band >= OGF_SECOND_HOP_BAND) ogf_keep_best(keys, count, OGF_AUDIENCE_BITS);
  float nearest = 1e-30f, rarest = 1e-30f, slack = slack_of(profile);
  for (uint32_t k = 0; k < count; k++) {
    uint32_t user = (uint32_t)keys[k];
    ogf_f32x4 sums = *ogf_lanes_of(&raters, user);
    float rated = model->graph.activity[user], squared = sums[1] * sums[1] / (rated + slack);
    neighbours[k] = (ogf_neighbour){user, squared, sums[0], rated, sums};
    nearest = squared > nearest ? squared : nearest;
    rarest = sums[2] > rarest ? sums[2] : rarest;
  }
  ogf_clear_hop(&raters);
  float per_nearest = 1 / nearest, per_rarest = 1 / rarest;
  for (ogf_neighbour *next = neighbours; next != neighbours + count; next++) {
    float squared = next->similarity * per_nearest, rare = next->weights[2] * per_rarest,
          per_root = 1 / sqrtf(next->rated);
    float near = squared * sqrtf(squared) * per_root;
    next->similarity = squared;
    next->weights = (ogf_f32x4){near, squared, rare * per_root, near};
  }
  return count;
}
