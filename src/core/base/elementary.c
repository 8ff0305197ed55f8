#include "elementary.h"

#include <stdint.h>
#include <string.h>

/* ln 2 in two parts; the first has enough trailing zeros for its multiples to be exact. */
static const double LN2_HIGH = 0x1.62e42fee00000p-1;
static const double LN2_LOW = 0x1.a39ef35793c76p-33;

/* x = 2^e · m with m near 1, and ln m = 2 atanh((m − 1) / (m + 1)). */
double ogf_log(double x) {
  static const double series[] = {1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11,
                                  1.0 / 9,  1.0 / 7,  1.0 / 5,  1.0 / 3,  1};
  int exponent;
  double mantissa = ogf_mantissa(x, &exponent);
  double z = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (size_t k = 0; k < sizeof series / sizeof *series; k++) sum = sum * (z * z) + series[k];
  return exponent * LN2_HIGH + (2 * z * sum + exponent * LN2_LOW);
}

/* x = e · ln 2 + r with r small, and exp r by its Taylor series. */
double ogf_exp(double x) {
  static const double series[] = {
      1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040,
      1.0 / 720,        1.0 / 120,       1.0 / 24,       1.0 / 6,       1.0 / 2,      1,           1};
  x = ogf_clamp(x, -708, 708);
  int exponent = (int)(x * 1.4426950408889634 + (x < 0 ? -0.5 : 0.5));
  double r = (x - exponent * LN2_HIGH) - exponent * LN2_LOW;
  double sum = 0;
  for (size_t k = 0; k < sizeof series / sizeof *series; k++) sum = sum * r + series[k];
  uint64_t bits = (uint64_t)(exponent + 1023) << 52;
  double power;
  memcpy(&power, &bits, sizeof power);
  return sum * power;
}
