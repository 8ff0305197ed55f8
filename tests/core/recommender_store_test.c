/* Long random runs of every write. What is kept in step must match a recount, and a twin that is saved and
 * loaded along the way must keep the same bits. */
#include "recommender/stored/statistics.h"
#include "support/recommender_samples.h"

enum { USERS = 90, ITEMS = 45, LONGEST_WRITE = 8 };

static void running_sums_match_a_recount(const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    const ogf_item *item = &store->items[slot];
    double sum = 0, squares = 0, biases = 0;
    for (const ogf_user *user = store->users; user < store->users + store->user_ids.count; user++) {
      uint32_t position = ogf_links_find(&user->items, slot);
      if (position == OGF_NOT_FOUND) continue;
      double value = ogf_rating_of(store, ogf_link_at(user->items, position)) - store->totals.origin;
      sum += value;
      squares += value * value;
      biases += user->bias;
    }
    CHECK_NEAR(item->sum, sum, 1e-9);
    CHECK_NEAR(item->squares, squares, 1e-9);
    CHECK_NEAR(item->rater_bias, biases, 1e-9);
  }
  ogf_recommender *copy = copy_of(model);
  const ogf_calibration *running = &store->calibration, *counted = &copy->store.calibration;
  ogf_recount(&copy->store);
  CHECK_NEAR(running->mean, counted->mean, 1e-9);
  CHECK_NEAR(running->deviation, counted->deviation, 1e-9);
  CHECK_NEAR(running->user_shrinkage, counted->user_shrinkage, 1e-9);
  CHECK_NEAR(running->item_shrinkage, counted->item_shrinkage, 1e-9);
  CHECK(running->per_most_raters == counted->per_most_raters);
  ogf_recommender_destroy(copy);
}

static void run_random_writes(uint32_t kind, uint32_t writes) {
  static sample_rows rows;
  uint64_t random = kind;
  generate_rows(&rows, SAMPLE_ROOM, USERS, ITEMS);
  ogf_recommender *model, *twin;
  CHECK_OK(ogf_recommender_create(NULL, &model));
  twin = copy_of(model);
  for (uint32_t k = 1; k <= writes; k++) {
    uint32_t row = k * (SAMPLE_ROOM - LONGEST_WRITE) / writes, call = ogf_random_below(&random, 3 * CALLS);
    ogf_tag_list tags = sample_tags(ogf_random_below(&random, 32));
    sample_write write = {call < CALLS ? call : OBSERVE_EVENTS,
                          rows.users[row / 2],
                          call == MERGE ? rows.users[row] : rows.items[row / 2],
                          events_of(&rows, row, 1 + ogf_random_below(&random, LONGEST_WRITE), kind),
                          &tags,
                          0,
                          k % 2 ? &rows.items[row] : NULL};
    write.number = ogf_random_below(&random, 3) * (call == SET_KEEP ? 150 : 1);
    CHECK_OK(make_write(model, &write));
    CHECK_OK(make_write(twin, &write));
    check_store(model);
    if (k % 50) continue;
    running_sums_match_a_recount(model);
    saved_model file = save_model(twin);
    CHECK(saves_as(model, file));
    free(file.bytes);
    twin = reload(twin);
    CHECK(answers_of(model) == answers_of(twin));
  }
  ogf_recommender_destroy(model);
  ogf_recommender_destroy(twin);
}

/* The plain way keeps every user of the item in the order of their last events. */
static void an_item_holds_its_newest_raters(uint32_t kind) {
  enum { CROWD = 3 * OGF_SIMILAR_AUDIENCE, WRITES = 4 * CROWD };
  static uint32_t last_write[CROWD];
  uint64_t random = kind;
  ogf_recommender *model;
  ogf_id item = sample_id(0);
  memset(last_write, 0, sizeof last_write);
  CHECK_OK(ogf_recommender_create(&(ogf_recommender_options){.reach = 1}, &model));
  for (uint32_t k = 1; k <= WRITES; k++) {
    uint32_t user = ogf_random_below(&random, CROWD);
    ogf_id id = sample_id(user);
    bool is_erasure = k % 16 == 0;
    double rating = 1 + k % 5, time = k;
    ogf_events event = {&id, &item, kind & RATED ? &rating : NULL, &time, .count = 1};
    CHECK_OK(make_write(model, &(sample_write){is_erasure ? FORGET : OBSERVE_EVENTS, id, .events = event}));
    last_write[user] = is_erasure ? 0 : k;
    if (k % 999) continue;
    model = reload(model);
    check_store(model);
    running_sums_match_a_recount(model);
    ogf_links raters = model->store.items[0].raters;
    uint32_t left = raters.count;
    for (uint32_t write = k; write && left; write--)
      for (user = 0; user < CROWD; user++)
        if (last_write[user] == write)
          CHECK(raters.at[--left].node == ogf_ids_find(&model->store.user_ids, sample_id(user)));
    CHECK(left == 0 && 10 * raters.count > 9 * OGF_SIMILAR_AUDIENCE);
  }
  CHECK(model->store.items[0].users > 2 * ogf_most_raters(&model->store));
  CHECK_OK(ogf_recommender_remove_item(model, &item, NULL));
  CHECK(model->store.user_ids.held == 0 && model->store.item_ids.held == 0);
  ogf_recommender_destroy(model);
}

