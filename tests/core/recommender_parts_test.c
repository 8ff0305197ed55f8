/* The recommender's building blocks, each against the plain way to do the same. */
#include "base/random.h"
#include "recommender/file/packed.h"
#include "recommender/model.h"
#include "recommender/stored/keys.h"
#include "recommender/walks/cutoff.h"
#include "recommender/writes/queue.h"
#include "storage/bytes.h"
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

static void the_best_scores_reach_the_bar_and_few_others(uint64_t random) {
  enum { MOST_FOURS = 600 };
  ogf_f32x4 scores[MOST_FOURS];
  uint32_t fours = ogf_random_below(&random, MOST_FOURS), wanted = 1 + ogf_random_below(&random, 200);
  uint32_t positive = 0, reaching = 0;
  for (uint32_t k = 0; k < 4 * fours; k++) ogf_set_lane(scores, k, (float)ogf_random_unit(&random) - 0.5f);
  float bar = ogf_bar_for_best(scores, fours, wanted);
  for (uint32_t k = 0; k < 4 * fours; k++) {
    positive += ogf_lane(scores, k) > 0;
    reaching += ogf_lane(scores, k) >= bar;
  }
  CHECK(bar > 0 && reaching >= ogf_at_most(wanted, positive) && (wanted > 100 || reaching < 3 * wanted));
}

static void a_gap_class_is_a_doubling(void) {
  CHECK(ogf_gap_class(0) == 0 && ogf_gap_class(1) == 1 && ogf_gap_class(-1) == 1 &&
        ogf_gap_class(-OGF_NOW) == 1);
  for (uint32_t bits = 6; bits < 50; bits++) {
    int64_t gap = (int64_t)1 << bits;
    CHECK(ogf_gap_class(gap - 1) == ogf_at_most(bits - 5, 31) &&
          ogf_gap_class(gap) == ogf_at_most(bits - 4, 31));
  }
}

static void a_cutoff_spends_the_budget_on_the_best(uint64_t random, uint32_t distinct_scores) {
  enum { CANDIDATES = 400, DEAREST = 50 };
  float scores[CANDIDATES], worst_taken = INFINITY, best_left = 0;
  uint32_t prices[CANDIDATES], costs[OGF_BUCKETS] = {0}, budget = 100 + ogf_random_below(&random, 2000),
                               spent = 0;
  for (uint32_t k = 0; k < CANDIDATES; k++) {
    scores[k] = 1e-3f * (float)ogf_random_below(&random, distinct_scores);
    costs[ogf_bucket(scores[k])] += prices[k] = 1 + ogf_random_below(&random, DEAREST);
  }
  ogf_cutoff cutoff = ogf_find_cutoff(costs, OGF_BUCKETS - 1, budget);
  for (uint32_t k = 0; k < CANDIDATES; k++) {
    if (ogf_admit(&cutoff, ogf_bucket(scores[k]), prices[k])) {
      spent += prices[k];
      worst_taken = fminf(worst_taken, scores[k]);
    } else {
      best_left = fmaxf(best_left, scores[k]);
    }
  }
  CHECK(spent <= budget && spent > budget - DEAREST);
  CHECK(worst_taken > 0 && best_left < 1.0625f * worst_taken);
}

static void every_float_has_a_bucket(void) {
  const float scores[] = {-INFINITY, -1, -0.0f, 0, 1e-40f, 1e-20f, 1e-9f, 1, 1.07f, 1e9f, INFINITY};
  for (size_t k = 0; k < sizeof scores / sizeof *scores; k++) {
    uint32_t bucket = ogf_bucket(scores[k]);
    CHECK(bucket < OGF_BUCKETS && (scores[k] > 1e-15f) == (bucket > 0));
    CHECK(k == 0 || bucket >= ogf_bucket(scores[k - 1]));
  }
  CHECK(ogf_bucket(NAN) == 0);
}

