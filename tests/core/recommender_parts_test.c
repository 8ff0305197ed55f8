/* The recommender's building blocks, each against the plain way to do the same. */
#include "base/random.h"
#include "recommender/grades.h"
#include "recommender/model.h"
#include "support/check.h"

static void selection_keeps_the_largest(uint64_t random) {
  enum { KEYS = 500 };
  uint64_t keys[KEYS];
  uint32_t wanted = 1 + ogf_random_below(&random, 60), step = 3 + 10 * ogf_random_below(&random, 40);
  for (uint32_t k = 0; k < KEYS; k++) keys[k] = 1 + k * step % KEYS;
  CHECK(ogf_keep_best(keys, KEYS, wanted) == wanted);
  ogf_sort_keys(keys, wanted);
  for (uint32_t k = 0; k < wanted; k++) CHECK(keys[k] == KEYS - k);
}

static void a_cut_spends_the_budget_on_the_best(uint64_t random, uint32_t distinct_scores) {
  enum { CANDIDATES = 400, DEAREST = 50 };
  float scores[CANDIDATES], worst_taken = INFINITY, best_left = 0;
  uint32_t prices[CANDIDATES], costs[OGF_GRADES] = {0}, budget = 100 + ogf_random_below(&random, 2000),
                               spent = 0;
  for (uint32_t k = 0; k < CANDIDATES; k++) {
    scores[k] = 1e-3f * (float)ogf_random_below(&random, distinct_scores);
    costs[ogf_grade(scores[k])] += prices[k] = 1 + ogf_random_below(&random, DEAREST);
  }
  ogf_cut cut = ogf_find_cut(costs, OGF_GRADES - 1, budget);
  for (uint32_t k = 0; k < CANDIDATES; k++) {
    if (ogf_admit(&cut, ogf_grade(scores[k]), prices[k])) {
      spent += prices[k];
      worst_taken = fminf(worst_taken, scores[k]);
    } else {
      best_left = fmaxf(best_left, scores[k]);
    }
  }
  CHECK(spent <= budget && spent > budget - DEAREST);
  CHECK(worst_taken >= ogf_bar_of(cut) && best_left < 1.0625f * worst_taken);
}

static void every_float_has_a_grade(void) {
  const float scores[] = {-INFINITY, -1, -0.0f, 0, 1e-40f, 1e-20f, 1e-9f, 1, 1.07f, 1e9f, INFINITY, NAN};
  for (size_t k = 0; k < sizeof scores / sizeof *scores; k++) {
    uint32_t grade = ogf_grade(scores[k]);
    CHECK(grade < OGF_GRADES && (scores[k] > 1e-15f) == (grade > 0 && !isnan(scores[k])));
    CHECK(k == 0 || grade >= ogf_grade(scores[k - 1]));
    CHECK((uint32_t)ogf_four_grades(ogf_splat_f32x4(scores[k]))[k % 4] == grade);
  }
}

static void both_kinds_of_hop_give_the_plain_sums(uint64_t random) {
  enum { NODES = 90, LISTS = 6 };
  static ogf_f32x4 lanes[NODES + OGF_SPARE_PLACES];
  static uint32_t nodes[NODES + OGF_SPARE_PLACES];
  static uint16_t places[NODES + OGF_SPARE_PLACES];
  for (uint64_t links = 0; links <= 1000; links += 1000) {
    ogf_hop hop = ogf_begin_hop((ogf_hop_room){lanes, nodes, places}, NODES, links);
    float counts[NODES] = {0}, sums[NODES] = {0};
    for (int list = 0; list < LISTS; list++) {
      ogf_link room[NODES];
      ogf_links row = {room, 0, 0};
      for (uint32_t node = 0; node < NODES; node++) {
        if (ogf_random_below(&random, 7)) continue;
        room[row.count] = (ogf_link){node, (float)ogf_random_below(&random, 5)};
        counts[node]++;
        sums[node] += 1 + 2 * room[row.count++].rating;
      }
      ogf_spread(&hop, row, (ogf_f32x4){1, 0, 0, 1}, (ogf_f32x4){0, 0, 0, 2});
    }
    CHECK(hop.is_dense == (links > 0));
    for (uint32_t node = 0; node < NODES; node++) {
      CHECK((*ogf_lanes_of(&hop, node))[0] == counts[node] && (*ogf_lanes_of(&hop, node))[3] == sums[node]);
      CHECK(counts[node] == 0 || ogf_node_at(&hop, ogf_place_of(&hop, node)) == node);
    }
    ogf_clear_hop(&hop);
    for (uint32_t k = 0; k < NODES + OGF_SPARE_PLACES; k++) CHECK(!places[k] && !ogf_is_reached(&lanes[k]));
  }
}

/* All of these are runs of "a" with at most one "b", so many of them pack into the same eight bytes. */
static void ids_that_differ_in_one_byte_or_in_length_stay_apart(void) {
  enum { LONGEST = 26 };
  ogf_ids ids;
  ogf_ids_init(&ids);
  for (int pass = 0; pass < 2; pass++) {
    uint32_t slot = 0;
    for (uint32_t length = 1; length <= LONGEST; length++) {
      for (uint32_t odd = 0; odd <= length; odd++, slot++) {
        char text[LONGEST + 1];
        memset(text, 'a', sizeof text);
        text[odd] = '\xFF';
        CHECK((ogf_check_id((ogf_id){text, length}) == OGF_OK) == (odd == length));
        text[odd] = 'b';
        CHECK(ogf_ids_find(&ids, (ogf_id){text, length}) == (pass ? slot : OGF_NO_SLOT));
        if (pass) continue;
        CHECK_OK(ogf_ids_add_free_slot(&ids));
        CHECK_OK(ogf_ids_add(&ids, (ogf_id){text, length}));
      }
    }
  }
  ogf_ids_release(&ids);
}

int main(void) {
  for (uint64_t seed = 0; seed < 100; seed++) {
    selection_keeps_the_largest(seed);
    a_cut_spends_the_budget_on_the_best(seed, seed % 2 ? 3 : 100000);
    both_kinds_of_hop_give_the_plain_sums(seed);
  }
  every_float_has_a_grade();
  ids_that_differ_in_one_byte_or_in_length_stay_apart();
  return 0;
}
