#include "scratch.h"

typedef struct {
  void *address; /* of the pointer */
  size_t length, element_size;
  bool lingers;
} array;

enum { ARRAYS = 21 + OGF_VOTE_KINDS };

static void list_arrays(ogf_scratch *scratch, size_t users, size_t items, size_t tags, array arrays[ARRAYS]) {
  size_t nodes = users > items ? users : items, most = OGF_MOST_PLACES + OGF_SPARE_PLACES;
  size_t item_places = items < most ? items : most;
  const array named[ARRAYS - OGF_VOTE_KINDS] = {
      {&scratch->to_users.nodes, users, sizeof(uint32_t), true},
      {&scratch->to_users.places, users, sizeof(uint16_t), false},
      {&scratch->to_items.nodes, item_places, sizeof(uint32_t), true},
      {&scratch->to_items.places, items, sizeof(uint16_t), false},
      {&scratch->user_sums, users, sizeof(ogf_f32x4), false},
      {&scratch->user_loads, users, sizeof(ogf_f32x4), false},
      {&scratch->audiences, item_places, sizeof(ogf_audience), false},
      {&scratch->tag_lanes, tags, sizeof(ogf_f32x4), false},
      {&scratch->tag_sums, tags, sizeof(ogf_f32x4), false},
      {&scratch->scores, items, sizeof(float), false},
      {&scratch->marks, items, sizeof(uint8_t), false},
      {&scratch->history_places, items, sizeof(uint16_t), false},
      {&scratch->given, items, sizeof(ogf_event), false},
      {&scratch->draws, items, sizeof(uint64_t), false},
      {&scratch->keys, nodes ? nodes + OGF_HISTORY_LIMIT : 0, sizeof(uint64_t), true},
      {&scratch->merits, (users > item_places ? users : item_places) / 4, sizeof(ogf_f32x4), false},
      {&scratch->arrivals, nodes, sizeof(uint32_t), false},
      {&scratch->positions, items, sizeof(uint32_t), true},
      {&scratch->event_places, items, sizeof(uint32_t), true},
      {&scratch->pool, items, sizeof(uint32_t), true},
      {&scratch->tag_marks, tags, sizeof(uint8_t), false},
  };
  memcpy(arrays, named, sizeof named);
  for (int kind = 0; kind < OGF_VOTE_KINDS; kind++)
    arrays[ARRAYS - 1 - kind] = (array){&scratch->votes[kind], item_places, sizeof(ogf_f32x4), false};
}

static void *contents(const array *array) {
  void *pointer;
  memcpy(&pointer, array->address, sizeof pointer);
  return pointer;
}

void ogf_wipe_scratch(ogf_scratch *scratch) {
  array arrays[ARRAYS];
  list_arrays(scratch, scratch->users, scratch->items, scratch->tags, arrays);
  for (const array *next = arrays; next < arrays + ARRAYS; next++)
    if (next->lingers) ogf_wipe(contents(next), next->length * next->element_size);
}

void ogf_release_scratch(ogf_scratch *scratch) {
  array arrays[ARRAYS];
  ogf_wipe_scratch(scratch);
  list_arrays(scratch, 0, 0, 0, arrays);
  for (const array *next = arrays; next < arrays + ARRAYS; next++) free(contents(next));
}

bool ogf_size_scratch(ogf_scratch *scratch, const ogf_store *store) {
  size_t users = store->user_capacity + OGF_SPARE_PLACES, items = store->item_capacity + OGF_SPARE_PLACES;
  size_t tags = store->item_tags.capacity;
  if (users <= scratch->users && items <= scratch->items && tags <= scratch->tags) return true;
  array old[ARRAYS], grown[ARRAYS];
  ogf_wipe_scratch(scratch);
  list_arrays(scratch, scratch->users, scratch->items, scratch->tags, old);
  list_arrays(scratch, users, items, tags, grown);
  for (int k = 0; k < ARRAYS; k++) {
    if (grown[k].length == old[k].length) continue;
    void *room = ogf_allocate(grown[k].length, grown[k].element_size);
    if (!room) return false;
    free(contents(&old[k]));
    memcpy(grown[k].address, &room, sizeof room);
  }
  scratch->users = users;
  scratch->items = items;
  scratch->tags = tags;
  return true;
}