static void both_kinds_of_walk_give_the_plain_sums(uint64_t random) {
  enum { NODES = 90, LISTS = 6 };
  static ogf_f32x4 lanes[NODES + OGF_SPARE_PLACES];
  static uint32_t nodes[NODES + OGF_SPARE_PLACES];
  static uint16_t places[NODES + OGF_SPARE_PLACES];
  for (uint64_t links = 0; links <= 1000; links += 1000) {
    ogf_walk walk = ogf_begin_walk((ogf_walk){.nodes = nodes, .places = places}, NODES, links);
    float counts[NODES] = {0}, sums[NODES] = {0};
    for (int list = 0; list < LISTS; list++) {
      ogf_links row = {0};
      float slope = list % 2 ? 2 : 0;
      CHECK(ogf_links_resize(&row, NODES, list % 2 ? OGF_VALUES : OGF_HOPS));
      for (uint32_t node = 0; node < NODES; node++) {
        if (ogf_random_below(&random, 7)) continue;
        ogf_link link = {node, (float)ogf_random_below(&random, 5)};
        ogf_links_insert(&row, ogf_random_below(&random, row.count + 1), link);
        counts[node]++;
        sums[node] += 1 + slope * link.value;
      }
      ogf_spread(&walk, lanes, row, (ogf_f32x4){1, 0, 0, 1}, (ogf_f32x4){0, 0, 0, slope});
      for (uint32_t k = 0; k < row.count; k++) {
        row.at[k].gap = ogf_random_below(&random, OGF_GAP_CLASSES);
        CHECK(ogf_links_find(&row, row.at[k].node) == k && ogf_links_find(&row, NODES + k) == OGF_NOT_FOUND);
      }
      ogf_links_release(&row);
    }
    CHECK(walk.is_dense == (links > 0));
    for (uint32_t node = 0; node < NODES; node++) {
      CHECK(lanes[ogf_place_of(&walk, node)][0] == counts[node] &&
            lanes[ogf_place_of(&walk, node)][3] == sums[node]);
      CHECK(counts[node] == 0 || ogf_node_at(&walk, ogf_place_of(&walk, node)) == node);
    }
    ogf_clear_sums(&walk, lanes);
    ogf_end_walk(&walk);
    for (uint32_t k = 0; k < NODES + OGF_SPARE_PLACES; k++) CHECK(!places[k] && ogf_sum4(lanes[k]) == 0);
  }
}

/* Times come in bursts of every width, some users have none, and many share one. */
static void a_fit_takes_visits_in_sorted_order(uint64_t random) {
  enum { MOST_USERS = 400, MOST_VISITS = 6 };
  static ogf_user users[MOST_USERS];
  static ogf_event visits[MOST_USERS * MOST_VISITS];
  ogf_backlog backlogs[MOST_USERS] = {{0}};
  ogf_store store = {.users = users, .user_ids.count = ogf_random_below(&random, MOST_USERS)};
  uint32_t count = 0;
  for (uint32_t user = 0; user < store.user_ids.count; user++) {
    int64_t time = user % 7 ? 0 : OGF_UNTIMED;
    backlogs[user].end = ogf_random_below(&random, MOST_VISITS);
    CHECK(ogf_links_resize(&users[user].items, MOST_VISITS, OGF_STAMPS));
    for (uint32_t k = 0; k < backlogs[user].end; k++) {
      time += (int64_t)1 << ogf_random_below(&random, 44);
      ogf_stamps(&users[user])[k] = ogf_stamp_of(time, 0);
      visits[count++] = (ogf_event){.time = time, .user = user};
    }
  }
  ogf_sort_events(visits, count);
  ogf_queue queue;
  CHECK(ogf_open_queue(&queue, &store, backlogs));
  for (uint32_t k = 0; k < count; k++) {
    CHECK(queue.count && queue.heap->time == visits[k].time && queue.heap->user == visits[k].user);
    backlogs[visits[k].user].next++;
    ogf_requeue(&queue, &store, backlogs);
  }
  CHECK(queue.count == 0);
  ogf_release_queue(&queue);
  for (uint32_t user = 0; user < store.user_ids.count; user++) ogf_links_release(&users[user].items);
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
        CHECK_OK(ogf_ids_intern(&ids, (ogf_id){text, length}, &(uint32_t){0}));
      }
    }
  }
  ogf_ids_release(&ids);
}

