/* Files from builds with other taps or other sections, and files of earlier versions. */
#include "support/recommender_files.h"

enum { UNKNOWN_TAP = 60000, MOST_TAPS = 256 };

typedef enum { NO_EDIT, ADD_A_TAP, DROP_THE_SECOND_TAP, RENAME_THE_SECOND_TAP } tap_edit;

static void copy_numbers(ogf_reader *from, ogf_writer *to, uint32_t varints, size_t doubles) {
  for (; varints; varints--) ogf_write_varint(to, ogf_read_varint(from));
  ogf_write_bytes(to, ogf_read_bytes(from, 8 * doubles), 8 * doubles);
}

/* A tap is its id, its coefficient, its product with the target, and its products with the taps up to itself.
 */
static void copy_taps(ogf_reader *from, ogf_writer *to, tap_edit edit) {
  uint32_t count = (uint32_t)ogf_read_varint(from);
  bool drops = edit == DROP_THE_SECOND_TAP;
  ogf_write_varint(to, count + (edit == ADD_A_TAP) - drops);
  for (uint32_t i = 0; i < count; i++) {
    uint64_t id = ogf_read_varint(from);
    double numbers[MOST_TAPS];
    ogf_read_f64s(from, numbers, i + 3);
    if (drops && i == 1) continue;
    ogf_write_varint(to, edit == RENAME_THE_SECOND_TAP && i == 1 ? UNKNOWN_TAP : id);
    for (uint32_t k = 0; k < i + 3; k++)
      if (!drops || k != 3) ogf_write_f64(to, numbers[k]);
  }
  if (edit != ADD_A_TAP) return;
  ogf_write_varint(to, UNKNOWN_TAP);
  for (uint32_t k = 0; k < count + 3; k++) ogf_write_f64(to, 7);
}

static void copy_section(file_section section, ogf_writer *to, tap_edit edit) {
  bool is_rating = !memcmp(section.name, "RATE", NAME_BYTES),
       is_ranking = !memcmp(section.name, "RANK", NAME_BYTES);
  ogf_write_bytes(to, section.name, NAME_BYTES);
  ogf_writer length_field = *to;
  ogf_write_u64(to, 0);
  copy_numbers(&section.body, to, is_rating, 0);
  while ((is_rating || is_ranking) && section.body.remaining && !section.body.failed) {
    copy_numbers(&section.body, to, is_rating ? 1 : 3, is_rating ? 2 + OGF_ERROR_BINS : 2);
    copy_taps(&section.body, to, edit);
  }
  ogf_write_bytes(to, section.body.next, section.body.remaining);
  ogf_write_u64(&length_field, to->length - length_field.length - 8);
}

/* `extra` is NULL, or the name of a section to put before the one at `place`, or after the last. */
static ogf_status load_edited(saved_model file, tap_edit edit, const char *extra, uint32_t place,
                              ogf_recommender **model) {
  ogf_writer writer = {.bytes = malloc(2 * file.length)};
  CHECK(writer.bytes);
  ogf_write_bytes(&writer, file.bytes, HEADER_BYTES);
  for (uint32_t index = 0;; index++) {
    if (extra && index == place)
      copy_section((file_section){(const uint8_t *)extra, {(const uint8_t *)"hello", 5, false}}, &writer,
                   NO_EDIT);
    if (!section_at(file, index).name) break;
    copy_section(section_at(file, index), &writer, edit);
  }
  saved_model edited = seal(&writer);
  ogf_status status = ogf_recommender_load(edited.bytes, edited.length, model);
  free(edited.bytes);
  return status;
}

static void only_sections_with_a_small_first_letter_are_skipped(saved_model file) {
  ogf_recommender *model;
  for (uint32_t place = 0; place == 0 || section_at(file, place - 1).name; place++) {
    CHECK_OK(load_edited(file, NO_EDIT, place % 2 ? "aBCD" : "zone", place, &model));
    CHECK(saves_as(model, file));
    ogf_recommender_destroy(model);
    CHECK(load_edited(file, NO_EDIT, "Zone", place, &model) == OGF_MODEL_DAMAGED && !model);
  }
}

/* The second tap's sums are gone if it `is_lost`, but for the `lessons` that hold it at its start. All others
 * are as they were. */
static void check_sums(const double *sums, const double *before, uint32_t taps, bool is_lost, double lessons,
                       double start) {
  for (uint32_t a = 0; a <= taps; a++)
    for (uint32_t b = 0; b <= a && b < taps; b++) {
      double held = a == b ? lessons : a == taps ? lessons * start : 0;
      CHECK(sums[OGF_TRIANGLE(a) + b] ==
            (is_lost && (a == 1 || b == 1) ? held : before[OGF_TRIANGLE(a) + b]));
    }
}

