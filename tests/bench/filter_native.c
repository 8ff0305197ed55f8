/* The native side of tests/bench/filter.mjs. Usage: filter_native FILE bare|core
 * FILE is as tests/core/support/stream_file.h reads it. Prints nanoseconds an arrival and the last
 * prediction. */
#define _POSIX_C_SOURCE 200112L /* NOLINT(bugprone-reserved-identifier) */
#include <string.h>
#include <time.h>

#include "../core/support/stream_file.h"
#include "filter/model.h"

enum { K = 5, DEGREE = 5, MOST_RUNS = 21 };
static const double ENOUGH_NANOSECONDS = 1e8;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

/* D-OGF's gradient step and nothing else: no checks, no stored edges, and sizes known to the compiler. */
static double time_bare_loop(const ogf_filter *start, const ogf_arrivals *arrivals, double *predictions) {
  size_t first = start->stream.graph.node_count;
  double(*stack)[K] = malloc((first + arrivals->count) * sizeof *stack);
  CHECK(stack && start->stream.options.order == K && arrivals->edge_count == DEGREE * arrivals->count);
  memset(stack, 1, (first + arrivals->count) * sizeof *stack);
  memcpy(stack, start->stream.stack.shifts, first * sizeof *stack);
  double h[K], scale = start->stream.weight_scale, step = start->stream.options.step_size;
  double keep = 1 - 2 * step * start->stream.options.regularization;
  ogf_filter_coefficients(start, h);

  double began = now();
  for (size_t t = 0; t < arrivals->count; t++) {
    double f[K] = {0}, prediction = 0;
    for (size_t e = DEGREE * t; e < DEGREE * (t + 1); e++)
      for (int k = 0; k < K; k++) f[k] += arrivals->weights[e] * scale * stack[arrivals->nodes[e]][k];
    for (int k = 0; k < K; k++) prediction += f[k] * h[k];
    double pull = step * (prediction - arrivals->values[t]);
    for (int k = 0; k < K; k++) h[k] = keep * h[k] - pull * f[k];
    stack[first + t][0] = arrivals->values[t];
    for (int k = 1; k < K; k++) stack[first + t][k] = f[k - 1];
    predictions[t] = prediction;
  }
  double elapsed = now() - began;
  free(stack);
  return elapsed;
}

static double time_core(ogf_filter *filter, const ogf_arrivals *arrivals, double *predictions) {
  double began = now();
  CHECK_OK(ogf_filter_observe_many(filter, arrivals, predictions, NULL));
  return now() - began;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int count, char **arguments) {
  CHECK(count == 3);
  FILE *input = fopen(arguments[1], "rb");
  CHECK(input);
  stream_file file = read_stream_file(input);
  CHECK_OK(fclose(input));
  double times[MOST_RUNS], total = 0;
  size_t runs = 0;
  /* The first run warms the caches and the allocator, as the wasm side's first does. */
  for (bool warm = false; runs < MOST_RUNS && total < ENOUGH_NANOSECONDS; warm = true) {
    ogf_filter *filter;
    CHECK_OK(ogf_filter_create(&file.graph, &file.options, NULL, &filter));
    double elapsed = strcmp(arguments[2], "bare") == 0
                         ? time_bare_loop(filter, &file.arrivals, file.predictions)
                         : time_core(filter, &file.arrivals, file.predictions);
    ogf_filter_destroy(filter);
    if (!warm) continue;
    times[runs++] = elapsed;
    total += elapsed;
  }
  qsort(times, runs, sizeof *times, ascending);
  printf("[%.3f, %.17g]\n", times[runs / 2] / file.arrivals.count, file.predictions[file.arrivals.count - 1]);
  free_stream_file(&file);
  return 0;
}
