/* The recommender's model file; docs/file-format.md gives the layout. Whatever depends on the order of past
 * writes is stored, so that a loaded model goes on bit for bit. The rest is rebuilt. */
#include <math.h>

#include "../storage/envelope.h"
#include "model.h"

enum { FORMAT_VERSION = 1, BANK_LENGTH = OGF_BANDS * (sizeof(ogf_band) / sizeof(double)) };
enum { TOTALS_LENGTH = sizeof(ogf_totals) / sizeof(double) };

/* No honest sum comes near this, and a product of two stays finite. */
static const double LARGEST_SUM = 1e100;

static void write_ids(ogf_writer *writer, const ogf_ids *ids) {
  uint32_t free_slots = 0;
  ogf_write_u32(writer, ids->count);
  for (uint32_t slot = 0; slot < ids->count; slot++) {
    ogf_write_u32(writer, ids->slots[slot].length);
    ogf_write_bytes(writer, ids->slots[slot].bytes, ids->slots[slot].length);
    free_slots += !ids->slots[slot].bytes;
  }
  for (uint32_t slot = ids->first_free; free_slots--; slot = ids->slots[slot].next)
    ogf_write_u32(writer, slot);
}

static void write_model(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_ratings_graph *graph = &model->graph;
  ogf_envelope_begin(writer, OGF_KIND_RECOMMENDER, FORMAT_VERSION);
  ogf_write_f64(writer, model->options.low);
  ogf_write_f64(writer, model->options.high);
  uint32_t words[] = {model->options.seed,  model->options.without, model->options.chronological,
                      model->options.reach, model->feedback,        model->refit_cursor,
                      model->refit_credit};
  ogf_write_words(writer, words, sizeof words / sizeof *words);
  ogf_write_u64(writer, model->version);
  ogf_write_u64(writer, model->random);
  ogf_write_f64s(writer, (const double *)&graph->totals, TOTALS_LENGTH);
  ogf_write_f64s(writer, (const double *)model->bank, BANK_LENGTH);
  write_ids(writer, &graph->item_ids);
  write_ids(writer, &graph->user_ids);
  ogf_write_words(writer, graph->by_popularity, graph->item_ids.count);
  for (uint32_t slot = 0; slot < graph->item_ids.count; slot++) {
    const ogf_item *item = &graph->items[slot];
    ogf_write_f64s(writer, (double[]){item->sum, item->squares, item->rater_bias}, 3);
  }
  for (uint32_t slot = 0; slot < graph->user_ids.count; slot++) {
    const ogf_user *user = &graph->users[slot];
    ogf_write_f64(writer, user->sum);
    ogf_write_words(writer, (float[]){user->bias, user->precision}, 2);
    ogf_write_u32(writer, user->items.count);
    ogf_write_words(writer, user->items.at, 2 * (size_t)user->items.count);
  }
  ogf_envelope_finish(writer);
}

size_t ogf_recommender_saved_size(const ogf_recommender *model) {
  ogf_writer counter = {0};
  write_model(&counter, model);
  return counter.length < SIZE_MAX ? (size_t)counter.length : SIZE_MAX;
}

ogf_status ogf_recommender_save(const ogf_recommender *model, uint8_t *bytes, size_t capacity) {
  size_t size = ogf_recommender_saved_size(model);
  if (!bytes || size == SIZE_MAX || capacity < size) return OGF_INVALID_ARGUMENT;
  write_model(&(ogf_writer){bytes, 0}, model);
  return OGF_OK;
}

static void read_sums(ogf_reader *reader, double *sums, size_t count) {
  ogf_read_f64s(reader, sums, count);
  for (size_t i = 0; i < count; i++)
    if (fabs(sums[i]) > LARGEST_SUM) reader->failed = true;
}

/* Relinks the free slots in the file's order. One that is not yet linked points at itself. */
static bool read_free_list(ogf_reader *reader, ogf_ids *ids) {
  uint32_t free_slots = 0, *link = &ids->first_free;
  for (uint32_t slot = 0; slot < ids->count; slot++) {
    if (ids->slots[slot].bytes) continue;
    ids->slots[slot].next = slot;
    free_slots++;
  }
  for (; free_slots; free_slots--) {
    uint32_t slot = ogf_read_u32(reader);
    if (slot >= ids->count || ids->slots[slot].bytes || ids->slots[slot].next != slot) return false;
    *link = slot;
    link = &ids->slots[slot].next;
    *link = OGF_NO_SLOT;
  }
  return !reader->failed;
}

static ogf_status read_ids(ogf_reader *reader, ogf_ratings_graph *graph, ogf_ids *ids,
                           ogf_status (*add_slot)(ogf_ratings_graph *)) {
  uint32_t count = ogf_read_u32(reader);
  /* Every slot has at least 24 bytes further on. */
  if (!ogf_reader_has(reader, count, 24)) return OGF_MODEL_DAMAGED;
  for (uint32_t slot = 0; slot < count; slot++) {
    ogf_id id = {.length = ogf_read_u32(reader)};
    id.bytes = (const char *)ogf_read_bytes(reader, id.length);
    if (reader->failed || (id.length && (ogf_check_id(id) || ogf_ids_find(ids, id) != OGF_NO_SLOT)))
      return OGF_MODEL_DAMAGED;
    ogf_status status = add_slot(graph);
    if (!status && id.length) status = ogf_ids_add(ids, id);
    if (status) return status;
  }
  return read_free_list(reader, ids) ? OGF_OK : OGF_MODEL_DAMAGED;
}

