/* A sparse row or column of the ratings, sorted by the node at the other end. Memory is wiped before it is
 * given back, so that a forgotten rating leaves no stale copy. */
#ifndef OGF_LINKS_H
#define OGF_LINKS_H

#include <stdbool.h>
#include <stdint.h>

#include "../base/touch.h"

typedef struct {
  uint32_t node;
  float rating;
} ogf_link;

typedef struct {
  ogf_link *at;
  uint32_t count;
  uint32_t capacity;
} ogf_links;

/* Hot loops read this many links before they write anything. A wasm engine then folds the offsets into its
 * loads, which it does not for a loop that the compiler unrolled. */
enum { OGF_GROUP = 4 };

/* Exactly this capacity, which must hold the present links. */
bool ogf_links_resize(ogf_links *links, uint32_t capacity);
bool ogf_links_reserve(ogf_links *links, uint32_t extra);
void ogf_links_release(ogf_links *links);

static inline void ogf_links_fetch(ogf_links links) {
  for (uint32_t k = 0; k < links.count; k += OGF_CACHE_LINE / sizeof(ogf_link))
    ogf_touch_one(&links.at[k], sizeof(ogf_link));
  if (links.count) ogf_touch_one(&links.at[links.count - 1], sizeof(ogf_link));
}

/* NULL if there is no link to `node`. */
ogf_link *ogf_links_find(const ogf_links *links, uint32_t node);

/* The room must be reserved, and the node new. */
void ogf_links_insert(ogf_links *links, ogf_link link);
void ogf_links_remove(ogf_links *links, uint32_t node);

/* Sorts links that were appended in any order; of several to one node the last stays.
 * `keys` is scratch for `count` elements. */
void ogf_links_sort(ogf_links *links, uint64_t *keys);

#endif
