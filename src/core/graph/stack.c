#include "stack.h"

#include "../base/memory.h"

ogf_status ogf_stack_reserve(ogf_stack *stack, uint32_t node_count) {
  if (node_count < stack->capacity) return OGF_OK;
  size_t capacity = ogf_grown_capacity(stack->capacity, (size_t)node_count + 1);
  if (!ogf_resize(&stack->shifts, capacity, ogf_stack_width(stack) * sizeof(double)))
    return OGF_OUT_OF_MEMORY;
  stack->capacity = capacity;
  return OGF_OK;
}

/* Column k of one node's row, for the signals first … end − 1. */
static bool shift_node(ogf_stack *stack, const ogf_graph *graph, uint32_t node, uint32_t k, uint32_t first,
                       uint32_t end) {
  bool moderate = true;
  for (uint32_t signal = first; signal < end; signal++) {
    double shift =
        ogf_graph_pull(graph, node, ogf_stack_row(stack, 0, signal) + k - 1, ogf_stack_width(stack));
    ogf_stack_row(stack, node, signal)[k] = shift;
    moderate &= ogf_is_moderate(shift);
  }
  return moderate;
}

bool ogf_stack_compute(ogf_stack *stack, const ogf_graph *graph) {
  bool moderate = true;
  for (uint32_t k = 1; k < stack->order; k++)
    for (uint32_t node = 0; node < graph->node_count; node++)
      moderate &= shift_node(stack, graph, node, k, 0, stack->signal_count);
  return moderate;
}

/* The newcomer's k-th shift is its neighbours' weighted (k−1)-th, so one sum, moved along by one place,
 * serves every signal. */
bool ogf_stack_extend(ogf_stack *stack, const ogf_graph *graph) {
  uint32_t node = graph->node_count - 1;
  uint32_t first = graph->offsets[node];
  ogf_attachment edges = {graph->edge_count - first, graph->sources + first, graph->weights + first, NULL};
  size_t width = ogf_stack_width(stack);
  double *row = ogf_stack_row(stack, node, 0);
  size_t done = 0;
  for (; done + OGF_GATHER_WIDTH < width; done += OGF_GATHER_WIDTH)
    ogf_gather(stack->shifts + done, width, &edges, 1, OGF_GATHER_WIDTH, row + 1 + done);
  ogf_gather(stack->shifts + done, width, &edges, 1, width - 1 - done, row + 1 + done);
  for (size_t i = 0; i < width; i += stack->order) row[i] = 0;
  return ogf_all_moderate(row, width);
}

bool ogf_stack_repair(ogf_stack *stack, const ogf_graph *graph, const ogf_neighbourhood *around,
                      uint32_t signal) {
  bool moderate = true;
  for (uint32_t k = 1; k < stack->order; k++)
    for (uint32_t i = 0; i < around->within[k]; i++)
      moderate &= shift_node(stack, graph, around->nodes[i], k, signal, signal + 1);
  return moderate;
}
