/* log and exp from + − × ÷ alone. C libraries round theirs differently, and every build must agree. */
#ifndef OGF_ELEMENTARY_H
#define OGF_ELEMENTARY_H

/* For a positive, normal x. Relative error under 1e-15. */
double ogf_log(double x);

/* Saturates at about exp(±708), so the result is always finite and positive. */
double ogf_exp(double x);

static inline double ogf_sigmoid(double x) {
  return 1 / (1 + ogf_exp(-x));
}

/* NaN becomes `low`. */
static inline double ogf_clamp(double x, double low, double high) {
  return x > low ? (x < high ? x : high) : low;
}

#endif
