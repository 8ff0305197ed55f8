/* The inner loop of every filter: spreading four weights at once along one node's links. */
#ifndef OGF_HOP_H
#define OGF_HOP_H

#include "../base/simd.h"
#include "links.h"

/* A hop adds something positive to the first lane of each node that it reaches, and lists those nodes so that
 * they can be read and cleared without a pass over the whole graph. When the links outnumber the nodes, that
 * pass is the cheaper way to the list. */
typedef struct {
  ogf_f32x4 *lanes;
  uint32_t spacing; /* between two nodes' lanes, in vectors */
  uint32_t nodes;
  uint32_t *touched; /* with room for one more than the nodes */
  uint32_t count;
  bool is_dense;
} ogf_hop;

static inline uint32_t ogf_is_untouched(ogf_f32x4 lanes) {
  return ((ogf_i32x4)lanes)[0] == 0;
}

static inline ogf_hop ogf_begin_hop(ogf_f32x4 *lanes, uint32_t spacing, uint32_t nodes, uint32_t *touched,
                                    double links) {
  return (ogf_hop){lanes, spacing, nodes, touched, 0, links > 1.5 * nodes};
}

/* Adds base + slope · rating at the far end of every `stride`-th link. */
static inline __attribute__((always_inline)) void ogf_spread(ogf_hop *hop, ogf_links links, uint32_t stride,
                                                             ogf_f32x4 base, ogf_f32x4 slope) {
  ogf_f32x4 *lanes = hop->lanes;
  size_t spacing = hop->spacing;
  if (hop->is_dense && stride == 1) {
#pragma GCC unroll 4
    for (uint32_t k = 0; k < links.count; k++)
      lanes[links.at[k].node * spacing] += base + slope * ogf_splat_f32x4(links.at[k].rating);
    return;
  }
  for (uint32_t k = 0; k < links.count; k += stride) {
    uint32_t node = links.at[k].node;
    ogf_f32x4 before = lanes[node * spacing];
    lanes[node * spacing] = before + (base + slope * ogf_splat_f32x4(links.at[k].rating));
    hop->touched[hop->count] = node;
    hop->count += ogf_is_untouched(before);
  }
}

/* Returns the number of nodes reached. */
static inline uint32_t ogf_end_hop(const ogf_hop *hop) {
  if (!hop->is_dense) return hop->count;
  uint32_t count = 0;
  for (uint32_t node = 0; node < hop->nodes; node++) {
    hop->touched[count] = node;
    count += !ogf_is_untouched(hop->lanes[(size_t)node * hop->spacing]);
  }
  return count;
}

#endif
