#ifndef OGF_SPECTRAL_RADIUS_H
#define OGF_SPECTRAL_RADIUS_H

#include "graph.h"

/* The largest magnitude of an eigenvalue of a starting graph, by power iteration: exactly 0 without a cycle,
 * and an estimate where the iteration does not settle within its budget. */
ogf_status ogf_spectral_radius(const ogf_graph *graph, double *radius);

#endif
