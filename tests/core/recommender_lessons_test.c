/* No lesson sees its own targets. No ranking lesson sees an event of its own time or later, unless the model
 * is too young to know what time it is. The linker routes each lesson through this file, which looks at all
 * that the lesson could read. */
#include "recommender/rating/rating.h"
#include "support/recommender_samples.h"

typedef void ranking_teacher(ogf_bank *, const ogf_store *, ogf_scratch *, const ogf_visit *, ogf_syllabus *);
typedef void ranking_opener(const ogf_store *, ogf_scratch *, const ogf_history *, ogf_family, const double *,
                            ogf_ranking *);
typedef void ranking_step(ogf_ranking_filter *, uint32_t, const ogf_sheet *, const ogf_f32x4 *,
                          const ogf_f32x4 *);
typedef void rating_teacher(ogf_bank *, const ogf_store *, ogf_scratch *, const ogf_visit *);
typedef ogf_rating_reading item_reader(const ogf_store *, ogf_scratch *, ogf_attached *, uint32_t);

ranking_teacher learn_ranking __asm__("__real_ogf_learn_ranking"), watch_ranking
    __asm__("__wrap_ogf_learn_ranking");
ranking_opener open_ranking __asm__("__real_ogf_open_ranking"), watch_opening
    __asm__("__wrap_ogf_open_ranking");
ranking_step teach_ranking __asm__("__real_ogf_teach_ranking"), watch_step
    __asm__("__wrap_ogf_teach_ranking");
rating_teacher learn_ratings __asm__("__real_ogf_learn_ratings"), watch_ratings
    __asm__("__wrap_ogf_learn_ratings");
item_reader read_item __asm__("__real_ogf_read_item"), watch_item __asm__("__wrap_ogf_read_item");

static const ogf_visit *taught;
static const ogf_ranking *opened;
static ogf_family opened_family;
static long ranking_lessons, repeat_lessons, new_item_lessons, split_lessons, rating_targets;
static sample_rows rows;
static bool is_out_of_order;

static bool holds(const ogf_history_entry *entries, uint32_t count, uint32_t item) {
  for (uint32_t k = 0; k < count; k++)
    if (entries[k].link.node == item) return true;
  return false;
}

static bool is_stored(const ogf_store *store, uint32_t item) {
  return ogf_links_find(&store->users[taught->user].items, item) != OGF_NOT_FOUND ||
         ogf_links_find(&store->items[item].raters, taught->user) != OGF_NOT_FOUND;
}

void watch_ranking(ogf_bank *bank, const ogf_store *store, ogf_scratch *scratch, const ogf_visit *visit,
                   ogf_syllabus *syllabus) {
  taught = visit;
  learn_ranking(bank, store, scratch, visit, syllabus);
  taught = NULL;
}

void watch_ratings(ogf_bank *bank, const ogf_store *store, ogf_scratch *scratch, const ogf_visit *visit) {
  taught = visit;
  learn_ratings(bank, store, scratch, visit);
  taught = NULL;
}

void watch_opening(const ogf_store *store, ogf_scratch *scratch, const ogf_history *history,
                   ogf_family family, const double *coefficients, ogf_ranking *ranking) {
  opened = ranking;
  opened_family = family;
  open_ranking(store, scratch, history, family, coefficients, ranking);
}