static void a_dropped_draft_gives_its_slots_back(void) {
  ogf_ids ids;
  ogf_id_draft draft;
  const uint32_t expected[] = {3, 0, 1, 5, 3, 6};
  uint32_t slot;
  ogf_ids_init(&ids);
  for (uint32_t k = 0; k < 5; k++) CHECK_OK(ogf_ids_intern(&ids, (ogf_id){&"abcde"[k], 1}, &slot));
  ogf_ids_remove(&ids, 1);
  ogf_ids_remove(&ids, 3);
  for (int is_kept = 0; is_kept < 2; is_kept++) {
    CHECK(ogf_begin_draft(&draft, &ids, 6));
    for (uint32_t k = 0; k < 6; k++) {
      CHECK_OK(ogf_draft_id(&draft, (ogf_id){&"xaywxz"[k], 1}, &slot));
      CHECK(slot == expected[k]);
    }
    ogf_end_draft(&draft, is_kept);
    CHECK(ids.count == (is_kept ? 7 : 5) && ids.held == (is_kept ? 7 : 3));
    CHECK((ogf_ids_find(&ids, (ogf_id){"z", 1}) != OGF_NO_SLOT) == is_kept);
  }
  ogf_ids_release(&ids);
}

static int compare_events(const void *first, const void *second) {
  const ogf_event *a = first, *b = second;
  const int64_t gaps[] = {a->time - b->time, (int64_t)a->user - b->user, (int64_t)a->order - b->order,
                          (int64_t)a->index - b->index};
  for (int k = 0; k < 4; k++)
    if (gaps[k]) return gaps[k] < 0 ? -1 : 1;
  return 0;
}

static void events_sort_as_qsort_does(uint64_t random, uint32_t count) {
  enum { MOST = 100 };
  const int64_t times[] = {OGF_UNTIMED, -5, 0, 7, (int64_t)OGF_MAX_TIME, OGF_NOW};
  ogf_event events[MOST], expected[MOST];
  for (uint32_t k = 0; k < count; k++) {
    events[k] = (ogf_event){.time = times[ogf_random_below(&random, 6)], .index = k};
    events[k].user = ogf_random_below(&random, 3);
    events[k].order = ogf_random_below(&random, 3) * 0x7FFFFFFFu;
    expected[k] = events[k];
  }
  qsort(expected, count, sizeof *expected, compare_events);
  /* Shuffled, sorted, and then in the order of their times alone. */
  for (int pass = 0; pass < 3; pass++) {
    for (uint32_t k = 1; k < count && pass == 2; k += 2)
      if (expected[k].time == expected[k - 1].time) events[k] = expected[k - 1], events[k - 1] = expected[k];
    ogf_sort_events(events, count);
    for (uint32_t k = 0; k < count; k++) CHECK(events[k].index == expected[k].index);
  }
  uint32_t first_visit = 0;
  for (uint32_t k = 0; k < count; k++)
    first_visit += events[k].time == events->time && events[k].user == events->user;
  CHECK(count == 0 || ogf_visit_length(events, count) == first_visit);
}

static void a_newton_step_adds_the_plain_covariances(uint64_t random) {
  static ogf_tap_row rows[OGF_RANKING_TAP_COUNT];
  static double taps[OGF_RANKING_TAP_COUNT][OGF_SHORTLIST_LIMIT];
  static ogf_ranking_filter filter;
  ogf_tap_row outputs = {{0}}, labels = {{1}};
  ogf_sheet sheet = {rows, 2 + ogf_random_below(&random, OGF_SHORTLIST_LIMIT - 1), 0, {0}};
  double means[OGF_RANKING_TAP_COUNT] = {0}, each = (1 - OGF_NEWTON_DAMPING) / sheet.count;
  for (uint32_t tap = 0; tap < OGF_RANKING_TAP_COUNT; tap++) {
    bool is_on = ogf_random_below(&random, 3);
    if (is_on) sheet.taps[sheet.tap_count++] = (uint8_t)tap;
    for (uint32_t k = 0; k < sheet.count; k++) {
      taps[tap][k] = is_on ? ogf_random_unit(&random) : 0;
      ogf_set_lane(rows[tap], k, (float)taps[tap][k]);
      means[tap] += (each + (k ? 0 : OGF_NEWTON_DAMPING)) * taps[tap][k];
    }
  }
  filter = (ogf_ranking_filter){0};
  ogf_teach_ranking(&filter, OGF_RANKING_TAP_COUNT, &sheet, outputs, labels);
  for (uint32_t a = 0; a < OGF_RANKING_TAP_COUNT; a++) {
    for (uint32_t b = 0; b <= a; b++) {
      double sum = 0;
      for (uint32_t k = 0; k < sheet.count; k++)
        sum += (each + (k ? 0 : OGF_NEWTON_DAMPING)) * (taps[a][k] - means[a]) * (taps[b][k] - means[b]);
      CHECK_NEAR(filter.sums[OGF_TRIANGLE(a) + b], sum, 1e-5);
    }
  }
}

