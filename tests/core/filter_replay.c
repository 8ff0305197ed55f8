/* Runs the stream on stdin natively, for tests/filter/file.test.mjs to compare with wasm.
 * Writes the predictions, then the model file. */
#include "support/stream_file.h"

int main(void) {
  static uint8_t saved[1 << 20];
  stream_file file = read_stream_file(stdin);
  ogf_filter *filter;
  CHECK_OK(ogf_filter_create(&file.graph, &file.options, NULL, &filter));
  CHECK_OK(ogf_filter_observe_many(filter, &file.arrivals, file.predictions, NULL));
  CHECK_OK(ogf_filter_save(filter, saved, sizeof saved));
  size_t size = (size_t)ogf_filter_saved_size(filter);
  CHECK(fwrite(file.predictions, sizeof(double), file.arrivals.count, stdout) == file.arrivals.count);
  CHECK(fwrite(saved, 1, size, stdout) == size);
  ogf_filter_destroy(filter);
  free_stream_file(&file);
  return 0;
}
