/* Who neighbours whom in |A| + |A|ᵀ: no loops, no repeated edges and no zero weights. */
#ifndef OGF_SYMMETRIC_H
#define OGF_SYMMETRIC_H

#include "graph.h"

/* Fills a zeroed graph, which lists each edge under both its ends and has no weights. Free it whatever the
 * status. */
ogf_status ogf_graph_symmetrise(const ogf_graph *graph, ogf_graph *symmetric);

#endif
