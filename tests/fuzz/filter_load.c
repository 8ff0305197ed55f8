/* The filter's loader, past the checksum. The input is a list of edits to a valid file, which is then sealed
 * again, so the fuzzer needs no corpus to reach every field. A file that loads must work. */
#include <string.h>

#include "../core/support/check.h"
#include "ogf.h"
#include "storage/envelope.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

enum { HEADER = 24, CHECKSUM = 4, FILE_ROOM = 1 << 14, EDIT = 4, METHODS = 6, VARIANTS = 4 * METHODS };

static const double VALUES[] = {1, 0, 0.5, 0.25}, WEIGHTS[] = {1, 0.5, 2, 1, 0.25};
static const uint32_t FROM[] = {0, 1, 2, 3, 0}, TO[] = {1, 2, 3, 0, 2}, OFFSETS[] = {0, 2, 5}, SIGNAL = 0;
static const ogf_arrivals ARRIVALS = {2, 5, OFFSETS, FROM, WEIGHTS, VALUES, 0};

static size_t write_valid_file(uint32_t variant, uint8_t *file) {
  ogf_filter_options options = ogf_filter_defaults();
  options.method = variant % METHODS;
  options.order = 1 + (options.method != OGF_METHOD_ADA);
  options.undirected = variant / METHODS / 2;
  *(options.method == OGF_METHOD_AUTO ? &options.loss : &options.update) = variant / METHODS % 2;
  options.rule = options.method == OGF_METHOD_PC ? OGF_RULE_DEGREE : OGF_RULE_UNIFORM;
  if (options.undirected && (options.method == OGF_METHOD_S || options.method == OGF_METHOD_AUTO))
    options.rule = OGF_RULE_RECENCY;
  ogf_filter *filter;
  double predictions[2];
  CHECK_OK(
      ogf_filter_create(&(ogf_starting_graph){4, 1, VALUES, 5, FROM, TO, WEIGHTS}, &options, NULL, &filter));
  CHECK_OK(ogf_filter_observe_many(filter, &ARRIVALS, predictions, NULL));
  CHECK_OK(ogf_filter_save(filter, file, FILE_ROOM));
  size_t length = (size_t)ogf_filter_saved_size(filter);
  ogf_filter_destroy(filter);
  return length;
}

/* An edit is a place, a kind and a byte. Returns the new length, which leaves the checksum out. */
static size_t apply(const uint8_t *edit, uint8_t *file, size_t length) {
  static const double numbers[] = {0, 1, 2, 3, 4, 32, -1, 0.5, 1e-300, 1e60, -1e60, 1e307, NAN, INFINITY};
  size_t at = HEADER + (edit[0] + 256u * edit[1]) % (length - HEADER + 1);
  ogf_writer field = {.bytes = file, .length = at & ~(size_t)3};
  switch (edit[2] % 8) {
  case 0:
    return at;
  case 1:
    return length + edit[3] < FILE_ROOM / 2 ? length + edit[3] : length;
  case 2:
  case 3:
    ogf_write_u32(&field, edit[3] < 250 ? edit[3] % 10u : UINT32_MAX >> (edit[3] - 250) * 4);
    return length;
  case 4:
  case 5:
    ogf_write_f64(&field, numbers[edit[3] % (sizeof numbers / sizeof *numbers)]);
    return length;
  default:
    file[at] = edit[3];
    return length;
  }
}

static void use(ogf_filter *filter) {
  static uint8_t file[1 << 20];
  double results[2];
  if (!ogf_filter_predict(filter, NULL, &SIGNAL, 1, results)) CHECK(isfinite(results[0]));
  if (!ogf_filter_observe_many(filter, &ARRIVALS, results, NULL)) CHECK(isfinite(results[0] + results[1]));
  if (!ogf_filter_reveal(filter, 1, 0, 1, results)) CHECK(isfinite(results[0]));
  CHECK_OK(ogf_filter_save(filter, file, sizeof file));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  if (!length) return 0;
  uint8_t file[FILE_ROOM] = {0}, again[FILE_ROOM];
  ogf_writer writer = {.bytes = file, .length = write_valid_file(bytes[0] % VARIANTS, file) - CHECKSUM};
  for (size_t i = 1; i + EDIT <= length; i += EDIT)
    writer.length = apply(bytes + i, file, (size_t)writer.length);
  ogf_envelope_finish(&writer);

  /* A copy of the exact size, so that ASan sees a read past the end. */
  size_t size = (size_t)writer.length;
  uint8_t *sealed = malloc(size);
  CHECK(sealed);
  memcpy(sealed, file, size);
  ogf_filter *filter;
  ogf_status status = ogf_filter_load(sealed, size, &filter);
  free(sealed);
  CHECK(status == OGF_OK || (status == OGF_MODEL_DAMAGED && !filter));
  if (status) return 0;
  CHECK(ogf_filter_saved_size(filter) == size);
  CHECK_OK(ogf_filter_save(filter, again, sizeof again));
  use(filter);
  ogf_filter_destroy(filter);
  return 0;
}
