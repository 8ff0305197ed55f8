/* The section that holds the users with their pairs, and then each item's newest raters. It is most of a
 * file. */
#include "../stored/keys.h"
#include "packed.h"
#include "sections.h"

/* So many zeros end the section, so that one check a link will do. */
enum { PADDING = OGF_PACKED_REACH };

/* `user` is NULL for an item's list. A writer that only counts has every link packed onto the one before. */
static OGF_HOT_LOOP void write_list(ogf_writer *writer, ogf_links links, const ogf_user *user,
                                    uint32_t nodes) {
  uint8_t spare[PADDING];
  ogf_write_varint(writer, links.count);
  uint8_t *to = ogf_writer_room(writer, PADDING * (uint64_t)links.count);
  uint32_t width = ogf_node_width(nodes);
  uint64_t length = 0;
  if (!links.last_column) {
    for (uint32_t k = 0; to && k < links.count; k++) to = ogf_put_number(to, links.at[k].node, width);
    length = (uint64_t)width * links.count;
  }
  int64_t time = OGF_UNTIMED;
  for (uint32_t k = 0; links.last_column && k < links.count; k++) {
    ogf_stamp stamp = user ? ogf_stamps(user)[k] : ogf_stamp_of(time, 0);
    uint8_t *start = to ? to + length : spare;
    ogf_packed link = {links.at[k].node, ogf_repeats_of(stamp), ogf_values(links)[k],
                       ogf_time_of(stamp) - time};
    length += (uint32_t)(ogf_pack(start, width, link) - start);
    time = ogf_time_of(stamp);
  }
  writer->length += length;
}

enum { BATCH = 32 };

/* Their starts: the processor sees the rest of a long list coming. */
static void fetch_lists(const ogf_user *users, uint32_t count) {
  for (const ogf_user *user = users; user < users + count; user++) {
    if (user->items.count == 0) continue;
    ogf_fetch_pair(user, 0);
    ogf_touch_one(ogf_stamps(user) + user->items.count - 1, 1);
  }
}

OGF_COMPACT void ogf_write_users(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  bool is_rated = store->feedback == OGF_FEEDBACK_EXPLICIT;
  ogf_write_ids(writer, &store->user_ids);
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++) {
    const ogf_user *user = &store->users[slot];
    if (slot % BATCH == 0) fetch_lists(user, ogf_at_most(store->user_ids.count - slot, BATCH));
    if (!store->user_ids.slots[slot].bytes) continue;
    ogf_write_varint(writer, user->newer + 1);
    ogf_write_f64(writer, user->last_active);
    ogf_write_words(writer, &user->load, 1);
    if (is_rated) ogf_write_f64(writer, user->sum);
    if (is_rated) ogf_write_words(writer, (float[]){user->bias, user->precision}, 2);
    write_list(writer, user->items, user, store->item_ids.count);
  }
  ogf_write_varint(writer, store->least_active + 1);
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++)
    if (store->items[slot].users) write_list(writer, store->items[slot].raters, NULL, store->user_ids.count);
  ogf_write_bytes(writer, (uint8_t[PADDING]){0}, PADDING);
}

/* What the users' lists say of one item, apart from the item so that all of these fit the cache. */
typedef struct {
  uint32_t users, returners;
  uint32_t last_user; /* plus 1, to tell a list that has the item twice */
  uint32_t digest;    /* of its users and their ratings, in any order */
} census;

static uint32_t digest_of(uint32_t user, float rating) {
  uint32_t bits;
  memcpy(&bits, &rating, sizeof bits);
  return (uint32_t)((((uint64_t)bits << 32 | user) + 1) * 0x9E3779B97F4A7C15u >> 29);
}

static OGF_COMPACT uint32_t read_length(ogf_reader *reader, uint32_t most) {
  uint32_t count = ogf_read_below(reader, (uint64_t)most + 1);
  return ogf_reader_has(reader, count, 1) ? count : 0;
}

static OGF_HOT_LOOP bool read_pairs(ogf_reader *reader, ogf_store *store, uint32_t slot, census *items) {
  ogf_user *user = &store->users[slot];
  uint32_t count = read_length(reader, store->item_ids.held), k = 0, item_count = store->item_ids.count;
  if (count == 0) return true;
  if (!ogf_links_resize(&user->items, count, OGF_STAMPS)) return false;
  ogf_links links = user->items;
  ogf_stamp *stamps = ogf_stamps(user);
  bool is_rated = store->feedback == OGF_FEEDBACK_EXPLICIT;
  float low = is_rated ? (float)store->totals.low : 0,
        high = (float)(is_rated ? store->totals.high : OGF_LARGEST_STRENGTH);
  const uint8_t *next = reader->next, *end = next + reader->remaining;
  for (int64_t time = OGF_UNTIMED; k < count && end - next >= PADDING; k++) {
    ogf_packed link = ogf_unpack(&next, ogf_node_width(item_count));
    time += link.step;
    if (link.node >= item_count || !ogf_is_stored_time(time) || !(link.value >= low && link.value <= high))
      break;
    census *counted = &items[link.node];
    if (counted->last_user == slot + 1) break;
    *counted = (census){counted->users + 1, counted->returners + (link.repeats > 0), slot + 1,
                        counted->digest + digest_of(slot, is_rated ? link.value : 1)};
    links.at[k] = (ogf_hop){link.node, ogf_gap_class(link.step)};
    ogf_values(links)[k] = link.value;
    stamps[k] = ogf_stamp_of(time, link.repeats);
  }
  user->items.count = k;
  ogf_read_bytes(reader, (size_t)(next - reader->next));
  ogf_require(reader, k == count);
  return true;
}

