/* The second-order update: recursive least squares in information form.
 *
 * The state is the sums G = Σ w f fᵀ and b = Σ w y f. Adding to sums cannot lose positive definiteness,
 * as the usual update of G⁻¹ does on collinear taps or after many steps.
 * It is a flat array that the caller owns: G's lower triangle row by row, then b. All zeros is empty. */
#ifndef OGF_LEAST_SQUARES_H
#define OGF_LEAST_SQUARES_H

#include <stddef.h>

#define OGF_TRIANGLE(taps) ((size_t)(taps) * ((size_t)(taps) + 1) / 2)
#define OGF_SUMS_LENGTH(taps) (OGF_TRIANGLE(taps) + (size_t)(taps))

void ogf_sums_add(double *sums, size_t taps, const double *features, double target, double weight);

/* Multiplies the past by `factor`, to forget it gradually. */
void ogf_sums_fade(double *sums, size_t taps, double factor);

/* Minimises Σ w (f·h − y)² + Σ_k (ridge[k] + relative_ridge · G_kk) (h_k − prior_k)² over h.
 * A tap that the others already explain keeps its prior. `ridge` may be NULL for none.
 * `scratch` holds OGF_SUMS_LENGTH(taps) doubles. `coefficients` must not overlap `prior`. */
void ogf_sums_solve(const double *sums, size_t taps, const double *prior, const double *ridge,
                    double relative_ridge, double *coefficients, double *scratch);

#endif
