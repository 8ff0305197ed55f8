/* Small generated inputs and shared checks, for the recommender's fault tests and fuzz targets. */
#ifndef TEST_RECOMMENDER_SAMPLES_H
#define TEST_RECOMMENDER_SAMPLES_H

#include <string.h>

#include "base/random.h"
#include "check.h"
#include "ogf.h"

enum { SAMPLE_IDS = 2048, SAMPLE_ROOM = 1536 };

/* The decimal spelling of a number below SAMPLE_IDS. */
static inline ogf_id sample_id(uint32_t number) {
  static char texts[SAMPLE_IDS][8];
  if (!texts[number][0]) snprintf(texts[number], sizeof texts[number], "%u", number);
  return (ogf_id){texts[number], (uint32_t)strlen(texts[number])};
}

typedef struct {
  ogf_id users[SAMPLE_ROOM], items[SAMPLE_ROOM];
  double ratings[SAMPLE_ROOM];
  uint32_t count;
} sample_rows;

/* Ratings from 1 to 5, with the low item numbers the more popular. */
static inline void generate_rows(sample_rows *rows, uint32_t count, uint32_t users, uint32_t items) {
  uint64_t random = count;
  rows->count = count;
  for (uint32_t i = 0; i < count; i++) {
    rows->users[i] = sample_id(ogf_random_below(&random, users));
    rows->items[i] = sample_id(ogf_random_below(&random, 1 + ogf_random_below(&random, items)));
    rows->ratings[i] = 1 + ogf_random_below(&random, 5);
  }
}

static inline ogf_recommender *fit_rows(const sample_rows *rows, bool is_rated,
                                        const ogf_recommender_options *options) {
  ogf_fitter *fitter;
  ogf_recommender *model;
  CHECK_OK(ogf_fitter_create(options, &fitter));
  CHECK_OK(ogf_fitter_add(fitter, rows->users, rows->items, is_rated ? rows->ratings : NULL, rows->count));
  CHECK_OK(ogf_fitter_finish(fitter, &model));
  ogf_fitter_destroy(fitter);
  return model;
}

/* Of the exact size, so that ASan sees an access past the end. The caller frees `bytes`. */
typedef struct {
  uint8_t *bytes;
  size_t length;
} saved_model;

static inline saved_model save_model(const ogf_recommender *model) {
  saved_model file = {NULL, ogf_recommender_saved_size(model)};
  file.bytes = malloc(file.length);
  CHECK(file.bytes);
  CHECK_OK(ogf_recommender_save(model, file.bytes, file.length));
  return file;
}

static inline bool saves_as(const ogf_recommender *model, saved_model expected) {
  saved_model actual = save_model(model);
  bool is_same = actual.length == expected.length && !memcmp(actual.bytes, expected.bytes, actual.length);
  free(actual.bytes);
  return is_same;
}

static inline bool is_same_id(ogf_id a, ogf_id b) {
  return a.length == b.length && !memcmp(a.bytes, b.bytes, a.length);
}

static inline void check_prediction(const ogf_recommender *model, ogf_prediction prediction) {
  ogf_recommender_summary summary;
  ogf_recommender_info(model, &summary);
  CHECK(isfinite(summary.mean + summary.deviation + summary.low + summary.high));
  CHECK(summary.low <= prediction.score && prediction.score <= summary.high);
  CHECK(prediction.low <= prediction.score && prediction.score <= prediction.high);
  CHECK(isfinite(prediction.low + prediction.high) && prediction.basis <= OGF_BASIS_UNKNOWN_ITEM);
}

static inline void check_distinct(const ogf_scored_item *results, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    CHECK(results[i].item.length && isfinite(results[i].score));
    for (uint32_t k = 0; k < i; k++) CHECK(!is_same_id(results[i].item, results[k].item));
  }
}

static inline void check_ranked(const ogf_scored_item *results, uint32_t count) {
  check_distinct(results, count);
  for (uint32_t i = 0; i < count; i++)
    CHECK(results[i].score >= 0 && results[i].score <= (i ? results[i - 1].score : 1));
}

static inline uint32_t mix_bytes(uint32_t digest, const void *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) digest = (digest ^ ((const uint8_t *)bytes)[i]) * 16777619u;
  return digest;
}

static inline uint32_t mix_list(uint32_t digest, const ogf_scored_item *results, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    digest = mix_bytes(digest, results[i].item.bytes, results[i].item.length);
    digest = mix_bytes(digest, &results[i].score, sizeof results[i].score);
  }
  return digest;
}

/* Asks every query about a valid `who` and item, checks the answers, and returns a hash of their bits. */
static inline uint32_t ask_everything(ogf_recommender *model, const ogf_who *who, ogf_id item) {
  enum { COUNT = 6 };
  ogf_prediction prediction;
  ogf_explanation explanation;
  ogf_scored_item results[COUNT];
  uint32_t found;
  CHECK_OK(ogf_recommender_predict(model, who, &item, 1, OGF_SCORER_FILTER, &prediction));
  check_prediction(model, prediction);
  CHECK_OK(ogf_recommender_explain(model, who, &item, &explanation));
  CHECK(explanation.prediction.score == prediction.score && explanation.reason_count <= OGF_MAX_REASONS);
  for (int part = 0; part < OGF_PARTS; part++) CHECK(isfinite(explanation.parts[part]));
  uint32_t digest = mix_bytes(0, (double[]){prediction.score, prediction.low}, 2 * sizeof(double));
  digest = mix_bytes(digest, explanation.parts, sizeof explanation.parts);

  CHECK_OK(ogf_recommender_recommend(model, who, &(ogf_selection){.count = COUNT}, results, &found));
  check_ranked(results, found);
  digest = mix_list(digest, results, found);
  CHECK_OK(ogf_recommender_similar_items(model, &item, COUNT, results, &found));
  check_ranked(results, found);
  digest = mix_list(digest, results, found);
  CHECK_OK(ogf_recommender_onboarding(model, COUNT, results, &found));
  check_distinct(results, found);
  return mix_list(digest, results, found);
}

#endif
