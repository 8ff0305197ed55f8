/* Keeps each tag's members in step with its holders: see ogf_tag. No step grows faster than the log of a
 * tag's size, so a tag on every item costs no more than a rare one. */
#include "../../base/elementary.h"
#include "keys.h"
#include "store.h"

static bool reserve_member(ogf_tag *tag) {
  return ogf_reserve(&tag->members, &tag->capacity, (size_t)tag->count + 1, sizeof *tag->members);
}

/* ---- Items ---- */

static void seat(ogf_store *store, uint32_t tag, uint32_t item, uint32_t place) {
  store->item_tags.tags[tag].members[place] = item;
  ogf_find_tagging(store->items[item].tags, tag)->place = place;
}

static uint32_t raters_at(const ogf_store *store, const ogf_tag *tag, uint32_t place) {
  return store->items[tag->members[place]].users;
}

/* Seats an item in the heap, at `place` or as far above or below it as its raters call for. */
static void sift(ogf_store *store, uint32_t slot, uint32_t item, uint32_t place) {
  const ogf_tag *tag = &store->item_tags.tags[slot];
  uint32_t raters = store->items[item].users;
  for (; place > 0 && raters_at(store, tag, (place - 1) / 2) < raters; place = (place - 1) / 2)
    seat(store, slot, tag->members[(place - 1) / 2], place);
  while (place < tag->count / 2) {
    uint32_t child = 2 * place + 1;
    if (child + 1 < tag->count) child += raters_at(store, tag, child + 1) > raters_at(store, tag, child);
    if (raters_at(store, tag, child) <= raters) break;
    seat(store, slot, tag->members[child], place);
    place = child;
  }
  seat(store, slot, item, place);
}

bool ogf_reserve_tag_bits(ogf_store *store, ogf_tag *tag) {
  bool has_bits = tag->bits.count;
  if (!has_bits && tag->count < ogf_common_tag_size(store)) return true;
  if (!ogf_bits_reserve(&tag->bits, store->item_ids.count)) return false;
  for (uint32_t k = 0; k < tag->count && !has_bits; k++) ogf_bits_set(&tag->bits, tag->members[k], true);
  return true;
}

bool ogf_reserve_item_tags(ogf_store *store, uint32_t item, ogf_taggings tags) {
  for (uint32_t k = 0; k < tags.count; k++) {
    ogf_tag *tag = &store->item_tags.tags[tags.at[k].tag];
    if (ogf_find_tagging(store->items[item].tags, tags.at[k].tag)) continue;
    if (!reserve_member(tag) || !ogf_reserve_tag_bits(store, tag)) return false;
  }
  return true;
}

static void count_item(ogf_store *store, uint32_t slot, uint32_t item, int change) {
  ogf_tag *tag = &store->item_tags.tags[slot];
  tag->pairs += change * (double)store->items[item].users;
  if (tag->bits.count) ogf_bits_set(&tag->bits, item, change > 0);
  ogf_count_holder(&store->item_tags, slot, change);
}

void ogf_retag_item(ogf_store *store, uint32_t item, ogf_taggings tags) {
  ogf_taggings old = store->items[item].tags;
  store->items[item].tags = tags;
  for (uint32_t k = 0; k < tags.count; k++) {
    uint32_t slot = tags.at[k].tag;
    const ogf_tagging *held = ogf_find_tagging(old, slot);
    sift(store, slot, item, held ? held->place : store->item_tags.tags[slot].count++);
    if (!held) count_item(store, slot, item, 1);
  }
  for (uint32_t k = 0; k < old.count; k++) {
    uint32_t slot = old.at[k].tag;
    if (ogf_find_tagging(tags, slot)) continue;
    ogf_tag *tag = &store->item_tags.tags[slot];
    uint32_t last = tag->members[--tag->count];
    if (last != item) sift(store, slot, last, old.at[k].place);
    count_item(store, slot, item, -1);
  }
  ogf_release_taggings(&old);
}

