#include "links.h"

#include <string.h>

#include "../../base/lanes.h"
#include "../../base/memory.h"

static size_t width_of(uint32_t column) {
  return column == OGF_STAMPS ? sizeof(uint64_t) : sizeof(ogf_hop);
}

static char *cell(const ogf_links *links, uint32_t column, uint32_t position) {
  return (char *)(links->at + (size_t)column * links->capacity) + position * width_of(column);
}

static OGF_COMPACT void copy(const ogf_links *to, uint32_t place, const ogf_links *from, uint32_t first) {
  for (uint32_t column = 0; column <= from->last_column && first < from->count; column++)
    memmove(cell(to, column, place), cell(from, column, first), (from->count - first) * width_of(column));
}

OGF_COMPACT uint64_t ogf_links_capacity_for(const ogf_links *links, uint32_t extra) {
  uint64_t needed = (uint64_t)links->count + extra, capacity = links->capacity;
  /* A sixteenth, not a half: the slack of these lists is most of a model's overhead. */
  uint64_t grown = capacity + capacity / 16 + 2;
  return needed <= capacity ? capacity : grown < needed ? needed : grown;
}

OGF_COMPACT bool ogf_links_resize(ogf_links *links, uint64_t capacity, ogf_column last) {
  if (capacity == links->capacity && (capacity == 0 || last == links->last_column)) return true;
  if (capacity >> OGF_CAPACITY_BITS) return false;
  ogf_links moved = {ogf_allocate_unzeroed((size_t)capacity, sizeof(ogf_hop) << last), links->count,
                     (uint32_t)capacity, last};
  if (!moved.at) return false;
  copy(&moved, 0, links, 0);
  ogf_links_release(links);
  *links = moved;
  return true;
}

OGF_COMPACT void ogf_links_release(ogf_links *links) {
  ogf_discard(links->at, links->capacity, sizeof(ogf_hop) << links->last_column);
  *links = (ogf_links){0};
}

OGF_COMPACT void ogf_links_shrink(ogf_links *links) {
  if (links->capacity / 2u > links->count + 2)
    (void)ogf_links_resize(links, links->count, links->last_column);
}

static ogf_i32x4 four_of(ogf_hop hop) {
  int32_t bits;
  memcpy(&bits, &hop, sizeof bits);
  return (ogf_i32x4){bits, bits, bits, bits};
}

uint32_t ogf_links_find(const ogf_links *links, uint32_t node) {
  ogf_i32x4 wanted = four_of((ogf_hop){node, 0}), gaps = four_of((ogf_hop){0, OGF_GAP_CLASSES - 1}), hops;
  uint32_t end = links->count;
  for (; end >= 4; end -= 4) {
    memcpy(&hops, links->at + end - 4, sizeof hops);
    if (ogf_which4((hops & ~gaps) == wanted)) break;
  }
  while (end-- > 0)
    if (links->at[end].node == node) return end;
  return OGF_NOT_FOUND;
}

OGF_COMPACT void ogf_links_insert(ogf_links *links, uint32_t position, ogf_link link) {
  if (position < links->count) copy(links, position + 1, links, position);
  ogf_put_link(*links, position, link);
  links->count++;
}

OGF_COMPACT void ogf_links_wipe(const ogf_links *links, uint32_t count) {
  for (uint32_t column = 0; column <= links->last_column && count; column++)
    memset(cell(links, column, links->count), 0, count * width_of(column));
}

OGF_COMPACT void ogf_links_remove(ogf_links *links, uint32_t position, uint32_t count) {
  copy(links, position, links, position + count);
  links->count -= count;
  ogf_links_wipe(links, count);
}

void ogf_links_fetch(ogf_links links, bool with_values) {
  for (uint32_t column = 0; links.count && column <= (with_values && links.last_column); column++) {
    const char *last = cell(&links, column, links.count - 1);
    for (const char *next = cell(&links, column, 0); next < last; next += OGF_CACHE_LINE)
      ogf_touch_one(next, 1);
    ogf_touch_one(last, 1);
  }
}
