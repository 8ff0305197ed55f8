/* The rating filter: attach a profile, read the taps of any number of items, then detach. */
#ifndef OGF_RATING_H
#define OGF_RATING_H

#include "profile.h"

typedef struct {
  const ogf_profile *profile;
  ogf_hop raters;
  uint32_t window;       /* the raters to read of a target */
  bool is_weighed;       /* whether the lanes hold edges already, or still the hop's sums */
  double typical_weight; /* of an edge, over the users reached */
} ogf_attached;

/* `targets` is how many items will be read. It changes the speed, and never a tap. */
ogf_attached ogf_attach(ogf_recommender *model, const ogf_profile *profile, uint32_t targets);

/* Reads ahead what the taps of these items will need: see touch.h. */
void ogf_fetch_targets(const ogf_ratings_graph *graph, const ogf_attached *attachment, const uint32_t *items,
                       uint32_t count);

/* `item` may be OGF_NO_SLOT. Returns the size of error to expect, in standard scores. */
double ogf_rating_taps(const ogf_recommender *model, const ogf_attached *attachment, uint32_t item,
                       double taps[OGF_RATE_TAPS]);

void ogf_detach(ogf_recommender *model, const ogf_attached *attachment);

#endif
