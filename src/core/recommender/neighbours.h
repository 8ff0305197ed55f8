/* The ranking filter's attachment: the users nearest to a profile, and their weights. */
#ifndef OGF_NEIGHBOURS_H
#define OGF_NEIGHBOURS_H

#include "profile.h"

typedef struct {
  uint32_t user;
  float similarity; /* a squared cosine, scaled to 1 for the nearest */
  float overlap;
  float rated;
  ogf_f32x4 weights;
} ogf_neighbour;

/* Returns how many it found. For a profile that takes a second hop, the first OGF_AUDIENCE_BITS are the
 * nearest. */
uint32_t ogf_find_neighbours(ogf_recommender *model, const ogf_profile *profile,
                             ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT]);

#endif
