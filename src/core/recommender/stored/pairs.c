/* Adding, changing and removing one user–item pair, in both lists and in everything counted from them. */
#include "../../base/elementary.h"
#include "keys.h"
#include "statistics.h"

/* Moves an item to the front (step −1) or back (step 1) of the items with as many users, so that the order
 * holds once its count changes by one. Galloping finds the end of a short run at once. */
static void move_to_edge(ogf_store *store, uint32_t item, int64_t step) {
  uint32_t users = store->items[item].users, rank = store->items[item].rank;
  int64_t edge = rank;
  for (bool widening = true; step != 0; step = widening ? step * 2 : step / 2) {
    int64_t probe = edge + step;
    if (probe >= 0 && probe < store->item_ids.count &&
        store->items[store->by_popularity[probe]].users == users)
      edge = probe;
    else
      widening = false;
  }
  uint32_t displaced = store->by_popularity[edge];
  store->by_popularity[store->items[displaced].rank = rank] = displaced;
  store->by_popularity[store->items[item].rank = (uint32_t)edge] = item;
}

/* ---- A user's list ---- */

void ogf_refresh_gap(ogf_user *user, uint32_t position) {
  if (position >= user->items.count) return;
  int64_t before = position ? ogf_time_at(user, position - 1) : OGF_UNTIMED;
  user->items.at[position].gap = ogf_gap_class(ogf_time_at(user, position) - before);
}

/* By time, but never before an event that has none. */
static void insert_link(ogf_user *user, uint32_t item, ogf_pair pair) {
  uint32_t place = user->items.count;
  while (place > 0 && ogf_is_timed(pair.time) && ogf_time_at(user, place - 1) > pair.time) place--;
  ogf_links_insert(&user->items, place, (ogf_link){item, pair.value});
  ogf_stamps(user)[place] = ogf_stamp_of(pair.time, pair.repeats);
  ogf_refresh_gap(user, place);
  ogf_refresh_gap(user, place + 1);
}

static void remove_links(ogf_user *user, uint32_t position, uint32_t count) {
  ogf_links_remove(&user->items, position, count);
  ogf_refresh_gap(user, position);
}

/* ---- An item's newest raters ---- */

/* An old event goes to the far end, where it is the first to leave. The oldest leave a stretch at a time. */
static void enter_raters(const ogf_store *store, ogf_links *raters, ogf_link rater, bool is_old) {
  uint32_t most = ogf_most_raters(store);
  if (raters->count >= most) {
    if (is_old) return;
    ogf_links_remove(raters, 0, raters->count - ogf_raters_read(store) + 1);
  }
  ogf_links_insert(raters, is_old ? 0 : raters->count, rater);
}

static void leave_raters(ogf_links *raters, uint32_t user) {
  uint32_t position = ogf_links_find(raters, user);
  if (position != OGF_NOT_FOUND) ogf_links_remove(raters, position, 1);
}

/* ---- Both ---- */

uint32_t ogf_find_pair(const ogf_store *store, uint32_t user, uint32_t slot) {
  const ogf_links *items = &store->users[user].items;
  const ogf_item *item = &store->items[slot];
  bool is_shorter = item->raters.count == item->users && item->users < items->count;
  if (is_shorter && ogf_links_find(&item->raters, user) == OGF_NOT_FOUND) return OGF_NOT_FOUND;
  return ogf_links_find(items, slot);
}

ogf_pair ogf_join_pairs(const ogf_store *store, ogf_pair a, ogf_pair b) {
  ogf_pair earlier = a.time <= b.time ? a : b, later = a.time <= b.time ? b : a;
  later.repeats = ogf_at_most(a.repeats + b.repeats + 1, OGF_MOST_REPEATS);
  if (store->feedback != OGF_FEEDBACK_IMPLICIT) return later;
  double age =
      ogf_is_timed(earlier.time) && ogf_is_timed(later.time) ? (double)(later.time - earlier.time) : 0;
  double left = earlier.value * ogf_rough_exp(-ogf_clamp(age / (OGF_REPEAT_DAYS * OGF_DAY), 0, 40));
  later.value = (float)ogf_clamp(left + later.value, 0, OGF_LARGEST_STRENGTH);
  return later;
}

void ogf_add_pair(ogf_store *store, uint32_t user, uint32_t slot, ogf_pair pair, bool is_old) {
  ogf_item *item = &store->items[slot];
  float rating = ogf_rating_of(store, (ogf_link){slot, pair.value});
  ogf_tally(store, user, slot, rating, 1);
  if (!store->is_unranked) move_to_edge(store, slot, -1);
  insert_link(&store->users[user], slot, pair);
  enter_raters(store, &item->raters, (ogf_link){user, rating}, is_old);
  item->users++;
  item->returners += pair.repeats > 0;
  ogf_recount_item_tags(store, slot, 1);
  if (item->users == 1) ogf_refresh_listing(store, slot);
}

void ogf_change_pair(ogf_store *store, uint32_t slot, uint32_t position, ogf_pair pair, bool is_old) {
  ogf_user *user = &store->users[slot];
  ogf_pair held = ogf_pair_at(user, position);
  ogf_link link = {user->items.at[position].node, pair.value};
  ogf_item *item = &store->items[link.node];
  if (store->feedback == OGF_FEEDBACK_EXPLICIT && pair.value != held.value) {
    uint32_t place = ogf_links_find(&item->raters, slot);
    if (place != OGF_NOT_FOUND) ogf_values(item->raters)[place] = pair.value;
    ogf_tally_change(store, slot, link.node, held.value, pair.value);
  }
  ogf_values(user->items)[position] = pair.value;
  if (pair.time == held.time) return;
  item->returners += pair.repeats > 0 && held.repeats == 0;
  remove_links(user, position, 1);
  insert_link(user, link.node, pair);
  if (is_old) return;
  leave_raters(&item->raters, slot);
  enter_raters(store, &item->raters, (ogf_link){slot, ogf_rating_of(store, link)}, false);
}

void ogf_remove_pairs(ogf_store *store, uint32_t slot, uint32_t position, uint32_t count, bool tidies_items) {
  ogf_user *user = &store->users[slot];
  for (uint32_t k = position; k < position + count; k++) {
    ogf_link link = ogf_link_at(user->items, k);
    ogf_item *item = &store->items[link.node];
    ogf_tally(store, slot, link.node, ogf_rating_of(store, link), -1);
    move_to_edge(store, link.node, 1);
    user->items.count--;
    leave_raters(&item->raters, slot);
    item->users--;
    item->returners -= ogf_pair_at(user, k).repeats > 0;
    ogf_recount_item_tags(store, link.node, -1);
    if (tidies_items) ogf_tidy_item(store, link.node);
  }
  /* The sums needed the count to fall pair by pair, but the list closes up once. */
  user->items.count += count;
  remove_links(user, position, count);
  ogf_refresh_activity(store, slot);
}
