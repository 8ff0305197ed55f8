/* The file's body is a row of sections, each with a name of four letters and a length. */
#include "../../storage/envelope.h"
#include "../stored/statistics.h"
#include "sections.h"

enum { FORMAT_VERSION = 3, NAME_BYTES = 4 };

static void write_options(ogf_writer *writer, const ogf_recommender *model) {
  ogf_write_options(writer, &model->store.options);
}

static void write_state(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_store *store = &model->store;
  double totals[sizeof store->totals / sizeof(double)];
  memcpy(totals, &store->totals, sizeof totals);
  ogf_write_words(writer,
                  (uint32_t[]){store->feedback, model->keep, model->refit_cursor, model->refit_credit,
                               model->bank.next_to_solve},
                  5);
  ogf_write_u64(writer, model->version);
  ogf_write_u64(writer, model->bank.random);
  ogf_write_f64s(writer, totals, sizeof totals / sizeof *totals);
  ogf_write_average(writer, &store->log_weights);
  ogf_write_average(writer, &store->visit_sizes);
  ogf_write_average(writer, &store->loads);
  ogf_write_average(writer, &store->repeat_shares);
}

static bool read_state_2(ogf_reader *reader, ogf_recommender *model) {
  uint32_t words[5];
  ogf_read_words(reader, words, 5);
  if (!ogf_require(reader, words[0] <= OGF_FEEDBACK_IMPLICIT && words[3] <= OGF_MAX_IDS)) return true;
  model->store.feedback = (ogf_feedback)words[0];
  model->keep = words[1];
  model->refit_cursor = words[2];
  model->refit_credit = words[3];
  model->bank.next_to_solve = words[4] % OGF_RANKING_FILTERS;
  model->version = ogf_read_u64(reader);
  model->bank.random = ogf_read_u64(reader);
  ogf_read_totals(reader, &model->store.totals);
  ogf_read_average(reader, &model->store.log_weights);
  ogf_read_average(reader, &model->store.visit_sizes);
  return true;
}

static bool read_state(ogf_reader *reader, ogf_recommender *model) {
  read_state_2(reader, model);
  ogf_read_average(reader, &model->store.loads);
  ogf_read_average(reader, &model->store.repeat_shares);
  return true;
}

static void write_timeline(ogf_writer *writer, const ogf_recommender *model) {
  const ogf_timeline *at = &model->store.timeline;
  ogf_write_f64s(writer, at->recent, OGF_RECENT_TIMES);
  ogf_write_f64s(writer,
                 (double[]){at->latest, at->settled, at->round_earliest, at->before_leap, at->visits,
                            at->visits_before_leap, at->late_visits, at->checked},
                 8);
  for (int is_timed = 0; is_timed < 2; is_timed++) ogf_write_average(writer, &at->log_gaps[is_timed]);
  ogf_write_f64s(writer, at->suspects, OGF_WARNINGS);
}

static double read_time(ogf_reader *reader) {
  return ogf_read_f64_within(reader, (double)OGF_UNTIMED, OGF_MAX_TIME);
}

static bool read_timeline(ogf_reader *reader, ogf_recommender *model) {
  ogf_timeline *at = &model->store.timeline;
  for (int k = 0; k < OGF_RECENT_TIMES; k++) at->recent[k] = read_time(reader);
  double *const fields[] = {&at->latest,      &at->settled, &at->round_earliest,
                            &at->before_leap, &at->visits,  &at->visits_before_leap,
                            &at->late_visits, &at->checked};
  for (int k = 0; k < 8; k++) *fields[k] = k < 4 ? read_time(reader) : ogf_read_count(reader);
  for (int is_timed = 0; is_timed < 2; is_timed++) ogf_read_average(reader, &at->log_gaps[is_timed]);
  for (int k = 0; k < OGF_WARNINGS; k++) at->suspects[k] = ogf_read_count(reader);
  return true;
}

typedef bool (*section_reader)(ogf_reader *, ogf_recommender *);

/* In the file's order. Each reader may rely on those before it. The options come before there is a model. */
static const struct {
  char name[NAME_BYTES + 1];
  void (*write)(ogf_writer *, const ogf_recommender *);
  section_reader read, read_2; /* NULL if that version has no such section */
} SECTIONS[] = {
    {"OPTS", write_options, NULL, NULL},
    {"STAT", write_state, read_state, read_state_2},
    {"TIME", write_timeline, read_timeline, ogf_read_timeline_2},
    {"RATE", ogf_write_rating_filters, ogf_read_rating_filters, ogf_read_rating_filters},
    {"RANK", ogf_write_ranking_filters, ogf_read_ranking_filters, ogf_read_ranking_filters},
    {"NETS", ogf_write_networks, ogf_read_networks, NULL},
    {"ITEM", ogf_write_items, ogf_read_items, ogf_read_items_2},
    {"USER", ogf_write_users, ogf_read_users, ogf_read_users_2},
    {"SEEN", NULL, NULL, ogf_read_raters_2},
    {"ITAG", ogf_write_item_tags, ogf_read_item_tags, ogf_read_item_tags},
    {"UTAG", ogf_write_user_tags, ogf_read_user_tags, ogf_read_user_tags},
    {"SHWN", ogf_write_showings, ogf_read_showings, NULL},
    {"TRND", ogf_write_trends, ogf_read_trends, ogf_read_trends},
};
enum { SECTION_COUNT = sizeof SECTIONS / sizeof *SECTIONS };

