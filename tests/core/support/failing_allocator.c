#include "failing_allocator.h"

#include <stddef.h>

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static long countdown = -1;
static bool failed;

void fail_allocation_after(long successes) {
  countdown = successes;
  failed = false;
}

bool allocation_failed(void) {
  countdown = -1;
  return failed;
}

static bool fails_now(void) {
  if (countdown < 0) return false;
  countdown--;
  if (countdown >= 0) return false;
  failed = true;
  return true;
}

void *failing_malloc(size_t size) {
  return fails_now() ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size) {
  return fails_now() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
  return fails_now() ? NULL : real_realloc(memory, size);
}
