#include "history.h"

static bool rises_to(const uint32_t *offsets, uint32_t rows, uint32_t total) {
  for (uint32_t t = 0; t < rows; t++)
    if (offsets[t] > offsets[t + 1]) return false;
  return offsets[0] == 0 && offsets[rows] == total;
}

static ogf_status check_rows(const ogf_history *history, const ogf_value_rows *rows, uint32_t loss) {
  if (!rises_to(rows->offsets, history->count, rows->count)) return OGF_INVALID_ARGUMENT;
  if (ogf_check_indices(rows->signals, rows->count, history->start->signal_count)) return OGF_OUT_OF_RANGE;
  if (loss == OGF_LOSS_LOGISTIC) return ogf_check_numbers(rows->values, rows->count, 0, 1);
  return ogf_check_numbers(rows->values, rows->count, -OGF_FILTER_MAX_MAGNITUDE, OGF_FILTER_MAX_MAGNITUDE);
}

ogf_attachment ogf_history_edges(const ogf_history *history, uint32_t arrival) {
  uint32_t first = history->offsets[arrival], count = history->offsets[arrival + 1] - first;
  if (!count) return (ogf_attachment){0};
  return (ogf_attachment){count, history->nodes + first, history->weights + first, NULL};
}

ogf_status ogf_history_check(const ogf_history *history, const ogf_stream *stream, uint32_t loss) {
  if (history->count > OGF_FILTER_MAX_NODES || history->edge_count > OGF_FILTER_MAX_EDGES)
    return OGF_LIMIT_EXCEEDED;
  if (!rises_to(history->offsets, history->count, history->edge_count)) return OGF_INVALID_ARGUMENT;
  for (uint32_t t = 0; t < history->count; t++) {
    ogf_attachment edges = ogf_history_edges(history, t);
    if (ogf_check_indices(edges.nodes, edges.count, history->start->node_count + t)) return OGF_OUT_OF_RANGE;
  }
  double limit = stream->largest_input_weight;
  ogf_status status = ogf_check_numbers(history->weights, history->edge_count, -limit, limit);
  if (!status) status = check_rows(history, &history->targets, loss);
  return status ? status : check_rows(history, &history->stored, loss);
}

ogf_status ogf_history_open(const ogf_history *history, const ogf_filter_options *options,
                            ogf_stream *stream) {
  ogf_status status = ogf_stream_init(stream, history->start, options);
  if (!status) status = ogf_history_check(history, stream, options->loss);
  return status ? status : ogf_stream_reserve(stream, history->count, history->edge_count);
}

static ogf_values values_of(const ogf_value_rows *rows, uint32_t arrival) {
  uint32_t first = rows->offsets[arrival], count = rows->offsets[arrival + 1] - first;
  if (!count) return (ogf_values){0};
  return (ogf_values){count, rows->signals + first, rows->values + first};
}

ogf_status ogf_history_play(const ogf_history *history, ogf_stream *stream, ogf_visitor *visit,
                            void *context) {
  const ogf_value_rows *targets = &history->targets;
  ogf_status status = OGF_OK;
  for (uint32_t t = 0; !status && t < history->count; t++) {
    ogf_attachment edges = ogf_history_edges(history, t);
    for (uint32_t i = targets->offsets[t]; !status && i < targets->offsets[t + 1]; i++) {
      double features[OGF_FILTER_MAX_ORDER];
      ogf_moments moments = {0};
      ogf_stream_features(stream, &edges, targets->signals[i], features);
      if (stream->options.method != OGF_METHOD_D)
        moments = ogf_rules_moments(&stream->rules, targets->signals[i]);
      status = visit(context, i, &(ogf_sample){features, &moments, targets->values[i]});
    }
    ogf_values stored = values_of(&history->stored, t);
    if (!status) status = ogf_stream_attach(stream, &edges, &stored);
  }
  return status;
}
