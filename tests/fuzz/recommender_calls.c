/* Sequences of the recommender's calls, on arguments drawn from the input. Every write goes to a twin too,
 * which is never asked anything, never sees a refused call, and is saved and loaded now and then. The two
 * must end up alike, bit for bit. */
#include "../core/support/recommender_samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

enum { USERS = 32, ITEMS = 24, LIST = 12, MOST_CALLS = 24, FLOOD = 1100 };

static const uint8_t *next_byte, *last_byte;

static uint32_t pick(uint32_t bound) {
  return next_byte < last_byte ? *next_byte++ % bound : 0;
}

static ogf_id pick_id(uint32_t bound) {
  static const char long_text[OGF_MAX_ID_BYTES + 1];
  static const ogf_id odd[] = {{NULL, 0},
                               {"\xFF", 1},
                               {"\xED\xA0\x80", 3},
                               {"\xC3\xA9", 2},
                               {long_text, sizeof long_text},
                               {long_text, OGF_MAX_ID_BYTES}};
  uint32_t choice = pick(256);
  return choice < 250 ? sample_id(choice % bound) : odd[choice - 250];
}

static double pick_rating(void) {
  static const double odd[] = {NAN,   INFINITY, 1e308, 1e15,   -1e15, 9.9999e14, 1e9, 1e9 + 64,
                               1e-20, 1e-29,    1e-44, 1e-300, -0.0,  0.1,       -10, 3.0000002};
  uint32_t choice = pick(256);
  return choice < 224 ? choice % 11 / 2.0 : odd[choice % (sizeof odd / sizeof *odd)];
}

/* The result points into `rows`. */
static ogf_who pick_who(sample_rows *rows, bool is_rated) {
  ogf_id user = pick_id(USERS);
  rows->count = pick(LIST + 1);
  for (uint32_t i = 0; i < rows->count; i++) {
    rows->items[i] = pick_id(ITEMS);
    rows->ratings[i] = pick_rating();
  }
  return (ogf_who){user, rows->items, is_rated == (pick(32) != 31) ? rows->ratings : NULL, rows->count};
}

static bool is_listed(ogf_id id, const ogf_id *ids, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (is_same_id(id, ids[i])) return true;
  return false;
}

static void recommend(ogf_recommender *model, const ogf_who *who) {
  ogf_id ids[LIST];
  for (uint32_t i = 0; i < LIST; i++) ids[i] = pick_id(ITEMS);
  ogf_selection selection = {.count = pick(ITEMS + 4), .exclude = ids + LIST / 2};
  selection.scorer = pick(5);
  selection.exclude_count = pick(LIST / 2);
  selection.among_count = pick(LIST);
  selection.among = selection.among_count ? ids : NULL;
  ogf_scored_item results[ITEMS + 4];
  uint32_t found;
  if (ogf_recommender_recommend(model, who, &selection, results, &found)) return;
  CHECK(found <= selection.count);
  check_ranked(results, found);
  for (uint32_t i = 0; i < found; i++) {
    CHECK(!is_listed(results[i].item, who->items, who->count));
    CHECK(!is_listed(results[i].item, selection.exclude, selection.exclude_count));
    CHECK(!selection.among || is_listed(results[i].item, selection.among, selection.among_count));
  }
}

static void predict(ogf_recommender *model, const ogf_who *who) {
  ogf_id item = pick_id(ITEMS);
  ogf_prediction prediction;
  if (ogf_recommender_predict(model, who, &item, 1, (ogf_scorer)pick(5), &prediction)) return;
  check_prediction(model, prediction);
  ask_everything(model, who, item);
}

static void observe(ogf_recommender *model, ogf_recommender *twin, const ogf_who *who) {
  if (ogf_recommender_observe(model, who)) return;
  CHECK(!who->count || ogf_recommender_has_user(model, &who->user));
  CHECK_OK(ogf_recommender_observe(twin, who));
}

static void forget(ogf_recommender *model, ogf_recommender *twin, ogf_id user) {
  uint32_t was_known;
  bool is_known = ogf_recommender_has_user(model, &user);
  if (ogf_recommender_forget(model, &user, &was_known)) return;
  CHECK(was_known == is_known && !ogf_recommender_has_user(model, &user));
  CHECK_OK(ogf_recommender_forget(twin, &user, NULL));
}

static ogf_recommender *copy_of(const ogf_recommender *model) {
  ogf_recommender *copy;
  saved_model file = save_model(model);
  CHECK_OK(ogf_recommender_load(file.bytes, file.length, &copy));
  free(file.bytes);
  return copy;
}

static ogf_recommender *reload(ogf_recommender *model) {
  ogf_recommender *copy = copy_of(model);
  ogf_recommender_destroy(model);
  return copy;
}

/* Now and then the starting rows have a blockbuster or a very heavy user, past the bounds on a call's work.
 */
static void pick_rows(sample_rows *rows) {
  uint32_t count = pick(64), shape = pick(256);
  bool is_flood = count == 63 && shape >= 254;
  generate_rows(rows, is_flood ? FLOOD : 3 * count, USERS, ITEMS);
  for (uint32_t i = 0; is_flood && i < FLOOD - 40; i++) {
    rows->users[i] = sample_id(shape == 254 ? i : 0);
    rows->items[i] = sample_id(shape == 254 ? 0 : i);
  }
  for (uint32_t i = pick(4); i > 0 && rows->count; i--) {
    double rating = pick_rating();
    if (fabs(rating) <= OGF_MAX_RATING) rows->ratings[i % rows->count] = rating;
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  static sample_rows rows;
  next_byte = bytes;
  last_byte = bytes + length;
  bool is_rated = pick(4) != 3;
  ogf_recommender_options options = {.seed = pick(4)};
  options.without = pick(4) == 3 ? pick(16) : 0;
  options.chronological = pick(2);
  options.reach = pick(4) == 3 ? pick(256) : 0;
  pick_rows(&rows);
  if (pick(4) == 3) {
    options.high = 5;
    for (uint32_t i = 0; i < rows.count; i++) rows.ratings[i] = fmax(0, fmin(rows.ratings[i], 5));
  }
  ogf_recommender *model = fit_rows(&rows, is_rated, &options), *twin = copy_of(model);
  for (int calls = 0; calls < MOST_CALLS && next_byte < last_byte; calls++) {
    uint32_t call = pick(8);
    if (call == 0) {
      twin = reload(twin);
    } else if (call == 1) {
      forget(model, twin, pick_id(USERS));
    } else {
      ogf_who who = pick_who(&rows, is_rated);
      if (call == 2) predict(model, &who);
      if (call == 3) recommend(model, &who);
      if (call > 3) observe(model, twin, &who);
    }
  }
  twin = reload(twin);
  saved_model file = save_model(twin);
  ogf_who someone = {.user = sample_id(0)};
  CHECK(saves_as(model, file));
  CHECK(ask_everything(model, &someone, sample_id(1)) == ask_everything(twin, &someone, sample_id(1)));
  free(file.bytes);
  ogf_recommender_destroy(model);
  ogf_recommender_destroy(twin);
  return 0;
}
