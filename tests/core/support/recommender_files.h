/* Model files of earlier versions, and a file's sections. */
#ifndef TEST_RECOMMENDER_FILES_H
#define TEST_RECOMMENDER_FILES_H

#include "recommender/file/sections.h"
#include "recommender_samples.h"
#include "storage/envelope.h"

enum { HEADER_BYTES = 24, CHECKSUM_BYTES = 4, NAME_BYTES = 4, FIRST_OF_VERSION_2 = 3, RELEASED_FILES = 5 };

/* POSIX, which strict C11 does not declare. */
FILE *popen(const char *command, const char *mode);
int pclose(FILE *stream);

/* A file that a release wrote. Run from the project's root. */
static inline saved_model read_released_file(uint32_t index) {
  static const char *const commands[RELEASED_FILES] = {
      "cat tests/fixtures/recommender-v1.ogf", "cat tests/fixtures/released/ratings.ogf",
      "cat tests/fixtures/released/clicks.ogf", "gzip -dc tests/fixtures/released-second/ratings.ogf.gz",
      "gzip -dc tests/fixtures/released-second/clicks.ogf.gz"};
  static uint8_t room[1 << 20];
  FILE *stream = popen(commands[index], "r"); // NOLINT(cert-env33-c)
  CHECK(stream);
  size_t length = fread(room, 1, sizeof room, stream);
  CHECK(pclose(stream) == 0 && length > 0 && length < sizeof room);
  saved_model file = {malloc(length), length};
  CHECK(file.bytes);
  memcpy(file.bytes, room, length);
  return file;
}

/* Adds the length and checksum to what a writer holds, and takes its bytes over. */
static inline saved_model seal(ogf_writer *writer) {
  ogf_envelope_finish(writer);
  saved_model file = {realloc(writer->bytes, (size_t)writer->length), (size_t)writer->length};
  CHECK(file.bytes);
  return file;
}

static inline void write_version_1_user(ogf_writer *writer, const ogf_store *store, const ogf_user *user) {
  ogf_write_f64(writer, user->sum);
  ogf_write_words(writer, (float[]){user->bias, user->precision}, 2);
  ogf_write_u32(writer, user->items.count);
  for (uint32_t item = 0; item < store->item_ids.count; item++) {
    uint32_t place = ogf_links_find(&user->items, item);
    if (place != OGF_NOT_FOUND)
      ogf_write_words(writer, &(ogf_link){item, ogf_rating_of(store, ogf_link_at(user->items, place))}, 2);
  }
}

/* A small model with no tags, in version 1's layout and with filters of zeros. The released files take too
 * long to open thousands of times. */
static inline saved_model save_as_version_1(const ogf_recommender *model) {
  enum { BAND_NUMBERS = 17 + 19 + 3 + 48 + OGF_SUMS_LENGTH(17) + OGF_SUMS_LENGTH(19) };
  const ogf_store *store = &model->store;
  ogf_writer writer = {.bytes = malloc(1 << 16)};
  double totals[sizeof store->totals / sizeof(double)];
  CHECK(writer.bytes);
  memcpy(totals, &store->totals, sizeof totals);
  ogf_envelope_begin(&writer, OGF_KIND_RECOMMENDER, 1);
  ogf_write_options(&writer, &store->options);
  ogf_write_words(&writer, (uint32_t[]){store->feedback, model->refit_cursor, model->refit_credit}, 3);
  ogf_write_u64(&writer, model->version);
  ogf_write_u64(&writer, model->bank.random);
  ogf_write_f64s(&writer, totals, sizeof totals / sizeof *totals);
  for (int k = 0; k < 7 * BAND_NUMBERS; k++) ogf_write_f64(&writer, 0);
  ogf_write_ids(&writer, &store->item_ids);
  ogf_write_ids(&writer, &store->user_ids);
  ogf_write_words(&writer, store->by_popularity, store->item_ids.count);
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    const ogf_item *item = &store->items[slot];
    ogf_write_f64s(&writer, (double[]){item->sum, item->squares, item->rater_bias}, 3);
  }
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++)
    write_version_1_user(&writer, store, &store->users[slot]);
  return seal(&writer);
}

typedef struct {
  const uint8_t *name; /* NULL past the last */
  ogf_reader body;
} file_section;

/* Of a sound file of version 2 or later. */
static inline file_section section_at(saved_model file, uint32_t index) {
  ogf_reader rest = {file.bytes + HEADER_BYTES, file.length - HEADER_BYTES - CHECKSUM_BYTES, false};
  file_section section = {0};
  for (uint32_t k = 0; k <= index; k++) {
    section.name = ogf_read_bytes(&rest, NAME_BYTES);
    section.body.remaining = (size_t)ogf_read_u64(&rest);
    section.body.next = ogf_read_bytes(&rest, section.body.remaining);
  }
  return section;
}

#endif