static int compare_falling(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* The plain way fades every count at every event, and sorts them all at the end. */
static void leaders_are_the_top_of_a_full_sort(uint64_t random, ogf_trend_kind kind) {
  enum { ITEMS = 3 * OGF_LEADERS, EVENTS = 900 };
  ogf_trend trend = {0};
  ogf_fading fadings[ITEMS] = {0};
  double counts[4][ITEMS] = {{0}}, sorted[ITEMS];
  double shortest = kind == OGF_ALL_VISITS ? OGF_SHORTEST_HALF_LIFE : OGF_SHORTEST_NEWCOMER_HALF_LIFE;
  for (int event = 0; event < EVENTS; event++) {
    uint32_t item = ogf_random_below(&random, 1 + ogf_random_below(&random, ITEMS));
    float weight = 0.1f + (float)ogf_random_unit(&random);
    double step = ogf_random_unit(&random);
    ogf_count_event(&trend, kind, &fadings[item], weight);
    ogf_enter_leaders(&trend, kind, item, &fadings[item]);
    trend.clock += step;
    for (int lane = 0; lane < 4; lane++) {
      double kept = exp2(-step / (shortest * pow(OGF_HALF_LIFE_STEP, lane)));
      counts[lane][item] += weight;
      for (int other = 0; other < ITEMS; other++) counts[lane][other] *= kept;
    }
  }
  for (int lane = 0; lane < 4; lane++) {
    memcpy(sorted, counts[lane], sizeof sorted);
    qsort(sorted, ITEMS, sizeof *sorted, compare_falling);
    CHECK(trend.leaders[lane].count == OGF_LEADERS);
    for (int place = 0; place < OGF_LEADERS; place++) {
      uint32_t item = trend.leaders[lane].items[place];
      CHECK_NEAR(counts[lane][item] / sorted[place], 1, 1e-4);
      CHECK_NEAR(ogf_counts_now(&fadings[item], trend.clock, kind)[lane] / counts[lane][item], 1, 1e-4);
    }
  }
  uint32_t gone = trend.leaders[0].items[0], runner_up = trend.leaders[0].items[1];
  ogf_leave_leaders(&trend, gone);
  CHECK(trend.leaders[0].count == OGF_LEADERS - 1 && trend.leaders[0].items[0] == runner_up);
  for (int lane = 0; lane < 4; lane++)
    for (uint32_t place = 0; place < trend.leaders[lane].count; place++)
      CHECK(trend.leaders[lane].items[place] != gone);
}

static void vector_functions_match_libm(void) {
  uint64_t random = 1;
  for (int i = 0; i < 20000; i++) {
    ogf_f32x4 x, halvings;
    for (int lane = 0; lane < 4; lane++) {
      x[lane] = (float)exp((ogf_random_unit(&random) - 0.5) * (lane % 2 ? 100 : 3));
      halvings[lane] = (float)ogf_random_unit(&random) * (lane % 2 ? 64.0f : 2.0f);
    }
    for (int lane = 0; lane < 4; lane++) {
      CHECK_NEAR(ogf_log4(x)[lane] - log((double)x[lane]), 0, 1e-5);
      CHECK_NEAR(ogf_halve4(halvings)[lane] * exp2((double)halvings[lane]), 1, 4e-6);
      CHECK(ogf_sqrt4(x)[lane] == sqrtf(x[lane]));
    }
  }
  ogf_f32x4 ends = ogf_halve4((ogf_f32x4){0, -3, INFINITY, NAN});
  CHECK(ends[0] == 1 && ends[1] == 1 && ends[2] == 0x1p-64f && ends[3] == 0x1p-64f);
  CHECK(ogf_log4(ogf_splat_f32x4(1))[0] == 0 && ogf_at_least4(ogf_splat_f32x4(NAN), 2)[0] == 2);
}

static void varints_come_back_and_cut_ones_fail(void) {
  uint8_t bytes[11];
  for (uint32_t bits = 1; bits <= 64; bits++) {
    const uint64_t values[] = {(uint64_t)1 << (bits - 1), UINT64_MAX >> (64 - bits)};
    for (int k = 0; k < 2; k++) {
      ogf_writer writer = {.bytes = bytes};
      ogf_write_varint(&writer, values[k]);
      CHECK(writer.length == (bits + 6) / 7);
      ogf_reader whole = {bytes, (size_t)writer.length, false}, cut = {bytes, whole.remaining - 1, false};
      CHECK(ogf_read_varint(&whole) == values[k] && !whole.failed && !whole.remaining);
      CHECK(ogf_read_varint(&cut) == 0 && cut.failed);
    }
  }
  memset(bytes, 0x80, sizeof bytes);
  bytes[10] = 0;
  ogf_reader endless = {bytes, sizeof bytes, false};
  CHECK(ogf_read_varint(&endless) == 0 && endless.failed);
}

static void packed_links_come_back(void) {
  const float values[] = {0, -0.0f, 0.5f, 0.1f, 0.75f, -1, 14, 14.5f, 1e-44f, 1e15f};
  const uint32_t repeats[] = {0, 1, 255, 256, OGF_MOST_REPEATS},
                 nodes[] = {1, 255, 256, 257, 65537, OGF_MAX_IDS};
  for (uint32_t k = 0; k < 10 * 5 * 6 * 101; k++) {
    int64_t step = (((int64_t)1 << k / 300 / 2) - 1) * (k / 300 % 2 ? -1 : 1);
    ogf_packed link = {nodes[k / 50 % 6] - 1, repeats[k / 10 % 5], values[k % 10], step};
    uint32_t width = ogf_node_width(link.node + 1);
    uint8_t bytes[OGF_PACKED_REACH] = {0};
    const uint8_t *next = bytes, *end = ogf_pack(bytes, width, link);
    ogf_packed back = ogf_unpack(&next, width);
    CHECK(next == end && back.node == link.node && back.repeats == link.repeats && back.step == step);
    CHECK(back.value == link.value && signbit(back.value) == signbit(link.value));
    if (link.value == 14 && !link.repeats && !step) CHECK(end - bytes == width + 1);
  }
}

static const int64_t TODAY = 1700000000000, YEAR = 365 * (int64_t)OGF_DAY;

/* Visits a millisecond apart. Returns the time of the last. */
static int64_t note_visits(ogf_timeline *timeline, int64_t after, int count, double say) {
  while (count-- > 0) ogf_note_time(timeline, ++after, say);
  return after;
}

static void only_most_visitors_move_the_present(void) {
  ogf_timeline timeline = {0};
  ogf_set_present(&timeline, OGF_UNTIMED);
  CHECK(!ogf_is_timed(ogf_newest_time(&timeline)) && ogf_is_ahead(&timeline, -YEAR));
  int64_t now = note_visits(&timeline, TODAY, 40 * OGF_ROUND_VISITS, 1);
  CHECK(ogf_newest_time(&timeline) == now && !ogf_is_ahead(&timeline, now) &&
        ogf_is_ahead(&timeline, now + 1));

  /* One visitor at any length, many for a short while, and an import that is smaller than the site. */
  const struct {
    int64_t after;
    int count;
    double say;
  } wrongs[] = {{TODAY + YEAR, 9999, 0},
                {TODAY + 100 * YEAR, 9999, 0},
                {TODAY + YEAR, OGF_ROUND_VISITS - 1, 1},
                {TODAY - YEAR, 4000, 1}};
  for (int k = 0; k < 4; k++) {
    note_visits(&timeline, wrongs[k].after, wrongs[k].count, wrongs[k].say);
    CHECK(!ogf_is_stale(&timeline, now) && ogf_is_stale(&timeline, TODAY - YEAR / 2));
    now = note_visits(&timeline, now, OGF_RECENT_TIMES, 1);
    CHECK(ogf_newest_time(&timeline) == now && ogf_is_ahead(&timeline, now + 1));
  }

  /* Everyone agrees on the wrong time for a while. It holds until more have been late for it. */
  now = note_visits(&timeline, now, 1000, 1);
  note_visits(&timeline, TODAY + YEAR, 3 * OGF_ROUND_VISITS, 1);
  now = note_visits(&timeline, now, (int)OGF_MOST_LATE_VISITS / 2, 1);
  CHECK(ogf_is_stale(&timeline, now) && ogf_time_warnings(&timeline) == 1 << OGF_WARNING_OLD_TIMES);
  now = note_visits(&timeline, now, (int)OGF_MOST_LATE_VISITS, 1);
  CHECK(ogf_newest_time(&timeline) == now && !ogf_is_stale(&timeline, now));
}

static void an_absurd_time_is_missing_until_all_times_are(void) {
  const int64_t absurd = TODAY + 100 * YEAR;
  ogf_timeline timeline = {0};
  ogf_set_present(&timeline, OGF_UNTIMED);
  CHECK(ogf_believable_time(&timeline, absurd) == absurd && !ogf_is_stale(&timeline, 0));
  int64_t now = note_visits(&timeline, TODAY, 2 * OGF_ROUND_VISITS, 1);
  CHECK(ogf_believable_time(&timeline, now + 50 * YEAR) == now + 50 * YEAR);
  CHECK(!ogf_is_stale(&timeline, now - (int64_t)OGF_STALE_EVENT) && !ogf_is_stale(&timeline, OGF_NOW));
  CHECK(ogf_is_stale(&timeline, TODAY - (int64_t)OGF_STALE_EVENT));
  for (int visit = 0; visit <= OGF_MOST_LATE_VISITS; visit++) {
    CHECK(ogf_believable_time(&timeline, absurd) == OGF_NOW && ogf_newest_time(&timeline) == now);
    ogf_note_time(&timeline, absurd, 1);
  }
  CHECK(ogf_believable_time(&timeline, absurd) == absurd && ogf_newest_time(&timeline) == absurd);
}

static void gaps_are_long_beside_the_usual_ones(void) {
  ogf_timeline timeline = {0};
  for (int k = 0; k < 100; k++) ogf_note_gap(&timeline, (ogf_gap){exp(k % 2 ? 8 : 12) - 1, true}, 1);
  CHECK_NEAR(timeline.log_gaps[true].mean, 10, 1e-5);
  CHECK_NEAR(timeline.log_gaps[true].variance, 4, 1e-5);
  double bar = exp(10 + 2 * OGF_LONG_GAP);
  CHECK(ogf_is_long_gap(&timeline, (ogf_gap){1.01 * bar, true}));
  CHECK(!ogf_is_long_gap(&timeline, (ogf_gap){0.99 * bar, true}));
  CHECK(!ogf_is_long_gap(&timeline, (ogf_gap){-1e9, true}) && timeline.log_gaps[false].count == 0);
}

int main(void) {
  for (uint32_t seed = 0; seed < 100; seed++) {
    selection_keeps_the_largest(seed);
    the_best_scores_reach_the_bar_and_few_others(seed);
    a_cutoff_spends_the_budget_on_the_best(seed, seed % 2 ? 3 : 100000);
    both_kinds_of_walk_give_the_plain_sums(seed);
    events_sort_as_qsort_does(seed, seed);
    a_fit_takes_visits_in_sorted_order(seed);
    a_newton_step_adds_the_plain_covariances(seed);
  }
  for (uint32_t seed = 0; seed < 4; seed++) leaders_are_the_top_of_a_full_sort(seed, seed % OGF_TRENDS);
  every_float_has_a_bucket();
  ids_that_differ_in_one_byte_or_in_length_stay_apart();
  a_dropped_draft_gives_its_slots_back();
  vector_functions_match_libm();
  varints_come_back_and_cut_ones_fail();
  packed_links_come_back();
  a_gap_class_is_a_doubling();
  only_most_visitors_move_the_present();
  an_absurd_time_is_missing_until_all_times_are();
  gaps_are_long_beside_the_usual_ones();
  return 0;
}
