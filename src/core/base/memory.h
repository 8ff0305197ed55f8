/* Allocation with checked size products. Release with free(). */
#ifndef OGF_MEMORY_H
#define OGF_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* For a function with large local arrays. Inlined, they would add up in its caller's frame, and a wasm module
 * has 128 KB of stack. */
#define OGF_LARGE_FRAME __attribute__((noinline))

/* For a function whose loops need the registers. A wasm engine allots them poorly in a large function. */
#define OGF_HOT_LOOP __attribute__((noinline))

/* For a function with no hot loop, in a file that is compiled for speed. */
#ifdef __clang__
#define OGF_COMPACT __attribute__((noinline, minsize))
#else
#define OGF_COMPACT
#endif

/* Zeroed room for `count` elements, or NULL. A count of 0 still gives a pointer. */
void *ogf_allocate(size_t count, size_t element_size);
void *ogf_allocate_unzeroed(size_t count, size_t element_size);

/* Resizes the array whose pointer is stored at `array_address`. New room is not zeroed.
 * On failure the array is untouched. The recommender does without it, which keeps realloc out of its module.
 */
bool ogf_resize(void *array_address, size_t count, size_t element_size);

/* The capacity to move to when `needed` exceeds `capacity`: geometric, so that appends cost O(1). */
size_t ogf_grown_capacity(size_t capacity, size_t needed);

/* Makes room for `needed` elements and zeroes what it adds. On failure nothing changes. */
bool ogf_reserve(void *array_address, size_t *capacity, size_t needed, size_t element_size);

/* Zeroes memory in a way that the compiler cannot drop before a free(). */
void ogf_wipe(void *memory, size_t size);

/* Wipes an array, which may be NULL, and frees it. */
void ogf_discard(void *array, size_t count, size_t element_size);

#endif
