/* The linker routes the core's allocations here, so that a test can fail each in turn. */
#ifndef TEST_FAILING_ALLOCATOR_H
#define TEST_FAILING_ALLOCATOR_H

#include <stdbool.h>

/* Lets `successes` allocations through, and fails the next. */
void fail_allocation_after(long successes);

/* Disarms the failure, and tells whether it happened. */
bool allocation_failed(void);

#endif
