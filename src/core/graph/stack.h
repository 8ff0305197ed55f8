/* The shift stack S = [x, Ax, …, A^(K−1)x] of each signal, node by node.
 *
 * Every routine sums a node's edges in the same order, so the stack is a function of the graph and the values
 * alone, to the last bit. That is why neither a model file nor an undo has to keep it. */
#ifndef OGF_STACK_H
#define OGF_STACK_H

#include "graph.h"
#include "unroll.h"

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
  return ogf_all_within(numbers, count, OGF_FILTER_MAX_MAGNITUDE);
}

static inline size_t ogf_stack_width(const ogf_stack *stack) {
  return (size_t)stack->signal_count * stack->order;
}

static inline double *ogf_stack_row(const ogf_stack *stack, uint32_t node, uint32_t signal) {
  return stack->shifts + node * ogf_stack_width(stack) + (size_t)signal * stack->order;
}

/* How many sums stay in registers while the edges go by. */
#define OGF_GATHER_WIDTH 6u

/* sums[0 … length) = Σ scale · weight · rows[node · stride + (0 … length)] over the edges. */
OGF_INLINE void ogf_gather(const double *rows, size_t stride, const ogf_attachment *edges, double scale,
                           size_t length, double *restrict sums) {
  for (size_t k = 0; k < length; k += OGF_GATHER_WIDTH) {
    size_t left = length - k;
    ogf_f64x2 pairs[OGF_GATHER_WIDTH / 2] = {{0, 0}};
    double odd = 0;
    const uint32_t *node = edges->nodes;
    const double *given = edges->weights;
    for (uint32_t rest = edges->count; rest; rest--) {
      const double *row = rows + *node++ * stride + k;
      double weight = *given++ * scale;
      for (size_t i = 0; i < OGF_GATHER_WIDTH / 2; i++)
        if (2 * i + 2 <= left) pairs[i] += ogf_splat_f64x2(weight) * ogf_load_f64x2(row + 2 * i);
      if (left < OGF_GATHER_WIDTH && left % 2) odd += weight * row[left - 1];
    }
    for (size_t i = 0; i < OGF_GATHER_WIDTH / 2; i++)
      if (2 * i + 2 <= left) ogf_store_f64x2(sums + k + 2 * i, pairs[i]);
    if (left < OGF_GATHER_WIDTH && left % 2) sums[length - 1] = odd;
  }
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
