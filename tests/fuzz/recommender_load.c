/* The recommender's loader, past the checksum. The input picks one of several saved models and edits it, and
 * the file is sealed again, so the fuzzer needs no corpus. A file that loads must work. */
#include "../core/support/recommender_files.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

enum { SLACK = 256, EDIT = 5, NEAR = 256, MOST_SECTIONS = 12 };
/* After one seed for each kind of site. The released files are slow to open, so few inputs pick them. */
enum { EMPTY = SITE_KINDS, OLD_CLICKS, OLD_RATINGS, RELEASED, SEEDS = RELEASED + RELEASED_FILES };

typedef struct {
  saved_model file;
  size_t starts[MOST_SECTIONS + 1]; /* of the parts to edit, and the end of the last */
  uint32_t parts;
} seed_file;

static sample_rows rows;

/* Every small seed has free slots, and one has a declared scale. */
static saved_model save_seed(uint32_t seed) {
  if (seed >= RELEASED) return read_released_file(seed - RELEASED);
  generate_rows(&rows, seed == EMPTY ? 0 : 50, 22, 8);
  uint32_t kind = seed < EMPTY ? seed : seed == OLD_RATINGS ? RATED : 0;
  ogf_recommender *model =
      fit_rows(&rows, kind, seed == RATED ? &(ogf_recommender_options){.high = 5} : NULL);
  CHECK_OK(make_write(model, &(sample_write){FORGET, .user = sample_id(7)}));
  CHECK_OK(make_write(model, &(sample_write){REMOVE_ITEM, .item = sample_id(5)}));
  saved_model file = seed > EMPTY ? save_as_version_1(model) : save_model(model);
  ogf_recommender_destroy(model);
  return file;
}

/* Coefficients fill most of a small file, so each section gets its share of the edits. Version 1 has no
 * sections: its parts are its start, and stretches that shrink towards its end. */
static seed_file make_seed(uint32_t number) {
  seed_file seed = {.file = save_seed(number)};
  bool has_sections = number <= EMPTY || number >= RELEASED + FIRST_OF_VERSION_2;
  size_t end = seed.file.length - CHECKSUM_BYTES;
  for (size_t k = 0; has_sections ? section_at(seed.file, seed.parts).name != NULL : k < MOST_SECTIONS; k++) {
    CHECK(k < MOST_SECTIONS);
    seed.starts[k] = has_sections ? (size_t)(section_at(seed.file, seed.parts).name - seed.file.bytes)
                     : k < 2      ? HEADER_BYTES + k * NEAR / 2
                                  : end - (end - NEAR) / (k * k * k / 4);
    seed.parts++;
  }
  CHECK(seed.parts > 0);
  seed.starts[seed.parts] = end;
  return seed;
}

static size_t place_of(const seed_file *seed, const uint8_t *edit, size_t length) {
  const size_t *part = &seed->starts[edit[0] % seed->parts];
  size_t number = edit[0] & 128 ? edit[1] : edit[1] + 256u * edit[2],
         at = part[0] + number % (part[1] - part[0]);
  return at < length ? at : length;
}

/* Returns the new length, which leaves the checksum out. */
static size_t apply(const seed_file *seed, const uint8_t *edit, uint8_t *file, size_t length) {
  static const double doubles[] = {0,    -1,    1,    2,    16,    1e-300, 1e-25,
                                   1e15, -1e15, 1e40, 1e99, -1e99, 1e300,  NAN};
  static const float floats[] = {0, -1, 1, 4, 1e-44f, 1e-20f, 4e15f, -4e15f, 3e38f, INFINITY, NAN};
  size_t at = place_of(seed, edit, length);
  uint8_t choice = edit[4];
  ogf_writer field = {.bytes = file, .length = at};
  switch (edit[3] % 16) {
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
  case 9:
  case 10:
  case 11:
    choice %= 24;
    ogf_write_bytes(&field, &choice, 1);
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
  ogf_id users[] = {sample_id(50), sample_id(1), sample_id(1)};
  ogf_events events = {
      users, items, summary.feedback == OGF_FEEDBACK_IMPLICIT ? NULL : ratings, (double[]){NAN, 1e6, 2e6},
      NULL,  3};
  ogf_tag_list tags = {items, 3};
  ask_everything(model, &(ogf_who){0}, NULL, items[0]);
  answers_of(model);
  for (uint32_t call = 0; call < CALLS; call++) {
    uint32_t number = call == SET_KEEP ? 30 : 0;
    CHECK_OK(make_write(model, &(sample_write){call, call == FORGET ? stored : users[1], items[call % 2],
                                               events, &tags, number, items}));
  }
  CHECK_OK(ogf_recommender_observe_events(model, &events));
  answers_of(model);
}

/* A file need not be the one that a model would write, but that one must open and stay as it is. */
static void check_saving(const ogf_recommender *model) {
  saved_model file = save_model(model);
  ogf_recommender *copy = load_model(file);
  CHECK(saves_as(copy, file));
  ogf_recommender_destroy(copy);
  free(file.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  static seed_file seeds[SEEDS];
  if (!length || length > SLACK) return 0;
  uint32_t number = bytes[0] < 256 - RELEASED_FILES ? bytes[0] % RELEASED : RELEASED + 255u - bytes[0];
  seed_file *seed = &seeds[number];
  if (!seed->file.bytes) *seed = make_seed(number);
  ogf_writer writer = {.bytes = calloc(seed->file.length + SLACK, 1)};
  CHECK(writer.bytes);
  ogf_write_bytes(&writer, seed->file.bytes, seed->file.length - CHECKSUM_BYTES);
  /* Most edits spoil a file, so the input also says how few to make. */
  for (size_t i = 2; i + EDIT <= length && i < 2 + EDIT * (1 + bytes[1] % 8u); i += EDIT)
    writer.length = apply(seed, bytes + i, writer.bytes, (size_t)writer.length);
  saved_model file = seal(&writer);

  ogf_recommender *model;
  ogf_status status = ogf_recommender_load(file.bytes, file.length, &model);
  CHECK(status ? status == OGF_MODEL_DAMAGED && !model : model != NULL);
  free(file.bytes);
  if (!model) return 0;
  check_saving(model);
  use(model);
  ogf_recommender_destroy(model);
  return 0;
}
