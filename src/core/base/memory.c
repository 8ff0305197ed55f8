#include "memory.h"

#include <stdint.h>
#include <string.h>

/* Not calloc, which in wasm zeroes by a slow loop. */
void *ogf_allocate(size_t count, size_t element_size) {
  void *array = ogf_allocate_unzeroed(count, element_size);
  if (array) ogf_wipe(array, count * element_size);
  return array;
}

void *ogf_allocate_unzeroed(size_t count, size_t element_size) {
  return count > PTRDIFF_MAX / element_size ? NULL : malloc((count ? count : 1) * element_size);
}

bool ogf_resize(void *array_address, size_t count, size_t element_size) {
  if (count > PTRDIFF_MAX / element_size) return false;
  void *array;
  memcpy(&array, array_address, sizeof array);
  void *moved = realloc(array, (count ? count : 1) * element_size);
  if (!moved) return false;
  memcpy(array_address, &moved, sizeof moved);
  return true;
}

size_t ogf_grown_capacity(size_t capacity, size_t needed) {
  size_t grown = capacity + capacity / 2;
  return grown > needed ? grown : needed;
}

bool ogf_reserve(void *array_address, size_t *capacity, size_t needed, size_t element_size) {
  if (needed <= *capacity) return true;
  size_t grown = ogf_grown_capacity(*capacity, needed);
  void *array, *moved = ogf_allocate(grown, element_size);
  if (!moved) return false;
  memcpy(&array, array_address, sizeof array);
  if (*capacity) memcpy(moved, array, *capacity * element_size);
  free(array);
  memcpy(array_address, &moved, sizeof moved);
  *capacity = grown;
  return true;
}

OGF_COMPACT void ogf_wipe(void *memory, size_t size) {
  if (size) memset(memory, 0, size);
  __asm__ volatile("" : : "r"(memory) : "memory");
}

void ogf_discard(void *array, size_t count, size_t element_size) {
  if (array) ogf_wipe(array, count * element_size);
  free(array);
}
