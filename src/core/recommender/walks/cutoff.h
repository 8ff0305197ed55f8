/* Admitting the best candidates that a budget pays for, in two passes and with no sorting. Scores fall into
 * buckets about 4% apart. The first pass adds up each bucket's costs, which shows the lowest bucket to admit.
 */
#ifndef OGF_CUTOFF_H
#define OGF_CUTOFF_H

#include "../../base/lanes.h"

/* A bucket is a float's exponent and its next four bits: sixteen to a doubling, from 2⁻⁴⁸ to 2¹⁶. Bucket 0,
 * which is never admitted, is for anything less. */
enum { OGF_BUCKETS = 1024, OGF_BUCKET_SHIFT = 23 - 4, OGF_BUCKET_OFFSET = 16 * (127 - 48) };

static inline float ogf_bucket_floor(uint32_t bucket) {
  uint32_t bits = (bucket + OGF_BUCKET_OFFSET) << OGF_BUCKET_SHIFT;
  float floor;
  memcpy(&floor, &bits, sizeof floor);
  return floor;
}

static inline ogf_i32x4 ogf_buckets(ogf_f32x4 scores) {
  scores = ogf_at_most4(ogf_at_least4(scores, ogf_bucket_floor(0)), ogf_bucket_floor(OGF_BUCKETS - 1));
  return ((ogf_i32x4)scores >> OGF_BUCKET_SHIFT) - OGF_BUCKET_OFFSET;
}

static inline uint32_t ogf_bucket(float score) {
  return (uint32_t)ogf_buckets(ogf_splat_f32x4(score))[0];
}

/* Every candidate above `bucket` fits, and they leave `spare` for those in it. */
typedef struct {
  uint32_t bucket, spare;
} ogf_cutoff;

/* No bucket above `best` has a cost. */
static inline ogf_cutoff ogf_find_cutoff(const uint32_t costs[OGF_BUCKETS], uint32_t best, uint32_t budget) {
  for (; best > 1 && costs[best] <= budget; best--) budget -= costs[best];
  return (ogf_cutoff){best ? best : 1, budget};
}

/* Within the cutoff's own bucket, first come is first served. */
static inline bool ogf_admit(ogf_cutoff *cutoff, uint32_t bucket, uint32_t cost) {
  if (bucket != cutoff->bucket) return bucket > cutoff->bucket;
  if (cost > cutoff->spare) return false;
  cutoff->spare -= cost;
  return true;
}

#endif
