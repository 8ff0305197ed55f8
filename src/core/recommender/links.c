#include "links.h"

#include <string.h>

#include "../base/memory.h"
#include "select.h"

bool ogf_links_resize(ogf_links *links, uint32_t capacity) {
  if (capacity == links->capacity) return true;
  ogf_links moved = {NULL, links->count, capacity};
  if (!ogf_resize(&moved.at, capacity, sizeof *moved.at)) return false;
  if (links->count) memcpy(moved.at, links->at, links->count * sizeof *moved.at);
  ogf_links_release(links);
  *links = moved;
  return true;
}

bool ogf_links_reserve(ogf_links *links, uint32_t extra) {
  uint64_t needed = (uint64_t)links->count + extra;
  if (needed <= links->capacity) return true;
  /* A quarter, not a half: the slack of these lists is most of a model's overhead. */
  uint64_t grown = (uint64_t)links->capacity + links->capacity / 4 + 2;
  if (grown < needed) grown = needed;
  return grown <= UINT32_MAX && ogf_links_resize(links, (uint32_t)grown);
}

void ogf_links_release(ogf_links *links) {
  ogf_wipe(links->at, links->capacity * sizeof *links->at);
  free(links->at);
  *links = (ogf_links){0};
}

static uint32_t position_of(const ogf_links *links, uint32_t node) {
  /* New users have the highest slots, so this is the usual case. */
  if (links->count == 0 || links->at[links->count - 1].node < node) return links->count;
  /* Without a branch, which would be mispredicted half the time. */
  const ogf_link *first = links->at;
  for (uint32_t left = links->count; left > 1; left -= left / 2)
    first += left / 2 & -(uint32_t)(first[left / 2 - 1].node < node);
  return (uint32_t)(first - links->at);
}

ogf_link *ogf_links_find(const ogf_links *links, uint32_t node) {
  uint32_t position = position_of(links, node);
  return position < links->count && links->at[position].node == node ? &links->at[position] : NULL;
}

void ogf_links_insert(ogf_links *links, ogf_link link) {
  uint32_t position = position_of(links, link.node);
  ogf_link *place = links->at + position;
  if (position < links->count) memmove(place + 1, place, (links->count - position) * sizeof link);
  *place = link;
  links->count++;
}

void ogf_links_remove(ogf_links *links, uint32_t node) {
  uint32_t position = position_of(links, node);
  links->count--;
  memmove(links->at + position, links->at + position + 1, (links->count - position) * sizeof *links->at);
  links->at[links->count] = (ogf_link){0};
}

void ogf_links_sort(ogf_links *links, uint64_t *keys) {
  uint32_t count = links->count, kept = 0;
  /* Largest key first means the lowest node first, and within a node the latest link. */
  for (uint32_t i = 0; i < count; i++) keys[i] = (uint64_t)~links->at[i].node << 32 | i;
  ogf_sort_keys(keys, count);
  for (uint32_t i = 0; i < count; i++) {
    ogf_link link = links->at[(uint32_t)keys[i]];
    memcpy(&keys[i], &link, sizeof link);
  }
  for (uint32_t i = 0; i < count; i++) {
    ogf_link link;
    memcpy(&link, &keys[i], sizeof link);
    if (kept == 0 || links->at[kept - 1].node != link.node) links->at[kept++] = link;
  }
  links->count = kept;
}
