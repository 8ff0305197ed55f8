/* The body of a filter's model file. docs/methods.md gives the layout. */
#include <float.h>

#include "../base/memory.h"
#include "../storage/envelope.h"
#include "model.h"
#include "options.h"

enum { NEWEST_VERSION = 2 };

/* The oldest that can hold the filter, so that older readers open all that they can. */
static uint32_t version_for(const ogf_filter_options *options) {
  return options->method == OGF_METHOD_AUTO || options->rule == OGF_RULE_RECENCY ? 2 : 1;
}

static void write_graph(ogf_writer *writer, const ogf_stream *stream) {
  const ogf_graph *graph = &stream->graph;
  uint32_t sizes[] = {stream->stack.signal_count, graph->starting_nodes, graph->node_count,
                      graph->edge_count};
  ogf_write_words(writer, sizes, 4);
  ogf_write_f64(writer, stream->weight_scale);
  ogf_write_words(writer, graph->offsets + 1, graph->node_count);
  ogf_write_words(writer, graph->sources, graph->edge_count);
  ogf_write_f64s(writer, graph->weights, graph->edge_count);
}

static void write_values(ogf_writer *writer, const ogf_stream *stream) {
  for (size_t i = 0; i < (size_t)stream->graph.node_count * stream->stack.signal_count; i++)
    ogf_write_f64(writer, stream->stack.shifts[i * stream->stack.order]);
}

static ogf_status read_edges(ogf_reader *reader, ogf_graph *graph) {
  graph->offsets[0] = 0;
  ogf_read_words(reader, graph->offsets + 1, graph->node_count);
  ogf_read_words(reader, graph->sources, graph->edge_count);
  ogf_read_f64s(reader, graph->weights, graph->edge_count);
  if (graph->offsets[graph->node_count] != graph->edge_count) return OGF_MODEL_DAMAGED;
  for (uint32_t node = 0; node < graph->node_count; node++) {
    uint32_t first = graph->offsets[node], end = graph->offsets[node + 1];
    uint32_t bound = node < graph->starting_nodes ? graph->starting_nodes : node;
    if (first > end || end > graph->edge_count ||
        ogf_check_indices(graph->sources + first, end - first, bound))
      return OGF_MODEL_DAMAGED;
  }
  graph->starting_edges = graph->offsets[graph->starting_nodes];
  return OGF_OK;
}

static ogf_status read_graph(ogf_reader *reader, ogf_stream *stream) {
  uint32_t signals = ogf_read_u32(reader), starting_nodes = ogf_read_u32(reader);
  uint32_t nodes = ogf_read_u32(reader), edges = ogf_read_u32(reader);
  stream->weight_scale = ogf_read_f64(reader);
  bool is_auto = stream->options.method == OGF_METHOD_AUTO;
  uint32_t row_length = is_auto ? OGF_DOUBLES_IN(ogf_auto_row) : stream->options.order;
  uint64_t saved_numbers = (uint64_t)nodes * signals * (is_auto ? row_length : 1);
  if (!signals || signals > OGF_FILTER_MAX_SIGNALS || starting_nodes > nodes ||
      !ogf_reader_has(reader, nodes + 3 * (uint64_t)edges + 2 * saved_numbers, 4))
    return OGF_MODEL_DAMAGED;
  stream->stack = (ogf_stack){.order = row_length, .signal_count = signals};
  ogf_status status = ogf_stream_reserve(stream, nodes, edges);
  if (status) return status;
  stream->graph.starting_nodes = starting_nodes;
  stream->graph.node_count = nodes;
  stream->graph.edge_count = edges;
  return read_edges(reader, &stream->graph);
}

static ogf_status read_values(ogf_reader *reader, ogf_stream *stream) {
  for (size_t i = 0; i < (size_t)stream->graph.node_count * stream->stack.signal_count; i++) {
    double value = stream->stack.shifts[i * stream->stack.order] = ogf_read_f64(reader);
    if (!ogf_is_moderate(value)) return OGF_MODEL_DAMAGED;
  }
  return ogf_stream_derive(stream);
}

static void write_rules(ogf_writer *writer, const ogf_rules *rules) {
  ogf_write_u32(writer, rules->ranking.node_count);
  ogf_write_f64s(writer, rules->ranking.scores, (size_t)rules->ranking.node_count * (rules->shape.rules - 1));
  ogf_write_f64s(writer, rules->sums, rules->stack->signal_count * rules->length);
}

static ogf_status read_within(ogf_reader *reader, double *numbers, size_t count, double low, double high) {
  ogf_read_f64s(reader, numbers, count);
  return ogf_check_numbers(numbers, count, low, high);
}

static ogf_status read_rules(ogf_reader *reader, ogf_rules *rules) {
  uint32_t ranked = ogf_read_u32(reader), nodes = rules->graph->node_count;
  size_t columns = rules->shape.rules - 1, signals = rules->stack->signal_count;
  bool by_recency = ogf_follows_recency(rules->options);
  if (ranked > nodes || (ranked && (!columns || by_recency)) ||
      !ogf_reader_has(reader, (uint64_t)ranked * columns + (uint64_t)signals * rules->length, 8))
    return OGF_MODEL_DAMAGED;
  rules->ranking =
      (ogf_ranking){.node_count = ranked, .scores = ogf_allocate(ranked * columns, sizeof(double))};
  rules->sums = ogf_allocate(signals, rules->length * sizeof(double));
  if (!rules->ranking.scores || !rules->sums) return OGF_OUT_OF_MEMORY;
  if (read_within(reader, rules->ranking.scores, ranked * columns, 0, ranked + 1.0) ||
      read_within(reader, rules->sums, signals * rules->length, -DBL_MAX / 2, DBL_MAX / 2))
    return OGF_MODEL_DAMAGED;
  if (by_recency && ogf_recency_extend(&rules->recency, rules->graph, 0)) return OGF_OUT_OF_MEMORY;
  ogf_rules_summarise(rules);
  rules->counted_nodes = nodes;
  return ogf_rules_refresh_is_due(rules) ? OGF_MODEL_DAMAGED : ogf_rules_recount_edges(rules);
}

