/* Fails each allocation of each of the recommender's calls in turn. LeakSanitizer watches the clean-up. */
#include "support/failing_allocator.h"
#include "support/recommender_files.h"

enum { USERS = 24, ITEMS = 20, ROWS = 80 };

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

static uint32_t answers_without_allocating(ogf_recommender *model) {
  fail_allocation_after(0);
  uint32_t digest = answers_of(model);
  CHECK(!allocation_failed());
  return digest;
}

/* A list that cannot move to less room stays where it is, so a call may shrug a failure off. */
typedef enum { UNTOUCHED, SHRUGGED_OFF, REPORTED } outcome;

static outcome outcome_of(ogf_status status) {
  return status ? (reported_failure(status), REPORTED) : allocation_failed() ? SHRUGGED_OFF : UNTOUCHED;
}

static ogf_status fit_in_batches(uint32_t kind, ogf_recommender **model) {
  ogf_fitter *fitter;
  *model = NULL;
  ogf_status status = ogf_fitter_create(&options, &fitter);
  CHECK(!fitter == (status != OGF_OK));
  if (!status && kind & TAGGED) status = describe_samples(ogf_fitter_model(fitter));
  if (status) {
    ogf_fitter_destroy(fitter);
    return status;
  }
  for (uint32_t at = 0; at < ROWS && !status; at += ROWS / 2) {
    ogf_events events = events_of(&rows, at, ROWS / 2, kind);
    status = ogf_fitter_add_events(fitter, &events);
  }
  ogf_status showing = !status && kind & WITH_LISTS ? show_samples(fitter, &rows) : OGF_OK;
  if (showing) {
    ogf_fitter_destroy(fitter);
    return showing;
  }
  /* A caller who misses a failed batch must not get a model that lacks it. */
  ogf_status finished = ogf_fitter_finish(fitter, model);
  CHECK(!status || finished == status);
  ogf_fitter_destroy(fitter);
  return finished;
}

static void fail_fitting(const ogf_recommender *expected, uint32_t kind) {
  saved_model file = save_model(expected);
  ogf_recommender *model;
  outcome last = REPORTED;
  for (long successes = 0; last != UNTOUCHED; successes++) {
    fail_allocation_after(successes);
    last = outcome_of(fit_in_batches(kind, &model));
    CHECK(last == REPORTED ? !model : saves_as(model, file));
    ogf_recommender_destroy(model);
  }
  free(file.bytes);
}

/* Fails every `stride`-th allocation, and frees the file. */
static void fail_loading(saved_model file, long stride) {
  ogf_recommender *model;
  for (long successes = 0;; successes += stride) {
    fail_allocation_after(successes);
    if (!reported_failure(ogf_recommender_load(file.bytes, file.length, &model))) break;
    CHECK(!model);
  }
  saved_model saved = save_model(model);
  fail_allocation_after(0);
  CHECK_OK(ogf_recommender_save(model, saved.bytes, saved.length));
  CHECK(!allocation_failed() && saves_as(model, saved));
  ogf_recommender_destroy(model);
  free(saved.bytes);
  free(file.bytes);
}

/* Items' data makes a file outgrow the room that is first guessed for it, at one field or another. */
static void fail_saving(void) {
  static char text[OGF_MAX_DATA_BYTES];
  ogf_recommender *model;
  long failures_before = failures;
  memset(text, 'a', sizeof text);
  CHECK_OK(fit_in_batches(0, &model));
  for (uint32_t item = 0; item < 200; item++) {
    ogf_id id = sample_id(item);
    CHECK_OK(ogf_recommender_describe_item(model, &id, NULL, 0, &(ogf_id){text, item < 50 ? 4000 : 1000}));
    for (long successes = 0; successes < 3; successes++) {
      saved_model file;
      fail_allocation_after(successes);
      bool is_made = outcome_of(ogf_recommender_save_new(model, &file.bytes, &file.length)) != REPORTED;
      CHECK(is_made ? saves_as(model, file) : !file.bytes);
      free(file.bytes);
    }
  }
  CHECK(failures > failures_before && failures < failures_before + 200);
  ogf_recommender_destroy(model);
}

/* Each attempt starts from a fresh copy, because a failed call may keep the room that it did get. After the
 * failure comes `next`: the same write again, or another. */