/* After a tap that the build lacks, the coefficients must be those that the remaining sums call for. */
static void taps_are_found_by_their_ids(const ogf_recommender *original, saved_model file, tap_edit edit) {
  static ogf_bank expected;
  ogf_recommender *model, *fresh;
  bool is_lost = edit != ADD_A_TAP, is_solved = edit != DROP_THE_SECOND_TAP;
  CHECK_OK(ogf_recommender_create(NULL, &fresh));
  CHECK_OK(load_edited(file, edit, NULL, 0, &model));
  expected = is_solved ? model->bank : original->bank;
  for (uint32_t band = 0; band < OGF_RATING_BANDS; band++) {
    const ogf_rating_filter *filter = &model->bank.rating[band];
    check_sums(filter->sums, original->bank.rating[band].sums, OGF_RATING_TAP_COUNT, is_lost, 0, 0);
    if (is_solved) ogf_solve_rating_filter(expected.rating, band);
    if (is_lost) expected.rating[band].coefficients[1] = fresh->bank.rating[band].coefficients[1];
    for (int tap = 0; tap < OGF_RATING_TAP_COUNT; tap++)
      CHECK_NEAR(filter->coefficients[tap], expected.rating[band].coefficients[tap], 1e-12);
  }
  for (uint32_t index = 0; index < OGF_RANKING_FILTERS; index++) {
    const ogf_ranking_filter *filter = &model->bank.ranking[index];
    uint32_t taps = ogf_table_of_filter(index).count;
    check_sums(filter->sums, original->bank.ranking[index].sums, taps, is_lost,
               original->bank.ranking[index].remembered, fresh->bank.ranking[index].coefficients[1]);
    if (is_solved) ogf_solve_ranking_filter(expected.ranking, index);
    if (is_lost) expected.ranking[index].coefficients[1] = fresh->bank.ranking[index].coefficients[1];
    for (uint32_t tap = 0; tap < taps; tap++)
      CHECK_NEAR(filter->coefficients[tap], expected.ranking[index].coefficients[tap], 1e-12);
  }
  CHECK(original->bank.rating[0].coefficients[1] != fresh->bank.rating[0].coefficients[1]);
  CHECK(original->bank.ranking[0].coefficients[1] != fresh->bank.ranking[0].coefficients[1]);
  answers_of(model);
  ogf_recommender_destroy(model);
  ogf_recommender_destroy(fresh);
}

static void a_section_that_is_cut_short_is_refused(saved_model file) {
  for (uint32_t cut = 0; section_at(file, cut).name; cut++) {
    ogf_writer writer = {.bytes = malloc(file.length)};
    ogf_recommender *model;
    CHECK(writer.bytes);
    ogf_write_bytes(&writer, file.bytes, HEADER_BYTES);
    for (uint32_t index = 0; section_at(file, index).name; index++) {
      file_section section = section_at(file, index);
      section.body.remaining -= index == cut;
      ogf_write_bytes(&writer, section.name, NAME_BYTES);
      ogf_write_u64(&writer, section.body.remaining);
      ogf_write_bytes(&writer, section.body.next, section.body.remaining);
    }
    saved_model edited = seal(&writer);
    CHECK(ogf_recommender_load(edited.bytes, edited.length, &model) == OGF_MODEL_DAMAGED && !model);
    free(edited.bytes);
  }
}

static void a_migrated_model_goes_on_as_its_saved_copy_does(saved_model old, const sample_rows *rows) {
  ogf_recommender *model = load_model(old), *copy = copy_of(model);
  check_store(model);
  CHECK(model->store.totals.count > 1000 && answers_of(model) == answers_of(copy));
  ogf_events events =
      events_of(rows, 0, 60, model->store.feedback == OGF_FEEDBACK_EXPLICIT ? RATED | TIMED : TIMED);
  CHECK_OK(ogf_recommender_observe_events(model, &events));
  CHECK_OK(ogf_recommender_observe_events(copy, &events));
  saved_model file = save_model(copy);
  CHECK(saves_as(model, file) && answers_of(model) == answers_of(copy));
  free(file.bytes);
  free(old.bytes);
  ogf_recommender_destroy(model);
  ogf_recommender_destroy(copy);
}

int main(void) {
  static sample_rows rows;
  generate_rows(&rows, 600, 150, 40);
  ogf_recommender *model = fit_rows(&rows, RATED | TIMED | TAGGED | WITH_LISTS, NULL);
  saved_model file = save_model(model);
  only_sections_with_a_small_first_letter_are_skipped(file);
  a_section_that_is_cut_short_is_refused(file);
  for (tap_edit edit = ADD_A_TAP; edit <= RENAME_THE_SECOND_TAP; edit++)
    taps_are_found_by_their_ids(model, file, edit);
  free(file.bytes);
  ogf_recommender_destroy(model);
  for (uint32_t index = 0; index < RELEASED_FILES; index++)
    a_migrated_model_goes_on_as_its_saved_copy_does(read_released_file(index), &rows);
  return 0;
}
