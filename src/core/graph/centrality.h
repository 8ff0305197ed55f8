/* Node centralities on the symmetrised graph. Degree and betweenness count hops; the other two use weights.
 */
#ifndef OGF_CENTRALITY_H
#define OGF_CENTRALITY_H

#include "graph.h"

/* Writes the rules first_rule … first_rule + rule_count − 1 into a zeroed node_count × rule_count table.
 * Each column sums to 1; one that would be all zero becomes uniform. `pivots` and `seed` are the options. */
ogf_status ogf_centralities(const ogf_graph *graph, uint32_t first_rule, uint32_t rule_count, uint32_t pivots,
                            uint64_t seed, double *table);

/* Adds shortest-path betweenness, from `pivots` sampled sources, to column[node · stride]. */
ogf_status ogf_betweenness(const ogf_graph *symmetric, uint32_t pivots, uint64_t seed, double *column,
                           size_t stride);

/* Writes the eigenvector and PageRank of a graph with at least one node, likewise. Either may be NULL. */
ogf_status ogf_walk_centralities(const ogf_graph *graph, double *eigenvector, double *pagerank,
                                 size_t stride);

#endif
