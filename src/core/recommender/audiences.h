/* The item graph as the nearest 128 users draw it. An item's audience among them is one bit a user, so the
 * edge between two items is a population count. Sums over users cannot see a single strong tie, such as a
 * film's to its sequel; the largest edge can. */
#ifndef OGF_AUDIENCES_H
#define OGF_AUDIENCES_H

#include "profile.h"

enum { OGF_AUDIENCE_BITS = 128 };

/* The profile's items that have an audience and were not disliked, padded with empty ones to a multiple of 4.
 */
typedef struct {
  uint32_t count;
  ogf_audience audiences[OGF_PROFILE_LIMIT];
  float per_root[OGF_PROFILE_LIMIT], per_member[OGF_PROFILE_LIMIT]; /* of its size, shrunk */
} ogf_profile_audiences;

void ogf_collect_audiences(const ogf_recommender *model, const ogf_hop *items, const ogf_profile *profile,
                           ogf_profile_audiences *collected);

/* Fills the three ranking taps of the item graph. */
void ogf_strongest_ties(const ogf_profile_audiences *profile, ogf_audience audience,
                        double taps[OGF_RANK_TAPS]);

#endif
