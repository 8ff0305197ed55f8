/* A filter's options, starting graph and arrivals, as tests/filter/stream-file.mjs writes them:
 * lists of doubles, each after its length. */
#ifndef TEST_STREAM_FILE_H
#define TEST_STREAM_FILE_H

#include "check.h"
#include "filter/options.h"

enum { OPTIONS, SIGNAL, FROM, TO, WEIGHT, OFFSETS, NODES, WEIGHTS, VALUES, LIST_COUNT };

typedef struct {
  ogf_filter_options options;
  ogf_starting_graph graph;
  ogf_arrivals arrivals;
  double *predictions; /* Room for one an arrival. */
  void *lists[LIST_COUNT];
} stream_file;

static inline void *read_list(FILE *input, bool as_indices, uint32_t *length) {
  double number;
  CHECK(fread(&number, sizeof number, 1, input) == 1 && number >= 0 && number <= OGF_FILTER_MAX_EDGES);
  *length = (uint32_t)number;
  double *numbers = calloc((size_t)*length + 1, sizeof *numbers);
  CHECK(numbers && fread(numbers, sizeof *numbers, *length, input) == *length);
  if (!as_indices) return numbers;
  uint32_t *indices = calloc((size_t)*length + 1, sizeof *indices);
  CHECK(indices);
  for (uint32_t i = 0; i < *length; i++) indices[i] = (uint32_t)numbers[i];
  free(numbers);
  return indices;
}

static inline stream_file read_stream_file(FILE *input) {
  stream_file file;
  void **lists = file.lists;
  uint32_t lengths[LIST_COUNT];
  for (int i = 0; i < LIST_COUNT; i++)
    lists[i] = read_list(input, i == FROM || i == TO || i == OFFSETS || i == NODES, &lengths[i]);
  CHECK_OK(ogf_options_from_numbers(lists[OPTIONS], lengths[OPTIONS], &file.options));
  file.graph = (ogf_starting_graph){lengths[SIGNAL], 1,         lists[SIGNAL], lengths[FROM],
                                    lists[FROM],     lists[TO], lists[WEIGHT]};
  file.arrivals = (ogf_arrivals){
      lengths[VALUES], lengths[NODES], lists[OFFSETS], lists[NODES], lists[WEIGHTS], lists[VALUES], 0};
  file.predictions = calloc((size_t)lengths[VALUES] + 1, sizeof(double));
  CHECK(file.predictions);
  return file;
}

static inline void free_stream_file(stream_file *file) {
  for (int i = 0; i < LIST_COUNT; i++) free(file->lists[i]);
  free(file->predictions);
}

#endif
