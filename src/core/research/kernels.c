/* OKL (Shen, Leus and Giannakis, 2019) and OMHKL (Zong and Shen, 2021), which never read the signal.
 *
 * Hop k needs aᵀAᵏv for each column v of the frequencies. That is what a stream gives as features when the
 * columns are its signals, so the hops cost no more than a filter's shifts. */
#include "../base/memory.h"
#include "fourier.h"
#include "group.h"

typedef struct {
  const ogf_history *history;
  uint64_t seed;
  uint32_t width; /* Random features a learner. */
  ogf_stream stream;
  double angles[OGF_FILTER_MAX_ORDER][OGF_FILTER_MAX_ORDER]; /* The newcomer's, by feature and hop. */
} projection;

static uint32_t hops_of(const ogf_entrant *entrant) {
  return entrant->kind == OGF_ENTRANT_OMHKL ? entrant->options.order : 1;
}

static void draw_row(const projection *random, uint32_t node, double *row) {
  for (uint32_t j = 0; j < random->width; j++) row[j] = ogf_fourier_frequency(random->seed, node, j);
}

static ogf_status open_stream(projection *random, const ogf_filter_options *given, uint32_t hops) {
  ogf_starting_graph start = *random->history->start;
  ogf_filter_options options = ogf_filter_defaults();
  options.normalize = given->normalize;
  options.undirected = given->undirected;
  options.order = hops;
  if (start.node_count > OGF_FILTER_MAX_NODES) return OGF_LIMIT_EXCEEDED;
  double *frequencies = ogf_allocate(start.node_count, random->width * sizeof(double));
  if (!frequencies) return OGF_OUT_OF_MEMORY;
  for (uint32_t node = 0; node < start.node_count; node++)
    draw_row(random, node, frequencies + (size_t)node * random->width);
  start.signal_count = random->width;
  start.values = frequencies;
  ogf_status status = ogf_stream_init(&random->stream, &start, &options);
  free(frequencies);
  return status ? status : ogf_history_check(random->history, &random->stream, given->loss);
}

static ogf_status attach(projection *random, const ogf_attachment *edges) {
  uint32_t columns[OGF_FILTER_MAX_ORDER];
  double row[OGF_FILTER_MAX_ORDER];
  for (uint32_t j = 0; j < random->width; j++) columns[j] = j;
  draw_row(random, random->stream.graph.node_count, row);
  return ogf_stream_attach(&random->stream, edges, &(ogf_values){random->width, columns, row});
}

/* Takes one entrant, whose learners are one for each hop, through one arrival's targets. */
static void take_arrival(const projection *random, uint32_t arrival, const ogf_member *member,
                         ogf_learner *learners) {
  const ogf_value_rows *targets = &random->history->targets;
  uint32_t hops = hops_of(member->entrant);
  double features[OGF_FILTER_MAX_ORDER][OGF_FILTER_MAX_ORDER];
  double deviation = sqrt(member->entrant->kernel_variance), amplitude = sqrt(2.0 / random->width);
  for (uint32_t j = 0; j < random->width; j++) {
    double phase = ogf_fourier_phase(random->seed, j);
    for (uint32_t hop = 0; hop < hops; hop++)
      features[hop][j] = amplitude * ogf_cos_turns(random->angles[j][hop] / deviation + phase);
  }
  for (uint32_t i = targets->offsets[arrival]; i < targets->offsets[arrival + 1]; i++) {
    double sum = 0;
    for (uint32_t hop = 0; hop < hops; hop++)
      sum += ogf_take_turn(&learners[hop], &(ogf_sample){features[hop], NULL, targets->values[i]},
                           ogf_history_knows(random->history, i), member->outcome);
    member->outcome->predictions[i] = sum / hops;
  }
}

ogf_status ogf_run_kernels(const ogf_history *history, const ogf_member *members, size_t count) {
  const ogf_filter_options *shared = &members->entrant->options;
  projection random = {.history = history, .seed = shared->seed, .width = shared->order};
  uint32_t hops = 1;
  for (size_t i = 0; i < count; i++)
    if (hops_of(members[i].entrant) > hops) hops = hops_of(members[i].entrant);
  ogf_learner *learners = ogf_allocate(count, hops * sizeof *learners);
  ogf_status status = learners ? open_stream(&random, shared, hops) : OGF_OUT_OF_MEMORY;
  for (size_t i = 0; !status && i < count * hops; i++)
    ogf_learner_init(&learners[i], &members[i / hops].entrant->options, &(ogf_prior){0});
  for (uint32_t t = 0; !status && t < history->count; t++) {
    ogf_attachment edges = ogf_history_edges(history, t);
    for (uint32_t j = 0; j < random.width; j++)
      ogf_stream_features(&random.stream, &edges, j, random.angles[j]);
    for (size_t i = 0; i < count; i++) take_arrival(&random, t, &members[i], learners + i * hops);
    status = attach(&random, &edges);
  }
  ogf_stream_free(&random.stream);
  free(learners);
  return status;
}
