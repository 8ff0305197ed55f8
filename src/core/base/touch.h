/* A prefetch that wasm can express. Loads whose results nothing waits for go to memory together, where the
 * loop that needs them would fetch a few at a time. */
#ifndef OGF_TOUCH_H
#define OGF_TOUCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether a table has outgrown the nearer caches, so that touching pays. */
static inline bool ogf_is_far(size_t count, size_t element_size) {
  return count > (1u << 20) / element_size;
}

#define OGF_CACHE_LINE 64u

/* The start of a cache line, at most one line into `room`. */
static inline void *ogf_next_line(void *room) {
  return (char *)room + -(uintptr_t)room % OGF_CACHE_LINE;
}

/* If its size does not divide a cache line it may straddle two, so at both ends. */
static inline void ogf_touch_one(const void *element, size_t size) {
  const volatile char *bytes = element;
  (void)bytes[0];
  if (OGF_CACHE_LINE % size) (void)bytes[size - 1];
}

static inline void ogf_touch(const void *table, size_t element_size, const uint32_t *indices, size_t count) {
  for (const uint32_t *end = indices + count; indices < end; indices++)
    ogf_touch_one((const char *)table + *indices * element_size, element_size);
}

#endif