static void lists_that_empty_shrink(void) {
  static sample_rows rows;
  for (rows.count = 0; rows.count < 1000; rows.count++) {
    rows.users[rows.count] = sample_id(rows.count % 2 ? rows.count : 0);
    rows.items[rows.count] = sample_id(rows.count % 2 ? 0 : rows.count);
  }
  ogf_recommender *model = fit_rows(&rows, 0, NULL);
  for (uint32_t k = 4; k < rows.count; k++)
    CHECK_OK(ogf_recommender_remove_rating(model, &rows.users[k], &rows.items[k], NULL));
  const ogf_store *store = &model->store;
  CHECK(store->users[ogf_ids_find(&store->user_ids, sample_id(0))].items.capacity < 16);
  CHECK(store->items[ogf_ids_find(&store->item_ids, sample_id(0))].raters.capacity < 16);
  ogf_recommender_destroy(model);
}

enum { CATALOGUE = SAMPLE_IDS, FEW = 5 };

/* Tags 0 and 1 are each common enough for bits. Few items have both and lack tag 2, and those are the last.
 */
static uint32_t tags_of(uint32_t item) {
  return item >= CATALOGUE - FEW ? 3 : item % 3 == 0 ? 1 : item % 3 == 1 ? 2 : 7;
}

static uint32_t count_filtered(ogf_recommender *model) {
  ogf_scored_item results[2 * FEW];
  ogf_context context = {.with_tags = sample_tags(3), .without_tags = sample_tags(4)};
  uint32_t found;
  CHECK_OK(ogf_recommender_recommend_with(model, &(ogf_who){0}, &context, &(ogf_selection){.count = 2 * FEW},
                                          results, &found));
  for (uint32_t k = 0; k < found; k++)
    CHECK(ogf_ids_find(&model->store.item_ids, results[k].item) >= CATALOGUE - FEW);
  check_store(model);
  return found;
}

static void common_tags_keep_their_bits(void) {
  ogf_recommender *model;
  CHECK_OK(ogf_recommender_create(NULL, &model));
  for (uint32_t item = 0; item < CATALOGUE; item++) {
    ogf_tag_list tags = sample_tags(tags_of(item));
    CHECK_OK(make_write(model, &(sample_write){SET_ITEM, .item = sample_id(item), .tags = &tags}));
  }
  CHECK(model->store.item_tags.tags[0].bits.count && model->store.item_tags.tags[1].bits.count);
  CHECK(count_filtered(model) == FEW);
  ogf_tag_list fewer = sample_tags(1);
  const sample_write writes[] = {{REMOVE_ITEM, .item = sample_id(CATALOGUE - 1)},
                                 {SET_ITEM, .item = sample_id(CATALOGUE - 2), .tags = &fewer},
                                 {SET_ITEM, .item = sample_id(CATALOGUE - 3), .number = OGF_UNAVAILABLE}};
  for (uint32_t k = 0; k < 3; k++) {
    CHECK_OK(make_write(model, &writes[k]));
    CHECK(count_filtered(model) == FEW - 1 - k);
  }
  model = reload(model);
  CHECK(count_filtered(model) == FEW - 3);
  ogf_recommender_destroy(model);
}

int main(void) {
  for (uint32_t kind = 0; kind <= (RATED | TIMED); kind++) run_random_writes(kind, 400);
  for (uint32_t kind = 0; kind <= RATED; kind++) an_item_holds_its_newest_raters(kind);
  lists_that_empty_shrink();
  common_tags_keep_their_bits();
  return 0;
}
