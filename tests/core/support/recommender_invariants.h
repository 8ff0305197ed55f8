/* What must hold of a model between any two calls, each found again the slow way. */
#ifndef TEST_RECOMMENDER_INVARIANTS_H
#define TEST_RECOMMENDER_INVARIANTS_H

#include "check.h"
#include "recommender/model.h"

static inline bool is_all_zero(const void *memory, size_t size) {
  const uint8_t *bytes = memory;
  return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

#define CHECK_ZEROS(array, length) CHECK(is_all_zero(array, (length) * sizeof *(array)))

static inline void check_scratch(const ogf_recommender *model) {
  const ogf_scratch *scratch = &model->scratch;
  size_t places = scratch->items < OGF_MOST_PLACES ? scratch->items : OGF_MOST_PLACES;
  CHECK_ZEROS(scratch->to_users.places, scratch->users);
  CHECK_ZEROS(scratch->user_sums, scratch->users);
  CHECK_ZEROS(scratch->user_loads, scratch->users);
  CHECK_ZEROS(scratch->to_items.places, scratch->items);
  CHECK_ZEROS(scratch->scores, scratch->items);
  CHECK_ZEROS(scratch->marks, scratch->items);
  CHECK_ZEROS(scratch->history_places, scratch->items);
  CHECK_ZEROS(scratch->given, scratch->items);
  CHECK_ZEROS(scratch->audiences, places);
  for (int kind = 0; kind < OGF_VOTE_KINDS; kind++) CHECK_ZEROS(scratch->votes[kind], places);
  CHECK_ZEROS(scratch->tag_sums, scratch->tags);
  CHECK_ZEROS(scratch->tag_lanes, scratch->tags);
  CHECK_ZEROS(scratch->tag_marks, scratch->tags);
  CHECK(scratch->least_audience == 0);
}

/* The order of activity holds every user. */
static inline void check_users(const ogf_store *store) {
  uint32_t users = 0, older = OGF_NO_SLOT;
  double pairs = 0, with_pairs = 0;
  for (uint32_t slot = store->least_active; slot != OGF_NO_SLOT;
       older = slot, slot = store->users[slot].newer) {
    const ogf_user *user = &store->users[slot];
    CHECK(++users <= store->user_ids.held && store->user_ids.slots[slot].bytes && user->older == older);
    CHECK((user->items.count || user->tags.count) && store->activity[slot] == user->items.count);
    for (uint32_t k = 0; k < user->items.count; k++)
      CHECK(user->items.at[k].gap ==
            ogf_gap_class(ogf_time_at(user, k) - (k ? ogf_time_at(user, k - 1) : OGF_UNTIMED)));
    pairs += user->items.count;
    with_pairs += user->items.count > 0;
  }
  CHECK(users == store->user_ids.held && older == store->most_active && pairs == store->totals.count);
  CHECK(with_pairs == store->totals.users.groups);
}

/* An item's counts are those of the users' lists, and its raters are some of those users, each once. */
static inline void check_raters(const ogf_store *store, uint32_t slot) {
  const ogf_item *item = &store->items[slot];
  uint32_t users = 0, returners = 0, listed = 0;
  for (uint32_t user = 0; user < store->user_ids.count; user++) {
    const ogf_user *chooser = &store->users[user];
    uint32_t position = ogf_links_find(&chooser->items, slot);
    if (position == OGF_NOT_FOUND) continue;
    uint32_t place = ogf_links_find(&item->raters, user);
    users++;
    returners += ogf_pair_at(chooser, position).repeats > 0;
    listed += place != OGF_NOT_FOUND;
    CHECK(place == OGF_NOT_FOUND || ogf_link_at(item->raters, place).value ==
                                        ogf_rating_of(store, ogf_link_at(chooser->items, position)));
  }
  CHECK(item->users == users && item->returners == returners && item->raters.count == listed);
  CHECK(listed <= item->raters.capacity && item->raters.capacity <= ogf_most_raters(store));
}

static inline void check_items(const ogf_store *store) {
  double pairs = 0, data_bytes = 0;
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    const ogf_item *item = &store->items[slot];
    uint32_t holders = 0;
    for (uint32_t viewer = 0; viewer < store->showings.viewer_ids.count; viewer++)
      holders += ogf_find_sighting(&store->showings.viewers[viewer], slot) != NULL;
    bool is_held = item->is_set || item->users || holders;
    pairs += item->users;
    data_bytes += item->data_length;
    check_raters(store, slot);
    CHECK(item->holders == holders && is_held == (store->item_ids.slots[slot].bytes != NULL));
    CHECK(ogf_bits_has(&store->listed, slot) == (is_held && !item->is_unavailable));
    CHECK(item->rank < store->item_ids.count && store->by_popularity[item->rank] == slot);
    CHECK(!item->rank || store->items[store->by_popularity[item->rank - 1]].users >= item->users);
  }
  CHECK(pairs == store->totals.count && data_bytes == store->data_bytes);
}

