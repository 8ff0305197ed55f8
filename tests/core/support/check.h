/* Assertions that stay on in every build and say where they failed. */
#ifndef TEST_CHECK_H
#define TEST_CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check_that(int holds, const char *text, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
  abort();
}

static inline void check_near(double actual, double expected, double tolerance, const char *file, int line) {
  if (fabs(actual - expected) <= tolerance * fmax(1, fabs(expected))) return;
  fprintf(stderr, "%s:%d: got %.17g, expected %.17g\n", file, line, actual, expected);
  abort();
}

#define CHECK(condition) check_that(!!(condition), #condition, __FILE__, __LINE__)
#define CHECK_OK(call) check_that((call) == 0, #call, __FILE__, __LINE__)
/* The tolerance is relative above 1 and absolute below. */
#define CHECK_NEAR(actual, expected, tolerance) check_near(actual, expected, tolerance, __FILE__, __LINE__)

#endif
