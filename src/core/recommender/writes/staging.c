#include "staging.h"

#include "../../base/random.h"
#include "../stored/keys.h"

void ogf_staging_init(ogf_staging *staging) {
  *staging = (ogf_staging){0};
  ogf_ids_init(&staging->user_ids);
  ogf_ids_init(&staging->item_ids);
}

void ogf_staging_release(ogf_staging *staging) {
  for (size_t user = 0; user < staging->user_capacity; user++) ogf_links_release(&staging->users[user].items);
  free(staging->users);
  ogf_ids_release(&staging->user_ids);
  ogf_ids_release(&staging->item_ids);
  ogf_staging_init(staging);
}

/* Chronological events are stored in the order given. Otherwise each user is one visit. */
static int64_t serial_number(const ogf_staging *staging, const ogf_recommender *model, uint32_t user,
                             ogf_id id) {
  if (staging->keeps_users_order) return OGF_UNTIMED + user;
  if (model->store.options.chronological) return OGF_UNTIMED + (int64_t)staging->events;
  return OGF_UNTIMED + (uint32_t)ogf_mix((uint64_t)model->store.options.seed << 32 | ogf_id_hash(id));
}

/* Faster than a list grows later: the fit gives the slack back when it ends. */
static bool make_room(ogf_user *user) {
  return user->items.count < user->items.capacity || ogf_reserve_user(user, user->items.count / 4 + 1);
}

ogf_status ogf_stage(ogf_staging *staging, const ogf_recommender *model, ogf_id user_id, ogf_id item_id,
                     int64_t time, float value) {
  uint32_t slot, item;
  ogf_status status = ogf_ids_intern(&staging->user_ids, user_id, &slot);
  if (!status) status = ogf_ids_intern(&staging->item_ids, item_id, &item);
  if (status) return status;
  if (!ogf_reserve(&staging->users, &staging->user_capacity, staging->user_ids.count,
                   sizeof *staging->users) ||
      !make_room(&staging->users[slot]))
    return OGF_OUT_OF_MEMORY;
  ogf_user *user = &staging->users[slot];
  ogf_stamps(user)[user->items.count] =
      ogf_stamp_of(time == OGF_NOW ? serial_number(staging, model, slot, user_id) : time, 0);
  ogf_put_link(user->items, user->items.count++, (ogf_link){item, value});
  staging->untimed += time == OGF_NOW;
  staging->in_seconds += ogf_looks_like_seconds(time);
  staging->events++;
  return OGF_OK;
}

/* Gives the staged ids slots in the model, and leaves in each key the id's hash above its new slot. With
 * times, the order of the rows must not matter, so slots go by hash. Without, they go by first sight. */
static ogf_status adopt_ids(const ogf_ids *staged, ogf_ids *ids, bool is_by_hash, uint64_t **keys) {
  uint64_t *order = ogf_allocate(staged->count, sizeof *order);
  *keys = ogf_allocate(staged->count, sizeof **keys);
  ogf_status status = order && *keys ? OGF_OK : OGF_OUT_OF_MEMORY;
  for (uint32_t old = 0; old < staged->count && !status; old++)
    order[old] = (*keys)[old] = (uint64_t)ogf_id_hash(ogf_ids_get(staged, old)) << 32 | old;
  if (!status && is_by_hash) ogf_sort_keys(order, staged->count);
  for (uint32_t k = 0; k < staged->count && !status; k++) {
    uint32_t old = (uint32_t)order[k], slot;
    status = ogf_ids_intern(ids, ogf_ids_get(staged, old), &slot);
    (*keys)[old] = (*keys)[old] >> 32 << 32 | slot;
  }
  free(order);
  return status;
}

/* Sorts a user's events into visits, merges the duplicates within each, and counts each item's raters. */
static void arrange(ogf_recommender *model, ogf_user *user, uint32_t hash, const uint64_t *item_keys,
                    ogf_event *events) {
  uint32_t count = user->items.count, kept = 0;
  for (uint32_t k = 0; k < count; k++) {
    uint64_t key = item_keys[user->items.at[k].node];
    events[k] = (ogf_event){.time = ogf_time_at(user, k),
                            .order = ogf_order_in_visit(hash, (uint32_t)(key >> 32)),
                            .index = k,
                            .link = {(uint32_t)key, ogf_values(user->items)[k]}};
  }
  ogf_sort_events(events, count);
  for (uint32_t first = 0, length; first < count; first += length) {
    length = ogf_visit_length(events + first, count - first);
    uint32_t distinct = ogf_merge_duplicates(model, events + first, length);
    memmove(events + kept, events + first, distinct * sizeof *events);
    kept += distinct;
  }
  uint8_t *marks = model->scratch.marks;
  for (uint32_t k = 0; k < kept; k++) {
    uint32_t item = events[k].link.node;
    ogf_put_link(user->items, k, events[k].link);
    ogf_stamps(user)[k] = ogf_stamp_of(events[k].time, marks[item]);
    model->scratch.arrivals[item] += !marks[item];
    marks[item] = 1;
  }
  for (uint32_t k = 0; k < kept; k++) marks[events[k].link.node] = 0;
  user->items.count = kept;
}

ogf_status ogf_hand_over(ogf_staging *staging, ogf_recommender *model, ogf_backlog **backlogs,
                         ogf_event **room, uint32_t *longest) {
  ogf_store *store = &model->store;
  bool has_times = staging->untimed < staging->events;
  uint64_t *user_keys = NULL, *item_keys = NULL;
  for (uint32_t user = 0; user < staging->user_ids.count; user++)
    if (staging->users[user].items.count > *longest) *longest = staging->users[user].items.count;
  ogf_status status = adopt_ids(&staging->user_ids, &store->user_ids, has_times, &user_keys);
  if (!status) status = adopt_ids(&staging->item_ids, &store->item_ids, has_times, &item_keys);
  *backlogs = ogf_allocate(store->user_ids.count, sizeof **backlogs);
  *room = ogf_allocate(*longest, sizeof **room);
  if (!status && !(*backlogs && *room && ogf_size_model(model))) status = OGF_OUT_OF_MEMORY;

  for (uint32_t old = 0; old < staging->user_ids.count && !status; old++) {
    ogf_user *staged = &staging->users[old], *user = &store->users[(uint32_t)user_keys[old]];
    arrange(model, staged, (uint32_t)(user_keys[old] >> 32), item_keys, *room);
    (*backlogs)[user - store->users].end = staged->items.count;
    user->items = staged->items;
    user->items.count = 0;
    *staged = (ogf_user){0};
  }
  free(user_keys);
  free(item_keys);
  ogf_staging_release(staging);
  for (uint32_t item = 0; item < store->item_ids.count && !status; item++)
    if (model->scratch.arrivals[item] &&
        !ogf_reserve_raters(store, item, model->scratch.arrivals[item], store->feedback))
      status = OGF_OUT_OF_MEMORY;
  return status;
}
