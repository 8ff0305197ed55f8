/* Fails each allocation of each of the recommender's calls in turn. LeakSanitizer watches the clean-up. */
#include "support/failing_allocator.h"
#include "support/recommender_samples.h"

enum { USERS = 24, ITEMS = 20, ROWS = 100, LONGEST_WRITE = 30 };

static sample_rows rows;
static ogf_recommender_options options;
static long failures;

/* Whether the armed failure happened. If so, the call must have said so. */
static bool reported_failure(ogf_status status) {
  if (!allocation_failed()) {
    CHECK_OK(status);
    return false;
  }
  CHECK(status == OGF_OUT_OF_MEMORY);
  failures++;
  return true;
}

static uint32_t answers_of(ogf_recommender *model) {
  ogf_who who = {sample_id(1), rows.items, rows.ratings, 3};
  fail_allocation_after(0);
  uint32_t digest = ask_everything(model, &who, sample_id(2));
  CHECK(!allocation_failed());
  return digest;
}

static ogf_status fit_in_batches(const double *ratings, ogf_recommender **model) {
  ogf_fitter *fitter;
  *model = NULL;
  ogf_status status = ogf_fitter_create(&options, &fitter);
  CHECK(!fitter == (status != OGF_OK));
  if (status) return status;
  for (uint32_t at = 0; at < ROWS && !status; at += ROWS / 2)
    status =
        ogf_fitter_add(fitter, rows.users + at, rows.items + at, ratings ? ratings + at : NULL, ROWS / 2);
  /* A caller who misses a failed batch must not get a model that lacks it. */
  ogf_status finished = ogf_fitter_finish(fitter, model);
  CHECK(!status || finished == status);
  ogf_fitter_destroy(fitter);
  return finished;
}

static void fail_fitting(const ogf_recommender *expected, bool is_rated) {
  saved_model file = save_model(expected);
  ogf_recommender *model;
  for (long successes = 0;; successes++) {
    fail_allocation_after(successes);
    if (!reported_failure(fit_in_batches(is_rated ? rows.ratings : NULL, &model))) break;
    CHECK(!model);
  }
  CHECK(saves_as(model, file));
  ogf_recommender_destroy(model);
  free(file.bytes);
}

static void fail_loading(const ogf_recommender *original) {
  saved_model file = save_model(original);
  ogf_recommender *model;
  for (long successes = 0;; successes++) {
    fail_allocation_after(successes);
    if (!reported_failure(ogf_recommender_load(file.bytes, file.length, &model))) break;
    CHECK(!model);
  }
  fail_allocation_after(0);
  CHECK_OK(ogf_recommender_save(model, file.bytes, file.length));
  CHECK(!allocation_failed() && saves_as(original, file));
  ogf_recommender_destroy(model);
  free(file.bytes);
}

/* A write with no items is a forget. */
static ogf_status write_to(ogf_recommender *model, const ogf_who *who) {
  return who->count ? ogf_recommender_observe(model, who) : ogf_recommender_forget(model, &who->user, NULL);
}

/* Each attempt starts from a fresh copy, because a failed call may keep the room that it did get. After the
 * failure comes `next`: the same write again, or another. */
static void fail_writing(saved_model before, const ogf_who *who, const ogf_who *next) {
  ogf_recommender *model;
  CHECK_OK(ogf_recommender_load(before.bytes, before.length, &model));
  uint32_t answers_before = answers_of(model);
  CHECK_OK(write_to(model, next));
  saved_model after = save_model(model);
  uint32_t answers_after = answers_of(model);
  for (long successes = 0;; successes++) {
    ogf_recommender_destroy(model);
    CHECK_OK(ogf_recommender_load(before.bytes, before.length, &model));
    bool was_known = ogf_recommender_has_user(model, &who->user);
    fail_allocation_after(successes);
    if (!reported_failure(write_to(model, who))) break;
    CHECK(saves_as(model, before) && answers_of(model) == answers_before);
    CHECK(ogf_recommender_has_user(model, &who->user) == was_known);
    CHECK_OK(write_to(model, next));
    CHECK(saves_as(model, after) && answers_of(model) == answers_after);
  }
  ogf_recommender_destroy(model);
  free(after.bytes);
}

static void fail_each_write(ogf_recommender *model, bool is_rated) {
  static const struct {
    uint32_t user, first_item, count;
  } writes[] = {
      {100, 0, 5},              /* a newcomer */
      {100, 3, 6},              /* new ratings and changed ones */
      {101, 12, LONGEST_WRITE}, /* new items, enough to grow every array */
      {102, 100, 4},
      {102, 0, 0},    /* frees a user's slot and four items' */
      {103, 200, 12}, /* reuses those slots, and needs more */
      {1, 0, 0},
  };
  ogf_id items[LONGEST_WRITE];
  const double *ratings = is_rated ? rows.ratings : NULL;
  ogf_who another = {sample_id(999), (ogf_id[]){sample_id(0), sample_id(998)}, ratings, 2};
  for (size_t w = 0; w < sizeof writes / sizeof *writes; w++) {
    for (uint32_t i = 0; i < writes[w].count; i++) items[i] = sample_id(writes[w].first_item + i);
    if (writes[w].count) items[writes[w].count - 1] = items[1];
    ogf_who who = {sample_id(writes[w].user), items, ratings, writes[w].count};
    saved_model before = save_model(model);
    fail_writing(before, &who, w % 2 == is_rated ? &who : &another);
    free(before.bytes);
    CHECK_OK(write_to(model, &who));
    if (!who.count) fail_loading(model);
  }
}

int main(void) {
  generate_rows(&rows, ROWS, USERS, ITEMS);
  for (uint32_t variant = 0; variant < 3; variant++) {
    bool is_rated = variant > 0;
    options.chronological = variant == 2;
    ogf_recommender *empty, *fitted = fit_rows(&rows, is_rated, &options);
    fail_fitting(fitted, is_rated);
    fail_each_write(fitted, is_rated);
    ogf_recommender_destroy(fitted);
    for (long successes = 0;; successes++) {
      fail_allocation_after(successes);
      if (!reported_failure(ogf_recommender_create(NULL, &empty))) break;
      CHECK(!empty);
    }
    fail_loading(empty);
    fail_each_write(empty, is_rated);
    ogf_recommender_destroy(empty);
  }
  CHECK(failures > 1000);
  return 0;
}
