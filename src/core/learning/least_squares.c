#include "least_squares.h"

void ogf_sums_fade(double *sums, size_t taps, double factor) {
  for (size_t i = 0; i < OGF_SUMS_LENGTH(taps); i++) sums[i] *= factor;
}