static void write_learner(ogf_writer *writer, const ogf_learner *learner) {
  const ogf_learned *state = &learner->state;
  const ogf_tallies *tallies = &state->tallies;
  size_t order = learner->options.order;
  ogf_write_f64s(writer, learner->prior.coefficients, order);
  ogf_write_f64s(writer, learner->prior.feature_energy, order);
  ogf_write_f64s(writer, state->coefficients, order);
  ogf_write_f64s(writer, state->mixes.rules, OGF_RULE_COUNT);
  ogf_write_f64s(writer, state->mixes.weights, OGF_RULE_COUNT);
  double totals[] = {tallies->samples, tallies->squared_errors, tallies->squared_targets,
                     tallies->squared_rule_gradients, tallies->squared_weight_gradients};
  ogf_write_f64s(writer, totals, 5);
  ogf_write_f64s(writer, state->sums, OGF_SUMS_LENGTH(order));
}

static ogf_status read_learner(ogf_reader *reader, const ogf_filter_options *options, ogf_learner *learner) {
  size_t order = options->order;
  ogf_prior prior = {0};
  if (read_within(reader, prior.coefficients, order, -OGF_FILTER_MAX_MAGNITUDE, OGF_FILTER_MAX_MAGNITUDE) ||
      read_within(reader, prior.feature_energy, order, 0, DBL_MAX))
    return OGF_MODEL_DAMAGED;
  ogf_learner_init(learner, options, &prior);
  ogf_learned *state = &learner->state;
  double totals[5], limit = learner->coefficient_limit, rounded_one = 1 + 1e-9;
  if (read_within(reader, state->coefficients, order, -limit, limit) ||
      read_within(reader, state->mixes.rules, OGF_RULE_COUNT, 0, rounded_one) ||
      read_within(reader, state->mixes.weights, OGF_RULE_COUNT, 0, rounded_one) ||
      read_within(reader, totals, 5, 0, DBL_MAX))
    return OGF_MODEL_DAMAGED;
  state->tallies = (ogf_tallies){totals[0], totals[1], totals[2], totals[3], totals[4]};
  return read_within(reader, state->sums, OGF_SUMS_LENGTH(order), -DBL_MAX, DBL_MAX);
}

static uint64_t write_filter(const ogf_filter *filter, uint8_t *bytes) {
  ogf_writer writer = {.bytes = bytes};
  double options[OGF_OPTION_COUNT];
  ogf_options_to_numbers(&filter->stream.options, options);
  ogf_envelope_begin(&writer, OGF_KIND_FILTER, version_for(&filter->stream.options));
  ogf_write_f64s(&writer, options, OGF_OPTION_COUNT);
  write_graph(&writer, &filter->stream);
  if (filter->automatic) {
    ogf_auto_write(&writer, filter->automatic);
  } else {
    write_values(&writer, &filter->stream);
    if (filter->stream.rules.eager) write_rules(&writer, &filter->stream.rules);
    write_learner(&writer, &filter->learner);
  }
  ogf_envelope_finish(&writer);
  return writer.length;
}

static ogf_status read_paper_method(ogf_reader *reader, ogf_filter *filter) {
  ogf_stream *stream = &filter->stream;
  ogf_status status = read_values(reader, stream);
  if (!status && stream->rules.eager) status = read_rules(reader, &stream->rules);
  return status ? status : read_learner(reader, &stream->options, &filter->learner);
}

static ogf_status read_filter(ogf_reader *reader, uint32_t version, ogf_filter *filter) {
  ogf_stream *stream = &filter->stream;
  double options[OGF_OPTION_COUNT];
  ogf_read_f64s(reader, options, OGF_OPTION_COUNT);
  ogf_status status = ogf_options_from_numbers(options, OGF_OPTION_COUNT, &stream->options);
  if (!status && version < version_for(&stream->options)) status = OGF_MODEL_DAMAGED;
  if (!status) status = read_graph(reader, stream);
  if (!status)
    status = stream->options.method == OGF_METHOD_AUTO ? ogf_auto_read(reader, stream, &filter->automatic)
                                                       : read_paper_method(reader, filter);
  if (status == OGF_OUT_OF_MEMORY) return status;
  return status || reader->failed || reader->remaining ? OGF_MODEL_DAMAGED : OGF_OK;
}

uint64_t ogf_filter_saved_size(const ogf_filter *filter) {
  return write_filter(filter, NULL);
}

ogf_status ogf_filter_save(const ogf_filter *filter, uint8_t *bytes, size_t capacity) {
  if (capacity < ogf_filter_saved_size(filter)) return OGF_INVALID_ARGUMENT;
  write_filter(filter, bytes);
  return OGF_OK;
}

ogf_status ogf_filter_load(const uint8_t *bytes, size_t length, ogf_filter **filter) {
  ogf_reader body;
  uint32_t version;
  ogf_filter *made = NULL;
  ogf_status status = ogf_envelope_open(bytes, length, OGF_KIND_FILTER, NEWEST_VERSION, &version, &body);
  if (!status) {
    made = ogf_allocate(1, sizeof *made);
    status = made ? read_filter(&body, version, made) : OGF_OUT_OF_MEMORY;
  }
  return ogf_filter_hand_over(made, status, filter);
}
