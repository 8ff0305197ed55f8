/* The rating filter: attach a profile, read the taps of any number of items, then detach. */
#ifndef OGF_RATING_H
#define OGF_RATING_H

#include "profile.h"

typedef struct {
  const ogf_profile *profile;
  uint32_t touched;
  double typical_weight; /* of an edge, over the users reached */
} ogf_attached;

ogf_attached ogf_attach(ogf_recommender *model, const ogf_profile *profile);

/* `item` may be OGF_NO_SLOT. Returns the size of error to expect, in standard scores. */
double ogf_rating_taps(const ogf_recommender *model, const ogf_attached *attachment, uint32_t item,
                       double taps[OGF_RATE_TAPS]);

void ogf_detach(ogf_recommender *model, const ogf_attached *attachment);

#endif