void watch_step(ogf_ranking_filter *filter, uint32_t taps, const ogf_sheet *sheet, const ogf_f32x4 *outputs,
                const ogf_f32x4 *labels) {
  const ogf_store *store = opened->store;
  const ogf_history *history = opened->history;
  /* A new-item lesson reads tags and no trend, so it may come late, or cut a visit of any kind in two. */
  bool is_by_tags = opened_family == OGF_NEW_ITEMS;
  bool is_timed = ogf_is_timed(taught->time) && !is_by_tags, has_repeats = !opened->unlistable && !is_by_tags;
  uint32_t later_users = 0;
  for (uint32_t user = 0; user < store->user_ids.count && is_timed; user++) {
    uint32_t pairs = store->users[user].items.count;
    later_users += pairs && ogf_time_at(&store->users[user], pairs - 1) >= taught->time;
  }
  CHECK(later_users == 0 || (is_out_of_order && store->timeline.visits < (double)OGF_ROUND_VISITS));
  for (uint32_t k = 0; k < history->count && is_timed; k++)
    CHECK(is_stored(store, history->entries[k].link.node));
  /* A repeat's earlier event may be seen. */
  for (uint32_t k = 0; k < sheet->count && !has_repeats; k++) {
    uint32_t item = opened->shortlist[k];
    if (ogf_lane(labels, k) > 0)
      CHECK(!holds(history->entries, history->count, item) && !is_stored(store, item));
  }
  CHECK(sheet == &opened->sheet && (is_timed || !has_repeats));
  ranking_lessons++;
  repeat_lessons += has_repeats;
  new_item_lessons += is_by_tags;
  split_lessons += opened_family == OGF_UNORDERED;
  teach_ranking(filter, taps, sheet, outputs, labels);
}

ogf_rating_reading watch_item(const ogf_store *store, ogf_scratch *scratch, ogf_attached *attached,
                              uint32_t item) {
  if (taught)
    CHECK(!holds(attached->profile->entries, attached->profile->count, item) && !is_stored(store, item));
  rating_targets += taught != NULL;
  return read_item(store, scratch, attached, item);
}

/* Visits of a few events, on days that hold `per_day` events. Now and then a visit comes late. */
static void generate_log(uint32_t count, uint32_t per_day, bool has_late_visits) {
  uint64_t random = per_day;
  is_out_of_order = has_late_visits;
  generate_rows(&rows, count, 60, 50);
  for (uint32_t i = 0; i < count; i++) {
    bool goes_on = i && ogf_random_below(&random, 3),
         is_late = has_late_visits && !ogf_random_below(&random, 8);
    uint32_t day = i / per_day;
    rows.users[i] = rows.users[i - goes_on];
    rows.times[i] =
        goes_on ? rows.times[i - 1] : 864e5 * (is_late ? ogf_random_below(&random, day + 1) : day);
  }
}

/* `batch` is the events of one observe, or 0 for a fit. */
static void watch_log(uint32_t kind, bool is_chronological, uint32_t batch) {
  ogf_recommender_options options = {.chronological = is_chronological};
  ogf_recommender *model = NULL;
  ranking_lessons = repeat_lessons = new_item_lessons = split_lessons = rating_targets = 0;
  if (batch)
    CHECK_OK(ogf_recommender_create(&options, &model));
  else
    model = fit_rows(&rows, kind, &options);
  if (batch) CHECK_OK(describe_samples(model));
  for (uint32_t first = 0; batch && first + batch <= rows.count; first += batch) {
    ogf_events events = events_of(&rows, first, batch, kind);
    CHECK_OK(ogf_recommender_observe_events(model, &events));
  }
  CHECK(ranking_lessons > 5 && new_item_lessons > 0 && (repeat_lessons > 0) == ((kind & TIMED) != 0));
  CHECK((rating_targets > 0) == ((kind & RATED) != 0));
  if (!(kind & TIMED) && !is_chronological && batch != 1) CHECK(split_lessons > 0);
  ogf_recommender_destroy(model);
}

static ogf_recommender *after_visit(const ogf_recommender *model, uint32_t user, double rating, double time) {
  ogf_recommender *copy = copy_of(model);
  ogf_id users[] = {sample_id(user)}, items[] = {sample_id(1)};
  CHECK_OK(ogf_recommender_remove_rating(copy, users, items, NULL));
  CHECK_OK(ogf_recommender_observe_events(copy, &(ogf_events){users, items, &rating, &time, NULL, 1}));
  return copy;
}