static void read_items(ogf_reader *reader, ogf_ratings_graph *graph) {
  ogf_read_words(reader, graph->by_popularity, graph->item_ids.count);
  for (uint32_t slot = 0; slot < graph->item_ids.count; slot++) {
    double sums[3];
    read_sums(reader, sums, 3);
    graph->items[slot] =
        (ogf_item){.rank = OGF_NO_SLOT, .sum = sums[0], .squares = sums[1], .rater_bias = sums[2]};
  }
}

static ogf_status read_user(ogf_reader *reader, ogf_ratings_graph *graph, uint32_t slot) {
  ogf_user *user = &graph->users[slot];
  read_sums(reader, &user->sum, 1);
  ogf_read_words(reader, &user->bias, 1);
  ogf_read_words(reader, &user->precision, 1);
  uint32_t count = ogf_read_u32(reader);
  bool is_sound = fabsf(user->bias) <= 5 * OGF_MAX_RATING && user->precision >= 0 && user->precision <= 4;
  if (!is_sound || !ogf_reader_has(reader, count, sizeof(ogf_link)) ||
      !count != !graph->user_ids.slots[slot].bytes)
    return OGF_MODEL_DAMAGED;
  if (!ogf_links_resize(&user->items, count)) return OGF_OUT_OF_MEMORY;
  ogf_link *links = user->items.at;
  ogf_read_words(reader, links, 2 * (size_t)count);
  double low = graph->totals.low, high = graph->totals.high;
  for (uint32_t k = 0, least = 0; k < count; least = links[k++].node + 1) {
    if (links[k].node < least || links[k].node >= graph->item_ids.count) return OGF_MODEL_DAMAGED;
    if (!(links[k].rating >= low && links[k].rating <= high)) return OGF_MODEL_DAMAGED;
  }
  user->items.count = count;
  return OGF_OK;
}

/* Whether the popularity order and the counts agree with the lists. Sets each item's rank. */
static bool is_consistent(ogf_recommender *model) {
  ogf_ratings_graph *graph = &model->graph;
  double ratings = 0, items = 0, users = 0;
  for (uint32_t rank = 0, most = UINT32_MAX; rank < graph->item_ids.count; rank++) {
    uint32_t slot = graph->by_popularity[rank];
    if (slot >= graph->item_ids.count || graph->items[slot].rank != OGF_NO_SLOT) return false;
    uint32_t raters = graph->items[slot].raters.count;
    if (raters > most || !raters != !graph->item_ids.slots[slot].bytes) return false;
    graph->items[slot].rank = rank;
    most = raters;
    ratings += raters;
    items += raters > 0;
  }
  for (uint32_t slot = 0; slot < graph->user_ids.count; slot++) users += graph->users[slot].items.count > 0;
  const ogf_totals *totals = &graph->totals;
  return totals->count == ratings && totals->items.groups == items && totals->users.groups == users &&
         totals->low <= totals->high && totals->low >= -2 * OGF_MAX_RATING &&
         totals->high <= 2 * OGF_MAX_RATING && (ratings > 0) == (model->feedback != OGF_FEEDBACK_NONE);
}

static ogf_status read_model(ogf_reader *reader, ogf_recommender *model) {
  ogf_ratings_graph *graph = &model->graph;
  uint32_t feedback = ogf_read_u32(reader);
  model->refit_cursor = ogf_read_u32(reader);
  model->refit_credit = ogf_read_u32(reader);
  if (feedback > OGF_FEEDBACK_IMPLICIT || model->refit_credit > OGF_MAX_IDS) return OGF_MODEL_DAMAGED;
  model->feedback = (ogf_feedback)feedback;
  model->version = ogf_read_u64(reader);
  model->random = ogf_read_u64(reader);
  read_sums(reader, (double *)&graph->totals, TOTALS_LENGTH);
  read_sums(reader, (double *)model->bank, BANK_LENGTH);
  ogf_status status = read_ids(reader, graph, &graph->item_ids, ogf_add_item_slot);
  if (!status) status = read_ids(reader, graph, &graph->user_ids, ogf_add_user_slot);
  if (status) return status;
  read_items(reader, graph);
  for (uint32_t slot = 0; slot < graph->user_ids.count && !status; slot++)
    status = read_user(reader, graph, slot);
  if (status) return status;
  if (!ogf_size_columns(graph) || !ogf_reserve_workspace(model)) return OGF_OUT_OF_MEMORY;
  ogf_fill_columns(graph);
  if (reader->failed || reader->remaining || !is_consistent(model)) return OGF_MODEL_DAMAGED;
  ogf_calibrate(graph);
  return OGF_OK;
}

ogf_status ogf_recommender_load(const uint8_t *bytes, size_t length, ogf_recommender **model) {
  uint32_t version;
  ogf_reader reader;
  *model = NULL;
  ogf_status status =
      ogf_envelope_open(bytes, length, OGF_KIND_RECOMMENDER, FORMAT_VERSION, &version, &reader);
  if (status) return status;
  ogf_recommender_options options = {0};
  options.low = ogf_read_f64(&reader);
  options.high = ogf_read_f64(&reader);
  options.seed = ogf_read_u32(&reader);
  options.without = ogf_read_u32(&reader);
  options.chronological = ogf_read_u32(&reader);
  options.reach = ogf_read_u32(&reader);
  if (options.reach == 0) return OGF_MODEL_DAMAGED;
  ogf_recommender *loaded;
  status = ogf_recommender_create(&options, &loaded);
  if (status) return status == OGF_OUT_OF_MEMORY ? status : OGF_MODEL_DAMAGED;
  status = read_model(&reader, loaded);
  if (status)
    ogf_recommender_destroy(loaded);
  else
    *model = loaded;
  return status;
}
