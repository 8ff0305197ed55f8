#include "bulk.h"

#include "../base/touch.h"
#include "options.h"
#include "step.h"

/* A wasm engine swaps in optimised code only between calls, so a long stream goes in blocks. Each is small
 * enough to stay in the cache from one pass to the next. */
enum { BLOCK = 256 };

/* Arrivals that the graph already has, and whose rows of the stack are still to come. */
typedef struct {
  uint32_t first_node, count;
  const double *values;
  double *predictions;
  double probabilities[BLOCK], weights[BLOCK + 1]; /* What the uniform rule expects. Not for D-OGF. */
} block;

static void touch_rows(const ogf_stream *stream, uint32_t first_node) {
  const ogf_graph *graph = &stream->graph;
  size_t row_size = stream->stack.order * sizeof(double), first = graph->offsets[first_node];
  if (ogf_is_far(first_node, row_size))
    ogf_touch(stream->stack.shifts, row_size, graph->sources + first, graph->edge_count - first);
}

/* Returns false if it diverged. It finds that out at the end, because a failed call is undone anyway. */
OGF_INLINE bool observe_block(const ogf_stream *stream, ogf_learner *restrict learner, ogf_step_kind kind,
                              const block *restrict arrivals) {
  size_t order = kind.order;
  if (!order) __builtin_unreachable();
  const uint32_t *offsets = stream->graph.offsets + arrivals->first_node, *sources = stream->graph.sources;
  const double *weights = stream->graph.weights;
  double *shifts = stream->stack.shifts, *row = shifts + arrivals->first_node * order;
  double *sums = stream->rules.sums;
  ogf_f64x2 shift_peak = {0, 0}, coefficient_peak = {0, 0};
  for (uint32_t t = 0; t < arrivals->count; t++, row += order) {
    ogf_attachment edges = {offsets[t + 1] - offsets[t], sources + offsets[t], weights + offsets[t], NULL};
    double features[OGF_FILTER_MAX_ORDER], value = arrivals->values[t];
    ogf_gather(shifts, order, &edges, 1, order, features);

    /* The features, moved along by one place, are the newcomer's shifts. */
    shift_peak = ogf_raise_peak(shift_peak, features, order - 1);
    double stored = ogf_encode_value(kind.loss, value);
    row[0] = stored;
    ogf_scale(row + 1, 1, features, order - 1);

    ogf_moments moments;
    if (kind.method != OGF_METHOD_D)
      moments = ogf_uniform_moments(sums, order, arrivals->probabilities[t], arrivals->weights[t]);
    if (!ogf_step(learner, kind, &(ogf_sample){features, &moments, value}, &arrivals->predictions[t]))
      return false;
    coefficient_peak = ogf_raise_peak(coefficient_peak, learner->state.coefficients, order);
    if (kind.method == OGF_METHOD_D) continue;
    /* Paired again in registers, since a load of the row would wait for its stores. */
    double paired[OGF_FILTER_MAX_ORDER];
    for (size_t k = 0; k < order; k += 2)
      ogf_store_f64x2(paired + k, (ogf_f64x2){k ? features[k - 1] : stored, features[k]});
    ogf_moments_add_uniform(sums, order, paired, 1);
  }
  return ogf_peak_is_within(shift_peak, OGF_FILTER_MAX_MAGNITUDE) &&
         ogf_peak_is_within(coefficient_peak, learner->coefficient_limit);
}

/* Copies of observe_block: one for any options, and four for the usual steps at the default order. */
typedef bool block_routine(const ogf_stream *stream, ogf_learner *restrict learner,
                           const block *restrict arrivals);

#define BLOCK_ROUTINE(name, kind)                                                                            \
  static bool name(const ogf_stream *stream, ogf_learner *restrict learner,                                  \
                   const block *restrict arrivals) {                                                         \
    return observe_block(stream, learner, kind, arrivals);                                                   \
  }

#define USUAL_STEP(method, update) ((ogf_step_kind){OGF_DEFAULT_ORDER, method, update, OGF_LOSS_SQUARED})
#define S_OR_PC (learner->options.method == OGF_METHOD_S ? OGF_METHOD_S : OGF_METHOD_PC)

BLOCK_ROUTINE(any_block, ogf_step_kind_of(&learner->options))
BLOCK_ROUTINE(deterministic_rls, USUAL_STEP(OGF_METHOD_D, OGF_UPDATE_RLS))
BLOCK_ROUTINE(deterministic_gradient, USUAL_STEP(OGF_METHOD_D, OGF_UPDATE_GRADIENT))
BLOCK_ROUTINE(stochastic_rls, USUAL_STEP(S_OR_PC, OGF_UPDATE_RLS))
BLOCK_ROUTINE(stochastic_gradient, USUAL_STEP(S_OR_PC, OGF_UPDATE_GRADIENT))

static block_routine *choose_routine(const ogf_filter_options *options) {
  if (options->order != OGF_DEFAULT_ORDER || options->loss != OGF_LOSS_SQUARED ||
      options->update == OGF_UPDATE_NONE)
    return any_block;
  if (options->method == OGF_METHOD_D)
    return options->update == OGF_UPDATE_RLS ? deterministic_rls : deterministic_gradient;
  return options->update == OGF_UPDATE_RLS ? stochastic_rls : stochastic_gradient;
}

/* The peaks pass over NaN. But a shift becomes NaN only after one that is too large, and a coefficient that
 * is NaN stays so, or spoils the totals of RLS. */
static bool left_no_nan(const ogf_learner *learner, const block *arrivals) {
  return !ogf_check_numbers(arrivals->predictions, arrivals->count, -DBL_MAX, DBL_MAX) &&
         ogf_learner_is_bounded(learner);
}

ogf_status ogf_bulk_observe(ogf_filter *filter, const ogf_arrivals *arrivals, double *predictions) {
  ogf_stream *stream = &filter->stream;
  if (stream->rules.eager && ogf_rules_reserve(&stream->rules, arrivals->edge_count))
    return OGF_OUT_OF_MEMORY;
  block_routine *routine = choose_routine(&stream->options);
  block next = {0};
  for (uint32_t t = 0; t < arrivals->count; t += BLOCK) {
    ogf_arrivals part = *arrivals;
    next.first_node = stream->graph.node_count;
    next.count = part.count = arrivals->count - t < BLOCK ? arrivals->count - t : BLOCK;
    next.values = arrivals->values + t;
    next.predictions = predictions + t;
    part.offsets += t;
    ogf_graph_append_many(&stream->graph, &part, stream->weight_scale);
    if (stream->rules.eager) ogf_rules_forecast(&stream->rules, next.probabilities, next.weights);
    touch_rows(stream, next.first_node);
    if (!routine(stream, &filter->learner, &next) || !left_no_nan(&filter->learner, &next))
      return OGF_DIVERGED;
  }
  return OGF_OK;
}