static inline void check_viewers(const ogf_showings *showings) {
  CHECK(showings->viewer_ids.held <= OGF_MOST_VIEWERS && showings->shelf_ids.held < OGF_MAX_SHELVES);
  for (uint32_t slot = 0; slot < showings->viewer_ids.count; slot++)
    CHECK(!showings->viewer_ids.slots[slot].bytes ==
          is_all_zero(&showings->viewers[slot], sizeof(ogf_viewer)));
  for (uint32_t shelf = 0; showings->viewer_ids.count && shelf <= showings->shelf_ids.count; shelf++)
    for (int k = 0; k < 2 * OGF_SHELF_BUCKETS; k++)
      CHECK(showings->shelves[shelf][k % 2].clicked[k / 2] <= showings->shelves[shelf][k % 2].lists[k / 2]);
}

/* Each tag's members are a heap of just its holders, and its bits say the same. */
static inline void check_item_tags(const ogf_store *store) {
  for (uint32_t slot = 0; slot < store->item_tags.ids.count; slot++) {
    const ogf_tag *tag = &store->item_tags.tags[slot];
    uint32_t holders = 0, pairs = 0;
    for (uint32_t item = 0; item < store->item_ids.count; item++) {
      const ogf_tagging *held = ogf_find_tagging(store->items[item].tags, slot);
      uint32_t raters = store->items[item].users;
      CHECK(!tag->bits.count || ogf_bits_has(&tag->bits, item) == (held != NULL));
      if (!held) continue;
      holders++;
      pairs += raters;
      CHECK(held->place < tag->count && tag->members[held->place] == item);
      CHECK(!held->place || store->items[tag->members[(held->place - 1) / 2]].users >= raters);
    }
    CHECK(tag->count == holders && tag->holders == holders && tag->pairs == pairs);
    CHECK(!holders == !store->item_tags.ids.slots[slot].bytes);
    CHECK(tag->bits.count || tag->count <= ogf_common_tag_size(store));
  }
}

static inline void check_cohorts(const ogf_store *store) {
  for (uint32_t slot = 0; slot < store->user_tags.ids.count; slot++) {
    const ogf_tag *tag = &store->user_tags.tags[slot];
    uint32_t holders = 0;
    for (uint32_t user = 0; user < store->user_ids.count; user++)
      holders += ogf_find_tagging(store->users[user].tags, slot) != NULL;
    CHECK(tag->holders == holders && !holders == !store->user_tags.ids.slots[slot].bytes);
    CHECK(tag->count <= holders && tag->count <= OGF_COHORT_SIZE);
    for (uint32_t k = 0; k < tag->count; k++)
      CHECK(ogf_find_tagging(store->users[tag->members[k]].tags, slot));
  }
}

static inline void check_leaders(const ogf_store *store, const ogf_leaders *leaders) {
  for (uint32_t place = 0; place < leaders->count; place++) {
    CHECK(ogf_bits_has(&store->listed, leaders->items[place]));
    for (uint32_t k = 0; k < place; k++) CHECK(leaders->items[k] != leaders->items[place]);
  }
}

static inline void check_store(const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  check_users(store);
  check_items(store);
  check_item_tags(store);
  check_cohorts(store);
  check_viewers(&store->showings);
  for (int k = 0; k < 4 * OGF_TRENDS; k++) check_leaders(store, &store->trends[k / 4].leaders[k % 4]);
  check_scratch(model);
}

#endif
