#include "pretrain.h"

#include <string.h>

#include "../base/memory.h"
#include "../base/random.h"

static const double PAPER_RIDGE = 1;

/* Feature k of a node is its shift k + 1, so the last one lies just past the stack. */
static void measure_energy(const ogf_stream *stream, size_t order, double *energy) {
  const ogf_stack *stack = &stream->stack;
  double per_value = 1 / ((double)stream->graph.node_count * stack->signal_count);
  for (uint32_t node = 0; node < stream->graph.node_count; node++) {
    for (uint32_t signal = 0; signal < stack->signal_count; signal++) {
      const double *shifts = ogf_stack_row(stack, node, signal);
      double last = ogf_graph_pull(&stream->graph, node, ogf_stack_row(stack, 0, signal) + order - 1,
                                   ogf_stack_width(stack));
      for (size_t k = 0; k < order; k++) {
        double feature = k + 1 < order ? shifts[k + 1] : last;
        energy[k] += per_value * feature * feature;
      }
    }
  }
}

/* Selection sampling of exactly a fifth, rounded up. */
static void choose_hidden(uint32_t count, uint64_t seed, uint8_t *hidden) {
  for (uint32_t node = 0, wanted = (count + 4) / 5; node < count; node++) {
    hidden[node] = ogf_random_below(&seed, count - node) < wanted;
    wanted -= hidden[node];
  }
}

/* Adds one signal's hidden values to the sums, and returns how many. `masked` has one more column than taps.
 */
static size_t add_signal(const ogf_stream *stream, const ogf_filter_options *options, uint32_t signal,
                         const uint8_t *hidden, ogf_stack *masked, double *sums) {
  uint32_t count = stream->graph.node_count;
  for (uint32_t node = 0; node < count; node++)
    *ogf_stack_row(masked, node, 0) = hidden[node] ? 0 : *ogf_stack_row(&stream->stack, node, signal);
  ogf_stack_compute(masked, &stream->graph);
  size_t samples = 0;
  for (uint32_t node = 0; node < count; node++) {
    double value = *ogf_stack_row(&stream->stack, node, signal);
    if (!hidden[node] || (value == 0 && options->zero_is_missing)) continue;
    /* For the logistic loss, this is one Newton step from h = 0. */
    double target = options->loss == OGF_LOSS_LOGISTIC ? 2 * value : value;
    ogf_sums_add(sums, options->order, ogf_stack_row(masked, node, 0) + 1, target, 1);
    samples++;
  }
  return samples;
}

static void solve(const ogf_filter_options *options, const double *sums, size_t samples, ogf_prior *prior) {
  double zeros[OGF_FILTER_MAX_ORDER] = {0}, ridge[OGF_FILTER_MAX_ORDER];
  double scratch[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)];
  bool follows_scale = options->pretrain_ridge == 0 && options->update == OGF_UPDATE_RLS;
  double fixed = options->pretrain_ridge > 0 ? options->pretrain_ridge : PAPER_RIDGE;
  for (size_t k = 0; k < options->order; k++) ridge[k] = follows_scale ? prior->feature_energy[k] : fixed;
  if (samples) ogf_sums_solve(sums, options->order, zeros, ridge, 0, prior->coefficients, scratch);
  /* Features next to nothing, beside ordinary values, say nothing about the filter. */
  if (!ogf_all_moderate(prior->coefficients, options->order))
    memcpy(prior->coefficients, zeros, sizeof zeros);
}

ogf_status ogf_pretrain(const ogf_stream *stream, const ogf_filter_options *options,
                        const double *coefficients, ogf_prior *prior) {
  *prior = (ogf_prior){0};
  if (options->update == OGF_UPDATE_RLS && stream->graph.node_count)
    measure_energy(stream, options->order, prior->feature_energy);
  if (coefficients) {
    memcpy(prior->coefficients, coefficients, options->order * sizeof *coefficients);
    return ogf_check_numbers(coefficients, options->order, -OGF_FILTER_MAX_MAGNITUDE,
                             OGF_FILTER_MAX_MAGNITUDE);
  }
  ogf_stack masked = {.order = options->order + 1, .signal_count = 1};
  uint8_t *hidden = ogf_allocate(stream->graph.node_count, 1);
  ogf_status status = hidden ? ogf_stack_reserve(&masked, stream->graph.node_count) : OGF_OUT_OF_MEMORY;
  if (!status) {
    double sums[OGF_SUMS_LENGTH(OGF_FILTER_MAX_ORDER)] = {0};
    size_t samples = 0;
    choose_hidden(stream->graph.node_count, options->seed, hidden);
    for (uint32_t signal = 0; signal < stream->stack.signal_count; signal++)
      samples += add_signal(stream, options, signal, hidden, &masked, sums);
    solve(options, sums, samples, prior);
  }
  free(hidden);
  free(masked.shifts);
  return status;
}
