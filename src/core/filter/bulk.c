#include "bulk.h"

#include "../graph/touch.h"
#include "options.h"
#include "step.h"

/* A wasm engine swaps in optimised code only between calls, so a long stream goes in blocks. */
enum { BLOCK = 256 };

static void touch_rows(const ogf_stream *stream, const ogf_arrivals *block) {
  const ogf_stack *stack = &stream->stack;
  size_t row_size = stack->order * sizeof *stack->shifts,
         count = block->offsets[block->count] - block->offsets[0];
  if (!ogf_is_far(stream->graph.node_count, row_size)) return;
  ogf_touch(stack->shifts, row_size, block->nodes + block->offsets[0], count);
}

OGF_INLINE bool observe_block(ogf_stream *stream, ogf_learner *restrict learner, ogf_step_kind kind,
                              const ogf_arrivals *restrict block, double *restrict predictions) {
  size_t order = kind.order;
  if (!order) __builtin_unreachable();
  double *shifts = stream->stack.shifts, *row = shifts + stream->graph.node_count * order;
  double scale = stream->weight_scale;
  for (uint32_t t = 0; t < block->count; t++, row += order) {
    uint32_t first = block->offsets[t];
    ogf_attachment edges = {block->offsets[t + 1] - first, block->nodes + first, block->weights + first,
                            NULL};
    double features[OGF_FILTER_MAX_ORDER], value = block->values[t];
    ogf_gather(shifts, order, &edges, scale, order, features);

    ogf_moments moments;
    if (kind.method != OGF_METHOD_D) ogf_rules_uniform_moments(&stream->rules, order, &moments);
    if (!ogf_step(learner, kind, &(ogf_sample){features, &moments, value}, &predictions[t])) return false;

    /* The features, moved along by one place, are the newcomer's shifts. */
    if (!ogf_all_within(features, order - 1, OGF_FILTER_MAX_MAGNITUDE)) return false;
    row[0] = ogf_stream_encode(stream, value);
    ogf_scale(row + 1, 1, features, order - 1);
    if (kind.method == OGF_METHOD_D) continue;
    ogf_graph_append(&stream->graph, &edges, scale);
    ogf_rules_count_newest(&stream->rules, order);
  }
  if (kind.method == OGF_METHOD_D) ogf_graph_append_many(&stream->graph, block, scale);
  return true;
}

/* Copies of observe_block: one for any options, and two for the paper's steps at the default order. */
typedef bool block_routine(ogf_stream *stream, ogf_learner *restrict learner,
                           const ogf_arrivals *restrict block, double *restrict predictions);

#define BLOCK_ROUTINE(name, kind)                                                                            \
  static bool name(ogf_stream *stream, ogf_learner *restrict learner, const ogf_arrivals *restrict block,    \
                   double *restrict predictions) {                                                           \
    return observe_block(stream, learner, kind, block, predictions);                                         \
  }

#define PAPER_STEP(method) ((ogf_step_kind){OGF_DEFAULT_ORDER, method, OGF_UPDATE_GRADIENT, OGF_LOSS_SQUARED})

BLOCK_ROUTINE(any_block, ogf_step_kind_of(&learner->options))
BLOCK_ROUTINE(deterministic_block, PAPER_STEP(OGF_METHOD_D))
BLOCK_ROUTINE(stochastic_block,
              PAPER_STEP(learner->options.method == OGF_METHOD_S ? OGF_METHOD_S : OGF_METHOD_PC))

static block_routine *choose_routine(const ogf_filter_options *options) {
  if (options->order != OGF_DEFAULT_ORDER || options->update != OGF_UPDATE_GRADIENT ||
      options->loss != OGF_LOSS_SQUARED)
    return any_block;
  return options->method == OGF_METHOD_D ? deterministic_block : stochastic_block;
}

ogf_status ogf_bulk_observe(ogf_filter *filter, const ogf_arrivals *arrivals, double *predictions) {
  ogf_stream *stream = &filter->stream;
  if (stream->rules.eager && ogf_rules_reserve(&stream->rules, arrivals->edge_count))
    return OGF_OUT_OF_MEMORY;
  block_routine *routine = choose_routine(&stream->options);
  for (uint32_t t = 0; t < arrivals->count; t += BLOCK) {
    ogf_arrivals block = *arrivals;
    block.count = arrivals->count - t < BLOCK ? arrivals->count - t : BLOCK;
    block.offsets += t;
    block.values += t;
    touch_rows(stream, &block);
    if (!routine(stream, &filter->learner, &block, predictions + t)) return OGF_DIVERGED;
  }
  return OGF_OK;
}
