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

/* Touches each listed element at both ends, because it may straddle two cache lines. */
static inline void ogf_touch(const void *table, size_t element_size, const uint32_t *indices, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const volatile char *element = (const volatile char *)table + indices[i] * element_size;
    (void)element[0];
    (void)element[element_size - 1];
  }
}

#endif
