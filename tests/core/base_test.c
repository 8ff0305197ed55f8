#include "base/elementary.h"
#include "base/random.h"
#include "learning/least_squares.h"
#include "storage/envelope.h"
#include "support/check.h"

static void elementary_functions_match_libm(void) {
  uint64_t random = 1;
  for (int i = 0; i < 100000; i++) {
    double x = (ogf_random_unit(&random) - 0.5) * (i % 2 ? 1400 : 4);
    CHECK_NEAR(ogf_exp(x) / exp(x), 1, 1e-15);
    CHECK_NEAR(ogf_rough_exp(x) / exp(x), 1, 2e-7);
    CHECK_NEAR(ogf_log(exp(x)), log(exp(x)), 1e-15);
    CHECK_NEAR(ogf_rough_log(exp(x)) - x, 0, 2e-6);
  }
  CHECK(isfinite(ogf_exp(1e300)) && ogf_exp(-1e300) > 0);
}

static void least_squares_keeps_the_prior_of_unidentified_taps(void) {
  enum { TAPS = 4 };
  double sums[OGF_SUMS_LENGTH(TAPS)] = {0}, scratch[OGF_SUMS_LENGTH(TAPS)], h[TAPS];
  const double prior[TAPS] = {0, 0, 0.5, 7};
  uint64_t random = 2;
  for (int i = 0; i < 50; i++) {
    double a = ogf_random_unit(&random) * 1e6, b = ogf_random_unit(&random);
    ogf_sums_add(sums, TAPS, (double[]){a, b, 2 * a, 0}, 3 * a - 2e6 * b, 1);
  }
  ogf_sums_solve(sums, TAPS, prior, NULL, 0, h, scratch);
  const double expected[TAPS] = {2, -2e6, 0.5, 7};
  for (int k = 0; k < TAPS; k++) CHECK_NEAR(h[k], expected[k], 1e-9);
}

static void envelope_notices_every_cut_and_flipped_bit(void) {
  CHECK(ogf_crc32((const uint8_t *)"123456789", 9) == 0xCBF43926u);
  uint8_t file[36];
  ogf_writer writer = {.bytes = file};
  ogf_envelope_begin(&writer, OGF_KIND_FILTER, 2);
  ogf_write_f64(&writer, 0.1);
  ogf_envelope_finish(&writer);
  CHECK(writer.length == sizeof file);

  uint32_t version;
  ogf_reader body;
  CHECK_OK(ogf_envelope_open(file, sizeof file, OGF_KIND_FILTER, 2, &version, &body));
  CHECK(version == 2 && ogf_read_f64(&body) == 0.1 && !body.failed);
  CHECK(ogf_read_u32(&body) == 0 && body.failed);
  CHECK(ogf_envelope_open(file, sizeof file, OGF_KIND_FILTER, 1, &version, &body) == OGF_MODEL_TOO_NEW);
  CHECK(ogf_envelope_open(file, sizeof file, OGF_KIND_RECOMMENDER, 2, &version, &body) ==
        OGF_WRONG_MODEL_KIND);
  for (size_t length = 0; length < sizeof file; length++)
    CHECK(ogf_envelope_open(file, length, OGF_KIND_FILTER, 2, &version, &body) == OGF_MODEL_TRUNCATED);
  for (size_t bit = 0; bit < 8 * sizeof file; bit++) {
    file[bit / 8] ^= (uint8_t)(1 << bit % 8);
    CHECK(ogf_envelope_open(file, sizeof file, OGF_KIND_FILTER, 2, &version, &body) != OGF_OK);
    file[bit / 8] ^= (uint8_t)(1 << bit % 8);
  }
}

int main(void) {
  elementary_functions_match_libm();
  least_squares_keeps_the_prior_of_unidentified_taps();
  envelope_notices_every_cut_and_flipped_bit();
  return 0;
}
