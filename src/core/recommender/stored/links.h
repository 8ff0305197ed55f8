/* A user's items or an item's raters, oldest first. A list is held column by column in one block, so a walk
 * reads only what it needs: with implicit feedback, four bytes a link. Memory is wiped before it is given
 * back, so that an erased rating leaves no stale copy. */
#ifndef OGF_LINKS_H
#define OGF_LINKS_H

#include <stdbool.h>
#include <stdint.h>

#include "../../base/touch.h"

#define OGF_NOT_FOUND UINT32_MAX

typedef struct {
  uint32_t node;
  float value; /* a rating; for implicit feedback, a strength in a user's list and 1 in an item's */
} ogf_link;

/* OGF_MAX_IDS leaves a slot five spare bits. */
enum { OGF_NODE_BITS = 27, OGF_GAP_CLASSES = 32 };
typedef struct {
  uint32_t node : OGF_NODE_BITS;
  uint32_t gap : 32 - OGF_NODE_BITS; /* in a user's list, since the link before: see ogf_gap_class */
} ogf_hop;

/* The last column that a list has. Each is as wide as those before it together. */
typedef enum { OGF_HOPS, OGF_VALUES, OGF_STAMPS } ogf_column;

enum { OGF_CAPACITY_BITS = 30 };
typedef struct {
  ogf_hop *at;
  uint32_t count;
  uint32_t capacity : OGF_CAPACITY_BITS;
  uint32_t last_column : 32 - OGF_CAPACITY_BITS;
} ogf_links;

/* The list must have that column. */
static inline float *ogf_values(ogf_links links) {
  return (float *)(links.at + links.capacity);
}

static inline ogf_link ogf_link_at(ogf_links links, uint32_t position) {
  return (ogf_link){links.at[position].node, links.last_column ? ogf_values(links)[position] : 1};
}

static inline void ogf_put_link(ogf_links links, uint32_t position, ogf_link link) {
  links.at[position] = (ogf_hop){link.node, 0};
  if (links.last_column) ogf_values(links)[position] = link.value;
}

/* The capacity to move to. */
uint64_t ogf_links_capacity_for(const ogf_links *links, uint32_t extra);
/* Exactly this capacity, which must hold the present links. Only an empty list can change its columns. */
bool ogf_links_resize(ogf_links *links, uint64_t capacity, ogf_column last);
void ogf_links_release(ogf_links *links);
/* Gives back its room, if much of that is idle. */
void ogf_links_shrink(ogf_links *links);

/* Searches from the newest. OGF_NOT_FOUND if there is no link to `node`. */
uint32_t ogf_links_find(const ogf_links *links, uint32_t node);
/* There must be room. */
void ogf_links_insert(ogf_links *links, uint32_t position, ogf_link link);
void ogf_links_remove(ogf_links *links, uint32_t position, uint32_t count);
/* Of the room past its links. */
void ogf_links_wipe(const ogf_links *links, uint32_t count);

/* A view of the hops and values of the newest `most` links. */
static inline ogf_links ogf_newest(ogf_links links, uint32_t most) {
  if (links.count <= most) return links;
  links.at += links.count - most;
  links.count = most;
  return links;
}

/* Reads ahead its hops, and perhaps its values: see touch.h. */
void ogf_links_fetch(ogf_links links, bool with_values);

#endif