static void fail_writing(saved_model before, const sample_write *write, const sample_write *next) {
  ogf_recommender *model = load_model(before);
  uint32_t answers_before = answers_without_allocating(model);
  CHECK_OK(make_write(model, next));
  saved_model after_next = save_model(model);
  ogf_recommender_destroy(model);
  model = load_model(before);
  CHECK_OK(make_write(model, write));
  saved_model after = save_model(model);
  outcome last = REPORTED;
  for (long successes = 0; last != UNTOUCHED; successes++) {
    ogf_recommender_destroy(model);
    model = load_model(before);
    fail_allocation_after(successes);
    last = outcome_of(make_write(model, write));
    check_store(model);
    CHECK(saves_as(model, last == REPORTED ? before : after));
    if (last != REPORTED) continue;
    /* The erasures and set_keep never fail for want of memory. */
    CHECK(write->call < SET_KEEP && answers_without_allocating(model) == answers_before);
    CHECK_OK(make_write(model, next));
    CHECK(saves_as(model, after_next));
  }
  ogf_recommender_destroy(model);
  free(after.bytes);
  free(after_next.bytes);
}

static void fail_each_write(ogf_recommender *model, uint32_t kind) {
  static const struct {
    uint32_t call, user, item, number; /* a count of events, the bits of some tags, or the pairs to keep */
  } plans[] = {
      {OBSERVE, 100, 0, 4},          /* a newcomer */
      {OBSERVE_EVENTS, 100, 1, 6},   /* new pairs and repeats, of three users */
      {OBSERVE_EVENTS, 103, 22, 16}, /* enough new items to grow every array */
      {SET_ITEM, 0, 300, 0x301},     /* a new item, with new tags */
      {SET_ITEM, 0, 1, 0x502},       /* other tags, and data */
      {SET_USER, 300, 0, 0x301},     /* a new user */
      {SET_USER, 100, 0, 0x502},     /* a stored one */
      {SHOW, 101, 30, 20},           /* new items, on a new shelf */
      {SHOW, 400, 0, 4},             /* to one who is no user */
      {MERGE, 101, 401, 0},          /* into a newcomer */
      {MERGE, 401, 100, 0},          /* into one who has tags and the same items */
      {MERGE, 400, 100, 0},          /* what was shown alone */
      {SET_USER, 300, 0, 0},         /* who then goes */
      {REMOVE_RATING, 100, 1, 0},    /* of a merged user */
      {REMOVE_ITEM, 0, 300, 0},      /* with its tags */
      {FORGET, 103, 0, 0},           /* with the items that only they had */
      {SET_KEEP, 0, 0, 12},          /* far too few */
      {OBSERVE_EVENTS, 110, 200, 5}, /* reuses the freed slots, and pushes users out */
  };
  static sample_rows written;
  const sample_write another = {OBSERVE, sample_id(999),
                                .events = {.items = (ogf_id[]){sample_id(0), sample_id(998)},
                                           .ratings = kind & RATED ? rows.ratings : NULL,
                                           .count = 2}};
  written = rows;
  for (uint32_t k = 0; k < sizeof plans / sizeof *plans; k++) {
    uint32_t count = plans[k].call <= OBSERVE_EVENTS || plans[k].call == SHOW ? plans[k].number : 0;
    for (uint32_t i = 0; i < count; i++) {
      written.users[i] = sample_id(plans[k].user + i % 3);
      written.items[i] = sample_id(plans[k].item + (i + 1 < count ? i : 0));
      written.times[i] = 1e6 * k + i % 2;
    }
    ogf_id room[32];
    ogf_tag_list tags = sample_tags(plans[k].number);
    tags.tags = memcpy(room, tags.tags, tags.count * sizeof *room);
    sample_write write = {plans[k].call,
                          sample_id(plans[k].user),
                          sample_id(plans[k].item),
                          events_of(&written, 0, count, kind),
                          &tags,
                          plans[k].call == SET_KEEP ? plans[k].number : 0,
                          &written.items[0]};
    saved_model before = save_model(model);
    fail_writing(before, &write, (k + kind) % 2 ? &write : &another);
    free(before.bytes);
    uint64_t version = model->version;
    CHECK_OK(make_write(model, &write));
    CHECK(model->version == version + 1);
    if (write.call == FORGET) fail_loading(save_model(model), 1);
  }
}

/* The write that makes a tag common gives it its bits, and so does loading. */
static void fail_making_bits(void) {
  ogf_recommender *model;
  ogf_tag_list tags = {(ogf_id[]){{"common", 6}}, 1};
  sample_write write = {SET_ITEM, .item = sample_id(0), .tags = &tags};
  CHECK_OK(ogf_recommender_create(NULL, &model));
  for (uint32_t count = 0; count < ogf_common_tag_size(&model->store); write.item = sample_id(++count))
    CHECK_OK(make_write(model, &write));
  CHECK(model->store.item_tags.tags[0].bits.count == 0);
  saved_model before = save_model(model);
  long successes = 0;
  do {
    CHECK(saves_as(model, before));
    fail_allocation_after(successes++);
  } while (reported_failure(make_write(model, &write)));
  CHECK(model->store.item_tags.tags[0].bits.count > 0);
  check_store(model);
  free(before.bytes);
  ogf_recommender_destroy(model);
}

