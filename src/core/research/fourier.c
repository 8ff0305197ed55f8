#include "fourier.h"

#include <math.h>

#include "../base/elementary.h"
#include "../base/random.h"

static const double TURN = 6.283185307179586;
enum { SERIES_TERMS = 11 };

/* It equals sin x for an x within ±π/2, where the series is short. */
double ogf_cos_turns(double turns) {
  double x = TURN * (fabs(turns - floor(turns) - 0.5) - 0.25), sum = 1;
  for (int k = SERIES_TERMS; k > 0; k--) sum = 1 - sum * (x * x / (2 * k * (2 * k + 1)));
  return x * sum;
}

static uint64_t state_for(uint64_t seed, uint32_t node, uint32_t feature) {
  return ogf_mix(ogf_mix(~seed) + ((uint64_t)feature << 32 | node));
}

/* Box and Muller's normal deviate. */
double ogf_fourier_frequency(uint64_t seed, uint32_t node, uint32_t feature) {
  uint64_t state = state_for(seed, node, feature);
  double radius = sqrt(-2 * ogf_log(1 - ogf_random_unit(&state)));
  return radius * ogf_cos_turns(ogf_random_unit(&state)) / TURN;
}

double ogf_fourier_phase(uint64_t seed, uint32_t feature) {
  uint64_t state = state_for(seed, UINT32_MAX, feature);
  return ogf_random_unit(&state);
}
