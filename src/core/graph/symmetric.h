/* The graph |A| + |A|ᵀ, on which centralities are taken: no loops, no repeated edges and no zero weights. */
#ifndef OGF_SYMMETRIC_H
#define OGF_SYMMETRIC_H

#include "graph.h"

/* Fills a zeroed graph, which lists each edge under both its ends. Free it whatever the status.
 * The weights are scaled so that their squares neither overflow nor vanish. */
ogf_status ogf_graph_symmetrise(const ogf_graph *graph, ogf_graph *symmetric);

#endif
