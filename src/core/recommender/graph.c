#include "graph.h"

#include "../base/memory.h"
#include "select.h"

void ogf_ratings_init(ogf_ratings_graph *graph) {
  *graph = (ogf_ratings_graph){0};
  ogf_ids_init(&graph->user_ids);
  ogf_ids_init(&graph->item_ids);
  ogf_calibrate(graph);
}

void ogf_ratings_release(ogf_ratings_graph *graph) {
  for (size_t user = 0; user < graph->user_capacity; user++) ogf_links_release(&graph->users[user].items);
  for (size_t item = 0; item < graph->item_capacity; item++) ogf_links_release(&graph->items[item].raters);
  ogf_ids_release(&graph->user_ids);
  ogf_ids_release(&graph->item_ids);
  free(graph->users);
  free(graph->activity);
  free(graph->items);
  free(graph->by_popularity);
}

ogf_status ogf_add_user_slot(ogf_ratings_graph *graph) {
  size_t needed = (size_t)graph->user_ids.count + 1;
  if (!ogf_reserve(&graph->users, &graph->user_capacity, needed, sizeof *graph->users) ||
      !ogf_reserve(&graph->activity, &graph->activity_capacity, needed, sizeof *graph->activity))
    return OGF_OUT_OF_MEMORY;
  return ogf_ids_add_free_slot(&graph->user_ids);
}

static void place(ogf_ratings_graph *graph, uint32_t item, uint32_t rank) {
  graph->by_popularity[rank] = item;
  graph->items[item].rank = rank;
}

ogf_status ogf_add_item_slot(ogf_ratings_graph *graph) {
  uint32_t slot = graph->item_ids.count;
  if (!ogf_reserve(&graph->items, &graph->item_capacity, (size_t)slot + 1, sizeof *graph->items) ||
      !ogf_reserve(&graph->by_popularity, &graph->popularity_capacity, (size_t)slot + 1, sizeof(uint32_t)))
    return OGF_OUT_OF_MEMORY;
  place(graph, slot, slot);
  return ogf_ids_add_free_slot(&graph->item_ids);
}

static ogf_status intern(ogf_ratings_graph *graph, ogf_ids *ids, ogf_status (*add_slot)(ogf_ratings_graph *),
                         ogf_id id, uint32_t *slot) {
  *slot = ogf_ids_find(ids, id);
  if (*slot != OGF_NO_SLOT) return OGF_OK;
  ogf_status status = ids->first_free == OGF_NO_SLOT ? add_slot(graph) : OGF_OK;
  uint32_t taken = ids->first_free;
  if (!status) status = ogf_ids_add(ids, id);
  if (!status) *slot = taken;
  return status;
}

ogf_status ogf_intern_user(ogf_ratings_graph *graph, ogf_id id, uint32_t *slot) {
  return intern(graph, &graph->user_ids, ogf_add_user_slot, id, slot);
}

ogf_status ogf_intern_item(ogf_ratings_graph *graph, ogf_id id, uint32_t *slot) {
  return intern(graph, &graph->item_ids, ogf_add_item_slot, id, slot);
}

/* Moves an item to the front (step −1) or back (step 1) of the items with as many raters, so that the order
 * holds once its count changes by one. Galloping finds the end of a short run at once. */
static void move_to_edge(ogf_ratings_graph *graph, uint32_t item, int64_t step) {
  uint32_t raters = graph->items[item].raters.count, rank = graph->items[item].rank;
  int64_t edge = rank;
  for (bool widening = true; step != 0; step = widening ? step * 2 : step / 2) {
    int64_t probe = edge + step;
    if (probe >= 0 && probe < graph->item_ids.count &&
        graph->items[graph->by_popularity[probe]].raters.count == raters)
      edge = probe;
    else
      widening = false;
  }
  place(graph, graph->by_popularity[edge], rank);
  place(graph, item, (uint32_t)edge);
}

static void note_activity(ogf_ratings_graph *graph, uint32_t user) {
  graph->activity[user] = (uint16_t)ogf_at_most(graph->users[user].items.count, UINT16_MAX);
}

void ogf_set_rating(ogf_ratings_graph *graph, uint32_t user, ogf_link rating) {
  ogf_links *items = &graph->users[user].items, *raters = &graph->items[rating.node].raters;
  ogf_link *stored = ogf_links_find(items, rating.node);
  if (stored) {
    ogf_tally_change(graph, user, rating, stored->rating);
    stored->rating = ogf_links_find(raters, user)->rating = rating.rating;
    return;
  }
  ogf_tally(graph, user, rating, 1);
  move_to_edge(graph, rating.node, -1);
  ogf_links_insert(items, rating);
  note_activity(graph, user);
  ogf_links_insert(raters, (ogf_link){user, rating.rating});
}

void ogf_remove_user(ogf_ratings_graph *graph, uint32_t user) {
  ogf_links *items = &graph->users[user].items;
  for (; items->count; items->count--) {
    ogf_link rating = items->at[items->count - 1];
    ogf_item *item = &graph->items[rating.node];
    ogf_tally(graph, user, rating, -1);
    move_to_edge(graph, rating.node, 1);
    ogf_links_remove(&item->raters, user);
    if (item->raters.count) continue;
    ogf_links_release(&item->raters);
    *item = (ogf_item){.rank = item->rank};
    ogf_ids_remove(&graph->item_ids, rating.node);
  }
  ogf_links_release(items);
  graph->users[user] = (ogf_user){0};
  note_activity(graph, user);
  ogf_ids_remove(&graph->user_ids, user);
}

bool ogf_size_columns(ogf_ratings_graph *graph) {
  ogf_item *items = graph->items;
  for (uint32_t user = 0; user < graph->user_ids.count; user++) {
    ogf_links row = graph->users[user].items;
    for (uint32_t k = 0; k < row.count; k++) items[row.at[k].node].raters.count++;
  }
  for (uint32_t item = 0; item < graph->item_ids.count; item++) {
    ogf_links *raters = &graph->items[item].raters;
    uint32_t needed = raters->count;
    raters->count = 0;
    /* A little to spare, in varied amounts, or the next write would have to move every long list it touches.
     */
    if (!ogf_links_resize(raters, needed + needed / 256 * (1 + item % 16))) return false;
  }
  return true;
}

void ogf_fill_columns(ogf_ratings_graph *graph) {
  for (uint32_t user = 0; user < graph->user_ids.count; user++) {
    ogf_links items = graph->users[user].items;
    note_activity(graph, user);
    for (uint32_t k = 0; k < items.count; k++) {
      ogf_links *raters = &graph->items[items.at[k].node].raters;
      raters->at[raters->count++] = (ogf_link){user, items.at[k].rating};
    }
  }
}

void ogf_sort_by_popularity(ogf_ratings_graph *graph, uint64_t *keys) {
  uint32_t count = graph->item_ids.count;
  for (uint32_t item = 0; item < count; item++)
    keys[item] = (uint64_t)graph->items[item].raters.count << 32 | ~item;
  ogf_sort_keys(keys, count);
  for (uint32_t rank = 0; rank < count; rank++) place(graph, ogf_key_index(keys[rank]), rank);
}