/* Σ f fᵀ is made of the taps alone, so it must not depend on the rating that is being learned. */
static void a_rating_does_not_reach_its_own_taps(const ogf_recommender *model) {
  ogf_recommender *low = after_visit(model, 3, 2, 1e11), *high = after_visit(model, 3, 5, 1e11);
  CHECK(ogf_rating_band(low->store.users[low->store.most_active].items.count - 1) >= 2);
  for (uint32_t band = 0; band <= 2; band++) {
    const double *a = low->bank.rating[band].sums, *b = high->bank.rating[band].sums;
    for (size_t k = 0; k < OGF_TRIANGLE(OGF_RATING_TAP_COUNT); k++) CHECK(a[k] == b[k]);
    CHECK(a[OGF_TRIANGLE(OGF_RATING_TAP_COUNT)] < b[OGF_TRIANGLE(OGF_RATING_TAP_COUNT)]);
  }
  ogf_recommender_destroy(low);
  ogf_recommender_destroy(high);
}

static bool rank_alike(const ogf_recommender *a, const ogf_recommender *b, uint32_t filters) {
  for (uint32_t index = 0; index < filters; index++)
    for (size_t k = 0; k < OGF_SUMS_LENGTH(OGF_RANKING_TAP_COUNT); k++)
      if (a->bank.ranking[index].sums[k] != b->bank.ranking[index].sums[k]) return false;
  return true;
}

/* A newcomer teaches filter 0 alone. Stored users rate the same item in the same call, at that time or later.
 */
static void ranking_sums_ignore_events_of_the_same_time_or_later(const ogf_recommender *model, double delay) {
  ogf_recommender *alone = after_visit(model, 99, 5, 1e11), *together = copy_of(model);
  ogf_id users[] = {sample_id(3), sample_id(4), sample_id(99), sample_id(5)};
  ogf_id items[] = {sample_id(1), sample_id(1), sample_id(1), sample_id(2)};
  double times[] = {1e11 + delay, 1e11 + delay, 1e11, 1e11 + delay};
  CHECK_OK(ogf_recommender_observe_events(
      together, &(ogf_events){users, items, (double[]){5, 1, 5, 4}, times, NULL, 4}));
  CHECK(!rank_alike(model, alone, 1) && rank_alike(alone, together, 1));
  ogf_recommender *late = after_visit(together, 98, 5, 1e11);
  CHECK(rank_alike(together, late, OGF_RANKING_FILTERS));
  ogf_recommender_destroy(alone);
  ogf_recommender_destroy(together);
  ogf_recommender_destroy(late);
}

static void an_absurd_time_teaches_what_a_missing_one_does(const ogf_recommender *model) {
  ogf_recommender *absurd = after_visit(model, 3, 5, 3e13), *missing = after_visit(model, 3, 5, NAN);
  CHECK(!rank_alike(model, missing, OGF_RANKING_FILTERS) && rank_alike(absurd, missing, OGF_RANKING_FILTERS));
  ogf_recommender_destroy(absurd);
  ogf_recommender_destroy(missing);
}

int main(void) {
  const uint32_t batches[] = {0, 1, 7, 130};
  for (uint32_t kind = 0; kind <= (RATED | TIMED); kind++) {
    for (uint32_t variant = 0; variant < 16; variant++) {
      generate_log(400, variant % 8 < 4 ? 1 : 23, variant < 8);
      watch_log(kind | TAGGED, variant == 1 || variant == 4, batches[variant % 4]);
    }
  }
  generate_log(900, 1, false);
  ogf_recommender *model = fit_rows(&rows, RATED | TIMED, NULL);
  a_rating_does_not_reach_its_own_taps(model);
  an_absurd_time_teaches_what_a_missing_one_does(model);
  ranking_sums_ignore_events_of_the_same_time_or_later(model, 0);
  ranking_sums_ignore_events_of_the_same_time_or_later(model, 1);
  ogf_recommender_destroy(model);
  return 0;
}
