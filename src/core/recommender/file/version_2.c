/* The sections that version 2 laid out differently. It held all of an item's raters, in a section of their
 * own, and counted repeats by item. */
#include "packed.h"
#include "sections.h"

/* Its present may have been a few wrong clocks', so the earliest of the last few times is taken. */
bool ogf_read_timeline_2(ogf_reader *reader, ogf_recommender *model) {
  enum { RECENT_TIMES = 8 };
  ogf_timeline *timeline = &model->store.timeline;
  double times[RECENT_TIMES + 3], earliest = OGF_MAX_TIME;
  ogf_read_f64s(reader, times, RECENT_TIMES + 3);
  for (int k = 0; k < RECENT_TIMES; k++) {
    times[k] = ogf_clamp(times[k], (double)OGF_UNTIMED, OGF_MAX_TIME);
    if (times[k] < earliest) earliest = times[k];
  }
  ogf_set_present(timeline, earliest);
  for (int k = 0; k < RECENT_TIMES; k++) timeline->recent[k % OGF_RECENT_TIMES] = times[k];
  timeline->visits =
      ogf_is_timed((int64_t)times[0]) ? floor(ogf_clamp(model->store.totals.count, 1, OGF_LARGEST_COUNT)) : 0;
  for (int is_timed = 0; is_timed < 2; is_timed++) ogf_read_average(reader, &timeline->log_gaps[is_timed]);
  return true;
}

/* A value is its bits' difference from the one before, with the bytes reversed. An item's `returners` holds
 * its count of repeats for now, and a strength well over 1 shows whose they were. */
static bool read_pairs(ogf_reader *reader, ogf_store *store, ogf_user *user) {
  uint32_t count = ogf_read_below(reader, (uint64_t)store->item_ids.held + 1), bits = 0x3F800000;
  int64_t time = OGF_UNTIMED;
  bool is_implicit = store->feedback == OGF_FEEDBACK_IMPLICIT;
  double low = is_implicit ? 0 : store->totals.low,
         high = is_implicit ? OGF_LARGEST_STRENGTH : store->totals.high;
  if (!ogf_reader_has(reader, count, 3)) return true;
  if (!ogf_links_resize(&user->items, count, OGF_STAMPS)) return false;
  for (uint32_t k = 0; k < count; k++) {
    ogf_link link = {.node = ogf_read_slot(reader, &store->item_ids)};
    bits ^= __builtin_bswap32(ogf_read_below(reader, (uint64_t)1 << 32));
    memcpy(&link.value, &bits, sizeof bits);
    uint64_t step = ogf_read_varint(reader);
    if (ogf_require(reader, step < (uint64_t)1 << 50)) time += ogf_step_of_code(step);
    if (!ogf_require(reader, ogf_is_stored_time(time) && link.value >= low && link.value <= high)) break;
    ogf_item *item = &store->items[link.node];
    double repeats = is_implicit && item->returners ? ogf_clamp(link.value - 0.1, 0, OGF_MOST_REPEATS) : 0;
    ogf_links_insert(&user->items, k, link);
    ogf_stamps(user)[k] = ogf_stamp_of(time, (uint32_t)repeats);
    ogf_refresh_gap(user, k);
    item->users++;
  }
  return true;
}

bool ogf_read_users_2(ogf_reader *reader, ogf_recommender *model) {
  ogf_store *store = &model->store;
  if (!ogf_read_ids(reader, &store->user_ids) || !ogf_size_model(model)) return false;
  uint16_t *is_read = model->scratch.to_users.places;
  for (uint32_t left = store->user_ids.held; left; left--) {
    uint32_t slot = ogf_read_slot(reader, &store->user_ids);
    if (!ogf_require(reader, !is_read[slot])) break;
    is_read[slot] = 1;
    ogf_user *user = &store->users[slot];
    ogf_read_user_sums(reader, user);
    user->last_active = ogf_read_count(reader);
    if (!read_pairs(reader, store, user)) return false;
    ogf_refresh_activity(store, slot);
    ogf_note_active(store, slot, true);
  }
  memset(is_read, 0, store->user_ids.count * sizeof *is_read);
  return true;
}

/* Each rater is marked, and unmarked when the file names them. So a user who is there twice fails too. */
static void reorder_raters(ogf_reader *reader, ogf_recommender *model, ogf_links raters) {
  uint16_t *is_waiting = model->scratch.to_users.places;
  ogf_f32x4 *ratings = model->scratch.user_sums;
  for (uint32_t k = 0; k < raters.count; k++) {
    is_waiting[raters.at[k].node] = 1;
    ratings[raters.at[k].node][0] = ogf_link_at(raters, k).value;
  }
  for (uint32_t k = 0; k < raters.count; k++) {
    uint32_t user = ogf_read_below(reader, model->store.user_ids.count);
    if (!ogf_require(reader, is_waiting[user])) return;
    ogf_put_link(raters, k, (ogf_link){user, ratings[user][0]});
    is_waiting[user] = 0;
    ratings[user][0] = 0;
  }
}

bool ogf_read_raters_2(ogf_reader *reader, ogf_recommender *model) {
  ogf_store *store = &model->store;
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    store->items[slot].returners = 0;
    if (!ogf_links_resize(&store->items[slot].raters, store->items[slot].users,
                          ogf_last_rater_column(store->feedback)))
      return false;
  }
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++) {
    const ogf_user *user = &store->users[slot];
    for (uint32_t k = 0; k < user->items.count; k++) {
      ogf_item *item = &store->items[user->items.at[k].node];
      ogf_put_link(item->raters, item->raters.count++, (ogf_link){slot, ogf_values(user->items)[k]});
      item->returners += ogf_pair_at(user, k).repeats > 0;
    }
  }
  for (uint32_t slot = 0; slot < store->item_ids.count && !reader->failed; slot++) {
    reorder_raters(reader, model, store->items[slot].raters);
    if (!ogf_keep_newest_raters(store, &store->items[slot])) return false;
  }
  return true;
}
