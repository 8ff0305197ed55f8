/* The nodes that a walk along the lists has reached, and where their sums are kept. */
#ifndef OGF_WALK_H
#define OGF_WALK_H

#include "../../base/simd.h"
#include "../stored/links.h"

/* Place 0, and a last group of four that is read whole. */
enum { OGF_SPARE_PLACES = 4, OGF_MOST_PLACES = UINT16_MAX };

/* A sparse walk gives the nodes that it reaches places from 1 on, so that their sums stay together in the
 * cache however large the graph. Place 0 stays zero, and stands for all the rest. When the links outnumber
 * the nodes that saves nothing: in a dense walk, each node's place is its slot. */
typedef struct {
  uint32_t *nodes;  /* by place */
  uint16_t *places; /* by node; all zero between walks */
  uint32_t count;   /* of places */
  bool is_dense;
} ogf_walk;

/* `room` has the two arrays. */
static inline ogf_walk ogf_begin_walk(ogf_walk room, uint32_t nodes, uint64_t links) {
  room.is_dense = links > nodes || links > OGF_MOST_PLACES;
  room.count = room.is_dense ? nodes : 1;
  return room;
}

static inline uint32_t ogf_place_of(const ogf_walk *walk, uint32_t node) {
  return walk->is_dense ? node : walk->places[node];
}

static inline uint32_t ogf_node_at(const ogf_walk *walk, uint32_t place) {
  return walk->is_dense ? place : walk->nodes[place];
}

static inline uint32_t ogf_first_place(const ogf_walk *walk) {
  return !walk->is_dense;
}

/* The node's place, which it is given if it has none. With no branch on that, as it is unpredictable. */
static inline uint32_t ogf_arrive(ogf_walk *walk, uint32_t node) {
  if (walk->is_dense) return node;
  uint32_t place = walk->places[node], is_new = place == 0;
  walk->nodes[walk->count] = node;
  place |= walk->count & -is_new;
  walk->count += is_new;
  walk->places[node] = (uint16_t)place;
  return place;
}

/* sums[place of node] += base + slope · value, for every link. With no slope, the list needs no values. */
void ogf_spread(ogf_walk *walk, ogf_f32x4 *sums, ogf_links links, ogf_f32x4 base, ogf_f32x4 slope);

void ogf_clear_sums(const ogf_walk *walk, ogf_f32x4 *sums);
void ogf_end_walk(const ogf_walk *walk);

#endif
