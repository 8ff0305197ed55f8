#include "store.h"

#include <math.h>

#include "keys.h"
#include "statistics.h"

void ogf_store_init(ogf_store *store, const ogf_recommender_options *options) {
  store->options = *options;
  store->least_active = store->most_active = OGF_NO_SLOT;
  ogf_ids_init(&store->user_ids);
  ogf_ids_init(&store->item_ids);
  ogf_ids_init(&store->user_tags.ids);
  ogf_ids_init(&store->item_tags.ids);
  ogf_ids_init(&store->showings.viewer_ids);
  ogf_ids_init(&store->showings.shelf_ids);
  ogf_set_present(&store->timeline, OGF_UNTIMED);
  ogf_calibrate(store);
}

void ogf_replace_data(ogf_store *store, ogf_item *item, char *data, uint32_t length) {
  store->data_bytes += (double)length - item->data_length;
  ogf_discard(item->data, item->data_length, 1);
  item->data = data;
  item->data_length = (uint16_t)length;
}

void ogf_store_release(ogf_store *store) {
  for (size_t user = 0; user < store->user_capacity; user++) {
    ogf_links_release(&store->users[user].items);
    ogf_release_taggings(&store->users[user].tags);
  }
  for (size_t item = 0; item < store->item_capacity; item++) {
    ogf_links_release(&store->items[item].raters);
    ogf_release_taggings(&store->items[item].tags);
    ogf_replace_data(store, &store->items[item], NULL, 0);
  }
  ogf_ids_release(&store->user_ids);
  ogf_ids_release(&store->item_ids);
  ogf_release_tag_table(&store->user_tags);
  ogf_release_tag_table(&store->item_tags);
  free(store->users);
  free(store->activity);
  free(store->items);
  free(store->by_popularity);
  free(store->listed.words);
  ogf_ids_release(&store->showings.viewer_ids);
  ogf_ids_release(&store->showings.shelf_ids);
  ogf_discard(store->showings.viewers, store->showings.viewer_capacity, sizeof(ogf_viewer));
  free(store->showings.exposures);
  free(store->showings.shelves);
}

static void give_rank(ogf_store *store, uint32_t item, uint32_t rank) {
  store->by_popularity[rank] = item;
  store->items[item].rank = rank;
}

/* Each array grows from a copy of the capacity, which is recorded once all of that length have grown. */
bool ogf_size_store(ogf_store *store) {
  size_t users = store->user_ids.count, items = store->item_ids.count, ranked = store->item_capacity;
  if (!ogf_reserve(&store->activity, &(size_t){store->user_capacity}, users, sizeof *store->activity) ||
      !ogf_reserve(&store->users, &store->user_capacity, users, sizeof *store->users) ||
      !ogf_bits_reserve(&store->listed, items) ||
      !ogf_reserve(&store->by_popularity, &(size_t){ranked}, items, sizeof *store->by_popularity) ||
      !ogf_reserve(&store->items, &store->item_capacity, items, sizeof *store->items))
    return false;
  for (; ranked < store->item_capacity; ranked++) give_rank(store, (uint32_t)ranked, (uint32_t)ranked);
  ogf_showings *shown = &store->showings;
  return shown->viewer_ids.count == 0 ||
         (ogf_reserve(&shown->viewers, &shown->viewer_capacity, shown->viewer_ids.count,
                      sizeof *shown->viewers) &&
          ogf_reserve(&shown->shelves, &shown->shelf_capacity, shown->shelf_ids.count + 1,
                      sizeof *shown->shelves) &&
          ogf_reserve(&shown->exposures, &shown->item_capacity, items, sizeof *shown->exposures));
}

bool ogf_reserve_raters(ogf_store *store, uint32_t item, uint32_t extra, ogf_feedback feedback) {
  ogf_links *raters = &store->items[item].raters;
  uint64_t wanted = ogf_links_capacity_for(raters, extra), most = ogf_most_raters(store);
  return ogf_links_resize(raters, wanted < most ? wanted : most, ogf_last_rater_column(feedback));
}

bool ogf_reserve_user(ogf_user *user, uint32_t extra) {
  return ogf_links_resize(&user->items, ogf_links_capacity_for(&user->items, extra), OGF_STAMPS);
}

