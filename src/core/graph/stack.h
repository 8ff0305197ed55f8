/* The shift stack S = [x, Ax, …, A^(K−1)x] of each signal, node by node.
 *
 * Every routine sums a node's edges in the same order, so the stack is a function of the graph and the values
 * alone, to the last bit. That is why neither a model file nor an undo has to keep it. */
#ifndef OGF_STACK_H
#define OGF_STACK_H

#include <math.h>

#include "../base/simd.h"
#include "graph.h"

typedef struct {
  uint32_t order, signal_count;
  double *shifts; /* [node][signal][k] */
  size_t capacity;
} ogf_stack;

/* False for NaN too. */
static inline bool ogf_is_moderate(double number) {
  return fabs(number) <= OGF_FILTER_MAX_MAGNITUDE;
}

static inline bool ogf_all_moderate(const double *numbers, size_t count) {
  bool moderate = true;
  for (size_t i = 0; i < count; i++) moderate &= ogf_is_moderate(numbers[i]);
  return moderate;
}

static inline size_t ogf_stack_width(const ogf_stack *stack) {
  return (size_t)stack->signal_count * stack->order;
}

static inline double *ogf_stack_row(const ogf_stack *stack, uint32_t node, uint32_t signal) {
  return stack->shifts + node * ogf_stack_width(stack) + (size_t)signal * stack->order;
}

/* sums[0 … length) = Σ scale · weight · rows[node · stride + (0 … length)] over the edges. */
static inline void ogf_gather(const double *rows, size_t stride, const ogf_attachment *edges, double scale,
                              size_t length, double *restrict sums) {
  for (size_t k = 0; k < length; k++) sums[k] = 0;
  for (uint32_t e = 0; e < edges->count; e++)
    ogf_add_scaled(sums, edges->weights[e] * scale, rows + edges->nodes[e] * stride, length);
}

/* Makes room for `node_count` nodes in all. */
ogf_status ogf_stack_reserve(ogf_stack *stack, uint32_t node_count);

/* These three fill in the shifts from the values in column 0, and return false if one is not moderate. */
bool ogf_stack_compute(ogf_stack *stack, const ogf_graph *graph);
/* The newest node's row, its values set to 0. Enough in a directed graph, where old rows never change. */
bool ogf_stack_extend(ogf_stack *stack, const ogf_graph *graph);
/* After a change at the centre of `around`, which reaches order − 1 hops. */
bool ogf_stack_repair(ogf_stack *stack, const ogf_graph *graph, const ogf_neighbourhood *around,
                      uint32_t signal);

#endif
