/* Rahimi and Recht's random Fourier features: with v ~ N(0, I/σ²) and a uniform phase b, the mean of
 * 2 cos(v·a + b) cos(v·a' + b) is the Gaussian kernel exp(−‖a − a'‖² / 2σ²). Angles are in whole turns. */
#ifndef OGF_FOURIER_H
#define OGF_FOURIER_H

#include <stdint.h>

/* cos(2π · turns), from + − × ÷ alone so that every build agrees. */
double ogf_cos_turns(double turns);

/* Column `feature` of a node's row of frequencies, for σ = 1. */
double ogf_fourier_frequency(uint64_t seed, uint32_t node, uint32_t feature);

double ogf_fourier_phase(uint64_t seed, uint32_t feature);

#endif