static void leave_order(ogf_store *store, const ogf_user *user) {
  *(user->older == OGF_NO_SLOT ? &store->least_active : &store->users[user->older].newer) = user->newer;
  *(user->newer == OGF_NO_SLOT ? &store->most_active : &store->users[user->newer].older) = user->older;
}

void ogf_note_active(ogf_store *store, uint32_t slot, bool is_new) {
  ogf_user *user = &store->users[slot];
  if (!is_new) leave_order(store, user);
  user->older = store->most_active;
  user->newer = OGF_NO_SLOT;
  *(user->older == OGF_NO_SLOT ? &store->least_active : &store->users[user->older].newer) = slot;
  store->most_active = slot;
}

void ogf_refresh_activity(ogf_store *store, uint32_t slot) {
  store->activity[slot] = (uint16_t)ogf_at_most(store->users[slot].items.count, UINT16_MAX);
}

void ogf_refresh_listing(ogf_store *store, uint32_t slot) {
  const ogf_item *item = &store->items[slot];
  bool is_listed = !item->is_unavailable && ogf_is_item_held(item);
  if (is_listed == ogf_bits_has(&store->listed, slot)) return;
  ogf_bits_set(&store->listed, slot, is_listed);
  for (ogf_trend_kind kind = 0; kind < OGF_TRENDS; kind++) {
    if (is_listed)
      ogf_enter_leaders(&store->trends[kind], kind, slot, &item->trends[kind]);
    else
      ogf_leave_leaders(&store->trends[kind], slot);
  }
}

void ogf_tidy_user(ogf_store *store, uint32_t slot) {
  ogf_user *user = &store->users[slot];
  if (user->items.count) {
    ogf_links_shrink(&user->items);
    return;
  }
  ogf_links_release(&user->items);
  *user = (ogf_user){.older = user->older, .newer = user->newer, .tags = user->tags};
  if (user->tags.count) return;
  leave_order(store, user);
  *user = (ogf_user){0};
  ogf_ids_remove(&store->user_ids, slot);
}

void ogf_tidy_item(ogf_store *store, uint32_t slot) {
  ogf_item *item = &store->items[slot];
  if (store->is_filling) return;
  if (item->users) {
    ogf_links_shrink(&item->raters);
    return;
  }
  ogf_links_release(&item->raters);
  item->sum = item->squares = item->rater_bias = item->seniority = 0;
  item->hours = (ogf_f32x4){0};
  if (ogf_is_item_held(item)) return;
  ogf_retag_item(store, slot, (ogf_taggings){0});
  ogf_replace_data(store, item, NULL, 0);
  *item = (ogf_item){.rank = item->rank};
  if (slot < store->showings.item_capacity) store->showings.exposures[slot] = (ogf_exposure){0};
  ogf_refresh_listing(store, slot);
  ogf_ids_remove(&store->item_ids, slot);
}

void ogf_sort_by_popularity(ogf_store *store, uint64_t *keys) {
  uint32_t count = store->item_ids.count;
  for (uint32_t item = 0; item < count; item++) keys[item] = (uint64_t)store->items[item].users << 32 | ~item;
  ogf_sort_keys(keys, count);
  for (uint32_t rank = 0; rank < count; rank++) give_rank(store, ogf_key_index(keys[rank]), rank);
}

double ogf_as_typed(double stored) {
  double power = 1;
  for (int decimals = 0; decimals <= 12; decimals++, power *= 10) {
    double typed = nearbyint(stored * power) / power;
    if (fabs(typed) <= 2 * OGF_MAX_RATING && (float)typed == stored) return typed;
  }
  return stored;
}

void ogf_rating_range(const ogf_store *store, double *low, double *high) {
  bool is_declared = store->options.low < store->options.high;
  bool is_implicit = store->feedback == OGF_FEEDBACK_IMPLICIT;
  *low = is_implicit ? 0 : is_declared ? store->options.low : ogf_as_typed(store->totals.low);
  *high = is_implicit ? 1 : is_declared ? store->options.high : ogf_as_typed(store->totals.high);
}
