#include "hop.h"

ogf_hop ogf_begin_hop(ogf_hop_room room, uint32_t nodes, uint64_t links) {
  return links > nodes || links > UINT16_MAX ? (ogf_hop){room, nodes, true} : (ogf_hop){room, 1, false};
}

static void spread_densely(ogf_f32x4 *lanes, ogf_links links, ogf_f32x4 base, ogf_f32x4 slope) {
  const ogf_link *link = links.at, *end = link + links.count;
  for (const ogf_link *last = end - links.count % OGF_GROUP; link != last; link += OGF_GROUP) {
    uint32_t nodes[OGF_GROUP];
    ogf_f32x4 terms[OGF_GROUP];
    for (int k = 0; k < OGF_GROUP; k++) {
      nodes[k] = link[k].node;
      terms[k] = base + slope * ogf_splat_f32x4(link[k].rating);
    }
    for (int k = 0; k < OGF_GROUP; k++) lanes[nodes[k]] += terms[k];
  }
  for (; link != end; link++) lanes[link->node] += base + slope * ogf_splat_f32x4(link->rating);
}

static void spread_sparsely(ogf_hop *hop, ogf_links links, ogf_f32x4 base, ogf_f32x4 slope) {
  ogf_hop_room room = hop->room;
  uint32_t count = hop->count;
  for (const ogf_link *link = links.at, *end = link + links.count; link != end; link++) {
    uint32_t node = link->node, place = room.places[node], is_new = place == 0;
    room.nodes[count] = node;
    place |= count & -is_new;
    count += is_new;
    room.places[node] = (uint16_t)place;
    room.lanes[place] += base + slope * ogf_splat_f32x4(link->rating);
  }
  hop->count = count;
}

void ogf_spread(ogf_hop *hop, ogf_links links, ogf_f32x4 base, ogf_f32x4 slope) {
  if (hop->is_dense)
    spread_densely(hop->room.lanes, links, base, slope);
  else
    spread_sparsely(hop, links, base, slope);
}

void ogf_clear_hop(const ogf_hop *hop) {
  ogf_hop_room room = hop->room;
  if (hop->count) memset(room.lanes, 0, hop->count * sizeof *room.lanes);
  if (hop->is_dense) return;
  for (uint32_t place = 1, count = hop->count; place < count; place++) room.places[room.nodes[place]] = 0;
}
