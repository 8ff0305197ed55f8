/* The sections that hold the items' tags and the users'. */
#include "../stored/keys.h"
#include "sections.h"

static void write_taggings(ogf_writer *writer, ogf_taggings tags, bool has_places) {
  ogf_write_varint(writer, tags.count);
  for (uint32_t k = 0; k < tags.count; k++) {
    ogf_write_varint(writer, tags.at[k].tag);
    if (has_places) ogf_write_varint(writer, tags.at[k].place);
  }
}

/* Counts the holder into each tag. `most` is 0 for a slot that may have none. */
static bool read_taggings(ogf_reader *reader, ogf_tag_table *table, uint32_t most, bool has_places,
                          ogf_taggings *tags) {
  uint32_t count = ogf_read_below(reader, most + 1);
  if (count == 0 || !ogf_reader_has(reader, count, 1)) return true;
  tags->at = ogf_allocate(count, sizeof *tags->at);
  for (uint32_t k = 0; k < count && tags->at; k++) {
    uint32_t tag = ogf_read_slot(reader, &table->ids),
             place = has_places ? ogf_read_below(reader, OGF_MAX_IDS) : 0;
    if (!ogf_require(reader, k == 0 || tag > tags->at[k - 1].tag)) break;
    tags->at[tags->count++] = (ogf_tagging){tag, place};
    table->tags[tag].holders++;
    table->taggings++;
  }
  return tags->at;
}

/* Gives each tag room for its holders, or for `most` of them. */
static bool reserve_members(ogf_reader *reader, ogf_tag_table *table, uint32_t most) {
  for (uint32_t slot = 0; slot < table->ids.count; slot++) {
    ogf_tag *tag = &table->tags[slot];
    ogf_require(reader, !tag->holders == !table->ids.slots[slot].bytes);
    if (tag->holders) ogf_count_holder(table, slot, 0);
    if (!ogf_reserve(&tag->members, &tag->capacity, ogf_at_most(tag->holders, most), sizeof *tag->members))
      return false;
  }
  return true;
}

void ogf_write_item_tags(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  ogf_write_ids(writer, &store->item_tags.ids);
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++)
    write_taggings(writer, store->items[slot].tags, true);
}

/* Seats every item at its place, which no other may claim. An empty seat holds 0, so slot 0 comes last. */
static void seat_items(ogf_reader *reader, ogf_store *store) {
  for (uint32_t slot = store->item_ids.count; slot-- > 0;) {
    const ogf_item *item = &store->items[slot];
    for (uint32_t k = 0; k < item->tags.count; k++) {
      ogf_tag *tag = &store->item_tags.tags[item->tags.at[k].tag];
      uint32_t place = item->tags.at[k].place;
      if (!ogf_require(reader, place < tag->holders && tag->members[place] == 0)) return;
      tag->members[place] = slot;
      tag->count++;
      tag->pairs += item->users;
    }
  }
}

bool ogf_read_item_tags(ogf_reader *reader, ogf_recommender *model) {
  ogf_store *store = &model->store;
  ogf_tag_table *table = &store->item_tags;
  if (!ogf_read_ids(reader, &table->ids) || !ogf_size_tag_table(table) || !ogf_size_model(model))
    return false;
  for (uint32_t slot = 0; slot < store->item_ids.count && !reader->failed; slot++)
    if (!read_taggings(reader, table, store->items[slot].is_set ? OGF_MAX_TAGS : 0, true,
                       &store->items[slot].tags))
      return false;
  if (!reserve_members(reader, table, OGF_MAX_IDS)) return false;
  seat_items(reader, store);
  for (uint32_t slot = 0; slot < table->ids.count && !reader->failed; slot++)
    if (!ogf_reserve_tag_bits(store, &table->tags[slot])) return false;
  return true;
}

void ogf_write_user_tags(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  ogf_write_ids(writer, &store->user_tags.ids);
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++)
    write_taggings(writer, store->users[slot].tags, false);
  for (uint32_t slot = 0; slot < store->user_tags.ids.count; slot++) {
    const ogf_tag *tag = &store->user_tags.tags[slot];
    if (tag->holders) ogf_write_average(writer, &tag->telling);
    ogf_write_varint(writer, tag->count);
    for (uint32_t place = 0; place < tag->count; place++) ogf_write_varint(writer, tag->members[place]);
  }
}

/* Of a cohort longer than this build keeps, the newest stay. */
static void read_cohort(ogf_reader *reader, ogf_store *store, uint32_t slot) {
  ogf_tag *tag = &store->user_tags.tags[slot];
  if (tag->holders) ogf_read_average(reader, &tag->telling);
  for (uint32_t left = ogf_read_below(reader, (uint64_t)tag->holders + 1); left; left--) {
    uint32_t user = ogf_read_slot(reader, &store->user_ids);
    for (uint32_t place = 0; place < tag->count; place++) ogf_require(reader, tag->members[place] != user);
    if (!ogf_require(reader, ogf_find_tagging(store->users[user].tags, slot))) return;
    if (left <= OGF_COHORT_SIZE) tag->members[tag->count++] = user;
  }
}

bool ogf_read_user_tags(ogf_reader *reader, ogf_recommender *model) {
  ogf_store *store = &model->store;
  ogf_tag_table *table = &store->user_tags;
  if (!ogf_read_ids(reader, &table->ids) || !ogf_size_tag_table(table)) return false;
  for (uint32_t slot = 0; slot < store->user_ids.count && !reader->failed; slot++) {
    ogf_user *user = &store->users[slot];
    bool is_held = store->user_ids.slots[slot].bytes;
    if (!read_taggings(reader, table, is_held ? OGF_MAX_TAGS : 0, false, &user->tags)) return false;
    ogf_require(reader, !is_held || user->items.count || user->tags.count);
  }
  if (!reserve_members(reader, table, OGF_COHORT_SIZE)) return false;
  for (uint32_t slot = 0; slot < table->ids.count && !reader->failed; slot++)
    read_cohort(reader, store, slot);
  return true;
}
