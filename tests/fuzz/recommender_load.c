/* The recommender's loader, past the checksum. The input picks one of several saved models and edits it, and
 * the file is sealed again, so the fuzzer needs no corpus. A file that loads must work. */
#include "../core/support/recommender_samples.h"
#include "storage/envelope.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

enum { HEADER = 24, CHECKSUM = 4, SLACK = 256, EDIT = 5, SEEDS = 5, NEAR = 1024 };

static sample_rows rows;

/* Empty, rated, unrated, with a declared scale, and with free slots. */
static saved_model save_seed(uint32_t seed) {
  generate_rows(&rows, seed ? 50 : 0, 22, 8);
  ogf_recommender *model =
      fit_rows(&rows, seed != 2, seed == 3 ? &(ogf_recommender_options){.high = 5} : NULL);
  for (uint32_t user = 0; seed == 4 && user < 3; user++) {
    ogf_id id = sample_id(user);
    CHECK_OK(ogf_recommender_forget(model, &id, NULL));
  }
  saved_model file = save_model(model);
  ogf_recommender_destroy(model);
  return file;
}

/* Coefficients fill most of a small file, so most edits go near its two ends, where the structure is. */
static size_t place_of(const uint8_t *edit, size_t length) {
  size_t body = length - HEADER + 1, number = edit[1] + 256u * edit[2];
  if (edit[0] % 4 == 0) return HEADER + number % (NEAR / 4) % body;
  if (edit[0] % 4 == 1) return HEADER + (number * 4) % body;
  return length - number % NEAR % body;
}

/* Returns the new length, which leaves the checksum out. */
static size_t apply(const uint8_t *edit, uint8_t *file, size_t length) {
  static const double doubles[] = {0,    -1,    1,    2,    16,    1e-300, 1e-25,
                                   1e15, -1e15, 1e40, 1e99, -1e99, 1e300,  NAN};
  static const float floats[] = {0, -1, 1, 4, 1e-44f, 1e-20f, 4e15f, -4e15f, 3e38f, INFINITY, NAN};
  size_t at = place_of(edit, length);
  uint8_t choice = edit[4];
  ogf_writer field = {file, at};
  switch (edit[3] % 12) {
  case 0:
    return at;
  case 1:
    memmove(file + at, file + at + choice % 16, length - at);
    return length - at > choice % 16u ? length - choice % 16 : at;
  case 2:
  case 3:
    ogf_write_u32(&field, choice < 250 ? choice % 10u : UINT32_MAX >> (choice - 250) * 4);
    break;
  case 4:
  case 5:
  case 6:
    ogf_write_f64(&field, doubles[choice % (sizeof doubles / sizeof *doubles)]);
    break;
  case 7:
  case 8:
    ogf_write_words(&field, &floats[choice % (sizeof floats / sizeof *floats)], 1);
    break;
  default:
    ogf_write_bytes(&field, &choice, 1);
  }
  return field.length > length ? length + 1 : length;
}

static void use(ogf_recommender *model) {
  ogf_recommender_summary summary;
  ogf_recommender_info(model, &summary);
  ogf_id items[] = {sample_id(0), sample_id(2), sample_id(99)}, stored = sample_id(3);
  /* A declared scale holds the reported mean, so no rating of it is refused. */
  double ratings[] = {summary.mean, summary.low, summary.high};
  for (int i = 0; i < 3; i++) ratings[i] = fmax(-OGF_MAX_RATING, fmin(ratings[i], OGF_MAX_RATING));
  ogf_who who = {sample_id(50), items, summary.feedback == OGF_FEEDBACK_IMPLICIT ? NULL : ratings, 3};
  ask_everything(model, &(ogf_who){0}, items[0]);
  ask_everything(model, &(ogf_who){.user = stored}, items[1]);
  CHECK_OK(ogf_recommender_observe(model, &who));
  CHECK_OK(ogf_recommender_forget(model, &stored, NULL));
  ask_everything(model, &who, sample_id(1));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  static saved_model seeds[SEEDS];
  if (!length || length > SLACK) return 0;
  saved_model *seed = &seeds[bytes[0] % SEEDS];
  if (!seed->bytes) *seed = save_seed(bytes[0] % SEEDS);
  ogf_writer writer = {calloc(seed->length + SLACK, 1), 0};
  CHECK(writer.bytes);
  ogf_write_bytes(&writer, seed->bytes, seed->length - CHECKSUM);
  for (size_t i = 1; i + EDIT <= length; i += EDIT)
    writer.length = apply(bytes + i, writer.bytes, (size_t)writer.length);
  ogf_envelope_finish(&writer);
  saved_model file = {realloc(writer.bytes, (size_t)writer.length), (size_t)writer.length};
  CHECK(file.bytes);

  ogf_recommender *model;
  ogf_status status = ogf_recommender_load(file.bytes, file.length, &model);
  CHECK(status ? status == OGF_MODEL_DAMAGED && !model : saves_as(model, file));
  free(file.bytes);
  if (model) use(model);
  ogf_recommender_destroy(model);
  return 0;
}