static void refused_writes_change_nothing(ogf_recommender *model) {
  static const char text[OGF_MAX_DATA_BYTES + 1];
  static ogf_id many[OGF_MAX_TAGS + 1];
  const ogf_id fresh = sample_id(500), bad = {"\xFF", 1}, good[] = {fresh, sample_id(501)},
               mixed[] = {fresh, bad};
  const double fine[] = {3, 3};
  for (int k = 0; k <= OGF_MAX_TAGS; k++) many[k] = fresh;
  const struct {
    ogf_status status;
    sample_write write;
  } cases[] = {
      {OGF_INVALID_ID, {OBSERVE_EVENTS, .events = {mixed, good, fine, .count = 2}}},
      {OGF_INVALID_ID, {OBSERVE_EVENTS, .events = {good, mixed, fine, .count = 2}}},
      {OGF_MIXED_FEEDBACK, {OBSERVE_EVENTS, .events = {good, good, .count = 2}}},
      {OGF_NOT_FINITE, {OBSERVE_EVENTS, .events = {good, good, (double[]){3, NAN}, .count = 2}}},
      {OGF_OUT_OF_RANGE, {OBSERVE_EVENTS, .events = {good, good, fine, (double[]){3, INFINITY}, .count = 2}}},
      {OGF_OUT_OF_RANGE, {OBSERVE_EVENTS, .events = {good, good, fine, fine, (double[]){3, 0}, 2}}},
      {OGF_NOT_FINITE, {OBSERVE_EVENTS, .events = {good, good, fine, fine, (double[]){3, NAN}, 2}}},
      {OGF_INVALID_ARGUMENT, {SET_ITEM, .item = fresh, .tags = &(ogf_tag_list){mixed, 2}}},
      {OGF_INVALID_ARGUMENT, {SET_ITEM, .item = fresh, .number = OGF_UNAVAILABLE + 1}},
      {OGF_LIMIT_EXCEEDED, {SET_ITEM, .item = fresh, .tags = &(ogf_tag_list){many, OGF_MAX_TAGS + 1}}},
      {OGF_LIMIT_EXCEEDED, {SET_USER, fresh, .tags = &(ogf_tag_list){many, OGF_MAX_TAGS + 1}}},
      {OGF_INVALID_ARGUMENT, {SET_USER, .user = fresh}},
      {OGF_INVALID_ARGUMENT, {SET_ITEM, .item = fresh, .data = &bad}},
      {OGF_LIMIT_EXCEEDED, {SET_ITEM, .item = fresh, .data = &(ogf_id){text, sizeof text}}},
      {OGF_INVALID_ID, {SHOW, fresh, .events = {.items = mixed, .count = 2}}},
      {OGF_INVALID_ID, {SHOW, fresh, bad, .events = {.items = good, .count = 2}}},
      {OGF_OUT_OF_RANGE, {SHOW, fresh, .events = {.items = good, .times = (double[]){INFINITY}, .count = 2}}},
      {OGF_INVALID_ID, {MERGE, sample_id(1), .item = bad}},
      {OGF_INVALID_ID, {FORGET, .user = bad}},
      {OGF_INVALID_ID, {REMOVE_ITEM, .item = bad}},
      {OGF_INVALID_ID, {REMOVE_RATING, sample_id(1), .item = bad}},
  };
  saved_model before = save_model(model);
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    CHECK(make_write(model, &cases[k].write) == cases[k].status && saves_as(model, before));
  free(before.bytes);
}

int main(void) {
  const uint32_t kinds[] = {0, RATED, TIMED | TAGGED, RATED | TIMED | TAGGED | WITH_LISTS};
  generate_rows(&rows, ROWS, USERS, ITEMS);
  for (uint32_t k = 0; k < 4; k++) {
    options.chronological = k == 1;
    ogf_recommender *empty, *fitted = fit_rows(&rows, kinds[k], &options);
    fail_fitting(fitted, kinds[k]);
    if (kinds[k] & RATED) refused_writes_change_nothing(fitted);
    if (!(kinds[k] & TAGGED)) fail_loading(save_as_version_1(fitted), 1);
    if (k % 3 == 0) fail_each_write(fitted, kinds[k]);
    ogf_recommender_destroy(fitted);
    for (long successes = 0;; successes++) {
      fail_allocation_after(successes);
      if (!reported_failure(ogf_recommender_create(NULL, &empty))) break;
      CHECK(!empty);
    }
    if (k % 3 != 0) fail_each_write(empty, kinds[k]);
    ogf_recommender_destroy(empty);
  }
  fail_making_bits();
  fail_saving();
  for (uint32_t index = 0; index < RELEASED_FILES; index++)
    fail_loading(read_released_file(index), index < FIRST_OF_VERSION_2 ? 97 : 197);
  CHECK(failures > 1000);
  return 0;
}
