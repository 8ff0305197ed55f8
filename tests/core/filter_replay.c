/* Runs one stream natively, for tests/filter/file.test.mjs to compare with wasm.
 * Input: lists of doubles, each after its length. Output: the predictions, then the model file. */
#include "filter/options.h"
#include "support/check.h"

enum { OPTIONS, SIGNAL, FROM, TO, WEIGHT, OFFSETS, NODES, WEIGHTS, VALUES, LIST_COUNT };
enum { LONGEST = 4096 };

int main(void) {
  static double numbers[LIST_COUNT][LONGEST], predictions[LONGEST];
  static uint32_t indices[LIST_COUNT][LONGEST], lengths[LIST_COUNT];
  for (int list = 0; list < LIST_COUNT; list++) {
    double length;
    CHECK(fread(&length, sizeof length, 1, stdin) == 1 && length <= (double)LONGEST);
    lengths[list] = (uint32_t)length;
    CHECK(fread(numbers[list], sizeof(double), lengths[list], stdin) == lengths[list]);
    if (list != FROM && list != TO && list != OFFSETS && list != NODES) continue;
    for (uint32_t i = 0; i < lengths[list]; i++) indices[list][i] = (uint32_t)numbers[list][i];
  }
  ogf_filter_options options;
  CHECK_OK(ogf_options_from_numbers(numbers[OPTIONS], lengths[OPTIONS], &options));
  ogf_starting_graph graph = {lengths[SIGNAL], 1,           numbers[SIGNAL], lengths[FROM],
                              indices[FROM],   indices[TO], numbers[WEIGHT]};
  ogf_arrivals arrivals = {lengths[VALUES],
                           lengths[NODES],
                           indices[OFFSETS],
                           indices[NODES],
                           numbers[WEIGHTS],
                           numbers[VALUES],
                           0};
  ogf_filter *filter;
  CHECK_OK(ogf_filter_create(&graph, &options, NULL, &filter));
  CHECK_OK(ogf_filter_observe_many(filter, &arrivals, predictions, NULL));

  static uint8_t file[1 << 20];
  size_t size = (size_t)ogf_filter_saved_size(filter);
  CHECK_OK(ogf_filter_save(filter, file, sizeof file));
  CHECK(fwrite(predictions, sizeof(double), arrivals.count, stdout) == arrivals.count);
  CHECK(fwrite(file, 1, size, stdout) == size);
  ogf_filter_destroy(filter);
  return 0;
}