/* A list of all of an item's users must agree with theirs. Checking a shorter one would cost more than the
 * whole load, so nothing relies on it for more than its slots being in range. */
static OGF_HOT_LOOP bool read_raters(ogf_reader *reader, ogf_store *store, ogf_item *item, census counted) {
  uint32_t count = read_length(reader, counted.users), k = 0, digest = 0, user_count = store->user_ids.count;
  item->users = counted.users;
  item->returners = counted.returners;
  if (!ogf_links_resize(&item->raters, count, ogf_last_rater_column(store->feedback))) return false;
  ogf_links links = item->raters;
  uint32_t width = ogf_node_width(user_count);
  float low = (float)store->totals.low, high = (float)store->totals.high;
  const uint8_t *next = reader->next, *end = next + reader->remaining;
  for (; k < count && end - next >= PADDING; k++) {
    ogf_packed link = links.last_column
                          ? ogf_unpack(&next, width)
                          : (ogf_packed){.node = (uint32_t)ogf_take_number(&next, width), .value = 1};
    if (link.node >= user_count || !(link.value >= low && link.value <= high)) break;
    ogf_put_link(links, k, (ogf_link){link.node, link.value});
    digest += digest_of(link.node, link.value);
  }
  item->raters.count = k;
  ogf_read_bytes(reader, (size_t)(next - reader->next));
  ogf_require(reader, k == count && (count < counted.users || digest == counted.digest));
  return ogf_keep_newest_raters(store, item);
}

OGF_COMPACT bool ogf_keep_newest_raters(const ogf_store *store, ogf_item *item) {
  if (item->raters.count <= ogf_most_raters(store)) return true;
  ogf_links_remove(&item->raters, 0, item->raters.count - ogf_raters_read(store));
  return ogf_links_resize(&item->raters, ogf_most_raters(store), item->raters.last_column);
}

/* A chain that meets a user twice never ends, so one that ends after every user has met each once. It is
 * followed in a copy that fits the cache. */
static OGF_COMPACT void link_users(ogf_reader *reader, ogf_store *store, uint32_t *newer) {
  uint32_t slot = store->least_active = ogf_read_below(reader, (uint64_t)store->user_ids.count + 1) - 1;
  for (uint32_t user = 0; user < store->user_ids.count; user++)
    newer[user] = store->user_ids.slots[user].bytes ? store->users[user].newer : user;
  for (uint32_t left = store->user_ids.held; left && ogf_require(reader, slot != OGF_NO_SLOT); left--) {
    store->users[slot].older = store->most_active;
    store->most_active = slot;
    slot = newer[slot];
  }
  ogf_require(reader, slot == OGF_NO_SLOT);
}

OGF_COMPACT bool ogf_read_users(ogf_reader *reader, ogf_recommender *model) {
  ogf_store *store = &model->store;
  census *items = ogf_allocate(store->item_ids.count, sizeof *items);
  bool has_room = items && ogf_read_ids(reader, &store->user_ids) && ogf_size_model(model);
  for (uint32_t slot = 0; slot < store->user_ids.count && has_room && !reader->failed; slot++) {
    ogf_user *user = &store->users[slot];
    if (!store->user_ids.slots[slot].bytes) continue;
    user->newer = ogf_read_below(reader, (uint64_t)store->user_ids.count + 1) - 1;
    user->last_active = ogf_read_count(reader);
    user->load = ogf_read_f32_within(reader, 0, OGF_LARGEST_COUNT);
    if (store->feedback == OGF_FEEDBACK_EXPLICIT) ogf_read_user_sums(reader, user);
    has_room = read_pairs(reader, store, slot, items);
    ogf_refresh_activity(store, slot);
  }
  if (has_room) link_users(reader, store, model->scratch.arrivals);
  for (uint32_t slot = 0; slot < store->item_ids.count && has_room && !reader->failed; slot++)
    if (items[slot].users) has_room = read_raters(reader, store, &store->items[slot], items[slot]);
  ogf_read_bytes(reader, PADDING);
  free(items);
  return has_room;
}
