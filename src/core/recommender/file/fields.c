/* Fields that several sections, or versions of the file, have in common. */
#include "sections.h"

static const double LARGEST_SUM = 1e100;

void ogf_read_sums(ogf_reader *reader, double *sums, size_t count) {
  for (size_t i = 0; i < count; i++) sums[i] = ogf_read_f64_within(reader, -LARGEST_SUM, LARGEST_SUM);
}

double ogf_read_f64_within(ogf_reader *reader, double low, double high) {
  double value = ogf_read_f64(reader);
  return ogf_require(reader, value >= low && value <= high) ? value : low;
}

float ogf_read_f32_within(ogf_reader *reader, double low, double high) {
  uint32_t bits = ogf_read_u32(reader);
  float value;
  memcpy(&value, &bits, sizeof value);
  return ogf_require(reader, value >= low && value <= high) ? value : 0;
}

uint32_t ogf_read_below(ogf_reader *reader, uint64_t bound) {
  uint64_t value = ogf_read_varint(reader);
  return ogf_require(reader, value < bound) ? (uint32_t)value : 0;
}

uint32_t ogf_read_slot(ogf_reader *reader, const ogf_ids *ids) {
  uint32_t slot = ogf_read_below(reader, ids->count);
  return !reader->failed && ogf_require(reader, ids->slots[slot].bytes) ? slot : 0;
}

double ogf_read_count(ogf_reader *reader) {
  return ogf_read_f64_within(reader, 0, OGF_LARGEST_COUNT);
}

void ogf_write_fading(ogf_writer *writer, const ogf_fading *fading) {
  ogf_write_words(writer, &fading->counts, 4);
  ogf_write_f64(writer, fading->as_of);
}

void ogf_read_fading(ogf_reader *reader, ogf_fading *fading) {
  ogf_read_words(reader, &fading->counts, 4);
  for (int lane = 0; lane < 4; lane++)
    ogf_require(reader, fading->counts[lane] >= 0 && fading->counts[lane] <= OGF_LARGEST_COUNT);
  fading->as_of = ogf_read_count(reader);
}

void ogf_write_average(ogf_writer *writer, const ogf_average *average) {
  ogf_write_f64s(writer, (double[]){average->count, average->mean, average->variance}, 3);
}

void ogf_read_average(ogf_reader *reader, ogf_average *average) {
  double numbers[3];
  ogf_read_sums(reader, numbers, 3);
  *average = (ogf_average){numbers[0], numbers[1], numbers[2]};
}

void ogf_write_options(ogf_writer *writer, const ogf_recommender_options *options) {
  ogf_write_f64s(writer, (double[]){options->low, options->high}, 2);
  ogf_write_words(writer,
                  (uint32_t[]){options->seed, options->without, options->chronological, options->reach}, 4);
}

ogf_recommender_options ogf_read_options(ogf_reader *reader) {
  double ends[2];
  uint32_t words[4];
  ogf_read_f64s(reader, ends, 2);
  ogf_read_words(reader, words, 4);
  ogf_require(reader, words[3] > 0);
  return (ogf_recommender_options){ends[0], ends[1], words[0], words[1], words[2], words[3]};
}

void ogf_read_totals(ogf_reader *reader, ogf_totals *totals) {
  double sums[sizeof *totals / sizeof(double)];
  ogf_read_sums(reader, sums, sizeof sums / sizeof *sums);
  memcpy(totals, sums, sizeof sums);
  ogf_require(reader, -2 * OGF_MAX_RATING <= totals->low && totals->low <= totals->high &&
                          totals->high <= 2 * OGF_MAX_RATING);
}

void ogf_read_user_sums(ogf_reader *reader, ogf_user *user) {
  ogf_read_sums(reader, &user->sum, 1);
  user->bias = ogf_read_f32_within(reader, -5 * OGF_MAX_RATING, 5 * OGF_MAX_RATING);
  user->precision = ogf_read_f32_within(reader, 0, OGF_MOST_PRECISION);
}

void ogf_read_item_sums(ogf_reader *reader, ogf_item *item) {
  ogf_read_sums(reader, &item->sum, 1);
  ogf_read_sums(reader, &item->squares, 1);
  ogf_read_sums(reader, &item->rater_bias, 1);
}

void ogf_write_ids(ogf_writer *writer, const ogf_ids *ids) {
  ogf_write_u32(writer, ids->count);
  for (uint32_t slot = 0; slot < ids->count; slot++) {
    ogf_write_u32(writer, ids->slots[slot].length);
    ogf_write_bytes(writer, ids->slots[slot].bytes, ids->slots[slot].length);
  }
  for (uint32_t slot = ids->first_free; slot != OGF_NO_SLOT; slot = ids->slots[slot].next)
    ogf_write_u32(writer, slot);
}

/* Relinks the free slots in the file's order. One that is not yet linked points at itself. */
static void read_free_list(ogf_reader *reader, ogf_ids *ids) {
  uint32_t *link = &ids->first_free;
  for (uint32_t slot = 0; slot < ids->count; slot++)
    if (!ids->slots[slot].bytes) ids->slots[slot].next = slot;
  for (uint32_t left = ids->count - ids->held; left; left--) {
    uint32_t slot = ogf_read_u32(reader);
    if (!ogf_require(reader, slot < ids->count && !ids->slots[slot].bytes && ids->slots[slot].next == slot))
      return;
    *link = slot;
    link = &ids->slots[slot].next;
    *link = OGF_NO_SLOT;
  }
}

bool ogf_read_ids(ogf_reader *reader, ogf_ids *ids) {
  uint32_t count = ogf_read_u32(reader);
  if (!ogf_require(reader, count <= OGF_MAX_IDS) || !ogf_reader_has(reader, count, 4)) return true;
  if (!ogf_ids_presize(ids, count)) return false;
  enum { BATCH = 32 };
  for (uint32_t next = 0; next < count && !reader->failed;) {
    ogf_id batch[BATCH];
    uint32_t slots[BATCH], size = 0;
    for (; next < count && size < BATCH; next++) {
      ogf_id id = {.length = ogf_read_u32(reader)};
      id.bytes = (const char *)ogf_read_bytes(reader, id.length);
      batch[size] = id;
      slots[size] = next;
      size += id.length && ogf_require(reader, !ogf_check_id(id));
    }
    ogf_ids_fetch(ids, batch, size);
    for (uint32_t k = 0; k < size && ogf_require(reader, ogf_ids_find(ids, batch[k]) == OGF_NO_SLOT); k++)
      if (!ogf_ids_put(ids, slots[k], batch[k])) return false;
  }
  read_free_list(reader, ids);
  return true;
}

bool ogf_totals_agree(const ogf_store *store) {
  double pairs = 0, items = 0, users = 0;
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    pairs += store->items[slot].users;
    items += store->items[slot].users > 0;
  }
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++) users += store->users[slot].items.count > 0;
  const ogf_totals *totals = &store->totals;
  return totals->count == pairs && totals->items.groups == items && totals->users.groups == users &&
         (pairs > 0) == (store->feedback != OGF_FEEDBACK_NONE);
}
