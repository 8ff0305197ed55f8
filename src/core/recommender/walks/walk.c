#include "walk.h"

#include "../../base/lanes.h"
#include "../../base/memory.h"

/* Inlined, so that each kind of walk has a loop of its own, with values and without. */
static inline __attribute__((always_inline)) uint32_t spread(ogf_walk walk, ogf_f32x4 *sums, ogf_links links,
                                                             ogf_f32x4 base, ogf_f32x4 slope,
                                                             bool has_values) {
  const float *values = has_values ? ogf_values(links) : NULL;
  const ogf_hop *hop = links.at, *end = hop + links.count;
  /* Four links are read before anything is written. A wasm engine then folds the offsets into its loads. */
  for (const ogf_hop *last = end - links.count % 4; walk.is_dense && hop != last; hop += 4) {
    uint32_t nodes[4];
    ogf_f32x4 terms[4];
    OGF_UNROLLED
    for (int k = 0; k < 4; k++) {
      nodes[k] = hop[k].node;
      terms[k] = has_values ? base + slope * ogf_splat_f32x4(*values++) : base;
    }
    OGF_UNROLLED
    for (int k = 0; k < 4; k++) sums[nodes[k]] += terms[k];
  }
  for (; hop != end; hop++)
    sums[ogf_arrive(&walk, hop->node)] += has_values ? base + slope * ogf_splat_f32x4(*values++) : base;
  return walk.count;
}

OGF_HOT_LOOP void ogf_spread(ogf_walk *walk, ogf_f32x4 *sums, ogf_links links, ogf_f32x4 base,
                             ogf_f32x4 slope) {
  if (links.count == 0) return;
  ogf_walk dense = {.is_dense = true}, sparse = {walk->nodes, walk->places, walk->count, false};
  bool has_values = links.last_column && ogf_which4(slope != 0);
  if (!walk->is_dense)
    walk->count = has_values ? spread(sparse, sums, links, base, slope, true)
                             : spread(sparse, sums, links, base, slope, false);
  else if (has_values)
    spread(dense, sums, links, base, slope, true);
  else
    spread(dense, sums, links, base, slope, false);
}

void ogf_clear_sums(const ogf_walk *walk, ogf_f32x4 *sums) {
  if (walk->count) memset(sums, 0, walk->count * sizeof *sums);
}

void ogf_end_walk(const ogf_walk *walk) {
  for (uint32_t place = 1; !walk->is_dense && place < walk->count; place++)
    walk->places[walk->nodes[place]] = 0;
}