static void write_model(ogf_writer *writer, const ogf_recommender *model) {
  ogf_envelope_begin(writer, OGF_KIND_RECOMMENDER, FORMAT_VERSION);
  for (int k = 0; k < SECTION_COUNT; k++) {
    if (!SECTIONS[k].write) continue;
    ogf_write_bytes(writer, SECTIONS[k].name, NAME_BYTES);
    ogf_writer length_field = *writer;
    ogf_write_u64(writer, 0);
    uint64_t start = writer->length;
    SECTIONS[k].write(writer, model);
    ogf_write_u64(&length_field, writer->length - start);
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
  write_model(&(ogf_writer){.bytes = bytes}, model);
  return OGF_OK;
}

/* Most files are about a quarter of their model, so one pass usually does. */
ogf_status ogf_recommender_save_new(const ogf_recommender *model, uint8_t **bytes, size_t *length) {
  size_t guess = (size_t)(ogf_recommender_memory(model) / 3);
  ogf_writer writer = {.bytes = *bytes = ogf_allocate_unzeroed(guess, 1), .limit = guess};
  write_model(&writer, model);
  *length = writer.length < SIZE_MAX ? (size_t)writer.length : SIZE_MAX;
  if (writer.bytes) return OGF_OK;
  ogf_discard(*bytes, guess, 1);
  *bytes = ogf_allocate_unzeroed(*length, 1);
  if (!*bytes) return OGF_OUT_OF_MEMORY;
  write_model(&(ogf_writer){.bytes = *bytes}, model);
  return OGF_OK;
}

/* Finds the next section that a reader must understand, passing over those whose names start with a small
 * letter. Returns its name, or NULL at the end or after a failure. */
static const uint8_t *next_section(ogf_reader *body, ogf_reader *section) {
  while (body->remaining && !body->failed) {
    const uint8_t *name = ogf_read_bytes(body, NAME_BYTES);
    uint64_t length = ogf_read_u64(body);
    if (!ogf_reader_has(body, length, 1)) break;
    *section = (ogf_reader){ogf_read_bytes(body, (size_t)length), (size_t)length, false};
    if (name[0] < 'a' || name[0] > 'z') return name;
  }
  return NULL;
}

static ogf_status read_sections(ogf_reader *body, bool is_version_2, ogf_recommender **model) {
  ogf_reader section;
  for (int k = 0; k < SECTION_COUNT; k++) {
    section_reader read = is_version_2 ? SECTIONS[k].read_2 : SECTIONS[k].read;
    if (k > 0 && !read) continue;
    const uint8_t *name = next_section(body, &section);
    if (!name || memcmp(name, SECTIONS[k].name, NAME_BYTES) != 0) return OGF_MODEL_DAMAGED;
    if (k == 0) {
      ogf_recommender_options options = ogf_read_options(&section);
      ogf_status status = ogf_recommender_create(&options, model);
      if (status) return status == OGF_OUT_OF_MEMORY ? status : OGF_MODEL_DAMAGED;
    } else if (!read(&section, *model)) {
      return OGF_OUT_OF_MEMORY;
    }
    if (section.failed || section.remaining) return OGF_MODEL_DAMAGED;
  }
  if (next_section(body, &section) || body->failed || !ogf_totals_agree(&(*model)->store))
    return OGF_MODEL_DAMAGED;
  return OGF_OK;
}

ogf_status ogf_recommender_load(const uint8_t *bytes, size_t length, ogf_recommender **model) {
  uint32_t version;
  ogf_reader body;
  *model = NULL;
  ogf_status status = ogf_envelope_open(bytes, length, OGF_KIND_RECOMMENDER, FORMAT_VERSION, &version, &body);
  if (!status)
    status = version == 1 ? ogf_load_version_1(&body, model) : read_sections(&body, version == 2, model);
  if (!status) {
    ogf_calibrate(&(*model)->store);
    return OGF_OK;
  }
  ogf_recommender_destroy(*model);
  *model = NULL;
  return status;
}
