/* The inner loop of every filter: spreading four weights at once along one node's links. */
#ifndef OGF_HOP_H
#define OGF_HOP_H

#include <stddef.h>

#include "../base/simd.h"
#include "links.h"

/* Place 0, and a last group of four that is read whole. */
enum { OGF_SPARE_PLACES = 4 };

/* The memory that hops onto one kind of node use. Each array has room for the nodes and the spare places.
 * Between hops, the lanes and the places are zero. */
typedef struct {
  ogf_f32x4 *lanes; /* by place */
  uint32_t *nodes;  /* by place */
  uint16_t *places; /* by node */
} ogf_hop_room;

/* A sparse hop gives the nodes that it reaches places from 1 on, so that their lanes stay together in the
 * cache however large the graph. Place 0 stays zero, and stands for all the rest. When the links outnumber
 * the nodes that saves nothing, and past 2¹⁶ the places run out: in a dense hop, each node's place is its
 * slot. */
typedef struct {
  ogf_hop_room room;
  uint32_t count; /* of places */
  bool is_dense;
} ogf_hop;

static inline uint32_t ogf_place_of(const ogf_hop *hop, uint32_t node) {
  return hop->is_dense ? node : hop->room.places[node];
}

static inline uint32_t ogf_node_at(const ogf_hop *hop, uint32_t place) {
  return hop->is_dense ? place : hop->room.nodes[place];
}

static inline ogf_f32x4 *ogf_lanes_of(const ogf_hop *hop, uint32_t node) {
  return &hop->room.lanes[ogf_place_of(hop, node)];
}

/* Every hop adds something positive to the first lane. */
static inline uint32_t ogf_is_reached(const ogf_f32x4 *lanes) {
  uint32_t bits;
  memcpy(&bits, lanes, sizeof bits);
  return bits != 0;
}

ogf_hop ogf_begin_hop(ogf_hop_room room, uint32_t nodes, uint64_t links);

/* Adds base + slope · rating at the far end of every link. */
void ogf_spread(ogf_hop *hop, ogf_links links, ogf_f32x4 base, ogf_f32x4 slope);

void ogf_clear_hop(const ogf_hop *hop);

#endif
