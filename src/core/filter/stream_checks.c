#include "stream.h"

/* The first pass has no branch, so that it vectorises. Only a failure is looked at again. */
ogf_status ogf_check_numbers(const double *numbers, size_t count, double low, double high) {
  typedef int64_t mask __attribute__((vector_size(16)));
  mask inside = {-1, -1};
  for (size_t i = 0; i + 8 <= count; i += 8) {
    for (size_t j = 0; j < 8; j += 2) {
      ogf_f64x2 pair = ogf_load_f64x2(numbers + i + j);
      inside &= (mask)(pair >= ogf_splat_f64x2(low)) & (mask)(pair <= ogf_splat_f64x2(high));
    }
  }
  for (size_t i = inside[0] & inside[1] ? count & ~(size_t)7 : 0; i < count; i++)
    if (!(numbers[i] >= low && numbers[i] <= high))
      return isfinite(numbers[i]) ? OGF_OUT_OF_RANGE : OGF_NOT_FINITE;
  return OGF_OK;
}

ogf_status ogf_check_indices(const uint32_t *indices, size_t count, uint32_t bound) {
  uint32_t largest = 0;
  for (size_t i = 0; i < count; i++) largest = indices[i] > largest ? indices[i] : largest;
  return count && largest >= bound ? OGF_OUT_OF_RANGE : OGF_OK;
}

ogf_status ogf_stream_check_signal(const ogf_stream *stream, const double *values, size_t count) {
  if (stream->options.loss == OGF_LOSS_LOGISTIC) return ogf_check_numbers(values, count, 0, 1);
  return ogf_check_numbers(values, count, -OGF_FILTER_MAX_MAGNITUDE, OGF_FILTER_MAX_MAGNITUDE);
}

static ogf_status check_weights(const ogf_stream *stream, const double *weights, size_t count) {
  return ogf_check_numbers(weights, count, -stream->largest_input_weight, stream->largest_input_weight);
}

ogf_status ogf_stream_check_edges(const ogf_stream *stream, const ogf_attachment *edges) {
  ogf_status status = ogf_check_indices(edges->nodes, edges->count, stream->graph.node_count);
  if (!status && edges->probabilities) status = ogf_check_numbers(edges->probabilities, edges->count, 0, 1);
  return status ? status : check_weights(stream, edges->weights, edges->count);
}

ogf_status ogf_stream_check_values(const ogf_stream *stream, const ogf_values *values) {
  ogf_status status = ogf_check_indices(values->signals, values->count, stream->stack.signal_count);
  return status ? status : ogf_stream_check_signal(stream, values->values, values->count);
}

/* Each arrival adds a node that later ones may attach to. Few attach to the very newest, so a group is first
 * checked whole, against the nodes before it. */
static bool attach_to_existing_nodes(const ogf_arrivals *arrivals, uint32_t node_count) {
  enum { GROUP = 8 };
  const uint32_t *offsets = arrivals->offsets;
  if (arrivals->together || !arrivals->edge_count)
    return !ogf_check_indices(arrivals->nodes, arrivals->edge_count, node_count);
  for (uint32_t t = 0; t < arrivals->count;) {
    uint32_t end = arrivals->count - t > GROUP ? t + GROUP : arrivals->count;
    if (!ogf_check_indices(arrivals->nodes + offsets[t], offsets[end] - offsets[t], node_count + t)) t = end;
    for (; t < end; t++)
      if (ogf_check_indices(arrivals->nodes + offsets[t], offsets[t + 1] - offsets[t], node_count + t))
        return false;
  }
  return true;
}

ogf_status ogf_stream_check_arrivals(const ogf_stream *stream, const ogf_arrivals *arrivals) {
  const uint32_t *offsets = arrivals->offsets;
  if (arrivals->count > OGF_FILTER_MAX_NODES || arrivals->edge_count > OGF_FILTER_MAX_EDGES)
    return OGF_LIMIT_EXCEEDED;
  uint32_t falls = 0;
  for (uint32_t t = 0; t < arrivals->count; t++) falls |= offsets[t] > offsets[t + 1];
  if (falls || offsets[0] || offsets[arrivals->count] != arrivals->edge_count ||
      stream->stack.signal_count > 1)
    return OGF_INVALID_ARGUMENT;
  if (!attach_to_existing_nodes(arrivals, stream->graph.node_count)) return OGF_OUT_OF_RANGE;
  ogf_status status = check_weights(stream, arrivals->weights, arrivals->edge_count);
  return status ? status : ogf_stream_check_signal(stream, arrivals->values, arrivals->count);
}