void ogf_recount_item_tags(ogf_store *store, uint32_t item, int change) {
  ogf_taggings tags = store->items[item].tags;
  for (uint32_t k = 0; k < tags.count && !store->is_unranked; k++) {
    store->item_tags.tags[tags.at[k].tag].pairs += change;
    sift(store, tags.at[k].tag, item, tags.at[k].place);
  }
}

void ogf_sort_members(ogf_store *store) {
  for (uint32_t slot = 0; slot < store->item_tags.ids.count; slot++) {
    ogf_tag *tag = &store->item_tags.tags[slot];
    for (tag->pairs = tag->count = 0; tag->count < tag->holders;) {
      uint32_t place = tag->count++;
      tag->pairs += raters_at(store, tag, place);
      sift(store, slot, tag->members[place], place);
    }
  }
}

/* ---- Users ---- */

static void remove_member(ogf_tag *tag, uint32_t place) {
  tag->count--;
  memmove(tag->members + place, tag->members + place + 1, (tag->count - place) * sizeof *tag->members);
  tag->members[tag->count] = 0;
}

static void leave_cohort(ogf_tag *tag, uint32_t user) {
  uint32_t after = tag->count;
  while (after > 0 && tag->members[after - 1] != user) after--;
  if (after > 0) remove_member(tag, after - 1);
}

/* Room for every holder that a cohort can take, so that a visit never needs more. */
bool ogf_reserve_user_tags(ogf_store *store, ogf_taggings tags) {
  for (uint32_t k = 0; k < tags.count; k++) {
    ogf_tag *tag = &store->user_tags.tags[tags.at[k].tag];
    size_t needed = ogf_at_most(tag->holders + 1, OGF_COHORT_SIZE);
    if (!ogf_reserve(&tag->members, &tag->capacity, needed, sizeof *tag->members)) return false;
  }
  return true;
}

void ogf_join_cohorts(ogf_store *store, uint32_t user) {
  ogf_taggings tags = store->users[user].tags;
  for (uint32_t k = 0; k < tags.count; k++) {
    ogf_tag *tag = &store->user_tags.tags[tags.at[k].tag];
    leave_cohort(tag, user);
    if (tag->count == OGF_COHORT_SIZE) remove_member(tag, 0);
    tag->members[tag->count++] = user;
  }
}

void ogf_note_shared_tags(ogf_store *store, uint32_t user, uint32_t item, double say) {
  ogf_taggings tags = store->users[user].tags;
  ogf_links raters = ogf_newest(store->items[item].raters, OGF_RATERS_COMPARED);
  for (uint32_t k = 0; k < tags.count && raters.count; k++) {
    ogf_tag *tag = &store->user_tags.tags[tags.at[k].tag];
    double holders = 0, chance = (tag->holders - 1.0) / store->user_ids.held;
    for (uint32_t r = 0; r < raters.count; r++)
      holders += ogf_find_tagging(store->users[raters.at[r].node].tags, tags.at[k].tag) != NULL;
    ogf_average_add(&tag->telling, ogf_clamp((holders / raters.count - chance) / (1 - chance), -1, 1), say);
  }
}

float ogf_telling_weight(const ogf_tag *tag) {
  double shrunk = tag->telling.mean * tag->telling.count / (tag->telling.count + OGF_TELLING_SHRINKAGE);
  return (float)(ogf_clamp(shrunk, 0, 1) + OGF_LEAST_TELLING);
}

void ogf_retag_user(ogf_store *store, uint32_t user, ogf_taggings tags) {
  ogf_taggings old = store->users[user].tags;
  store->users[user].tags = tags;
  for (uint32_t k = 0; k < tags.count; k++) ogf_count_holder(&store->user_tags, tags.at[k].tag, 1);
  for (uint32_t k = 0; k < old.count; k++) {
    leave_cohort(&store->user_tags.tags[old.at[k].tag], user);
    ogf_count_holder(&store->user_tags, old.at[k].tag, -1);
  }
  ogf_release_taggings(&old);
  if (store->users[user].items.count) ogf_join_cohorts(store, user);
}
