/* The ranking filter, on the who-rated-what signal. The first hop scores every item roughly and picks a
 * shortlist; the learned filter orders the shortlist. Items marked OGF_MARK_RATED are left out of it. */
#ifndef OGF_RANKING_H
#define OGF_RANKING_H

#include "audiences.h"

typedef struct {
  const ogf_profile *profile;
  float trust; /* in the neighbours rather than in popularity: low when every rated item was disliked */
  float per_user;
  bool has_second_hop;
  ogf_hop items; /* the first hop */
  uint32_t count;
  uint32_t shortlist[OGF_SHORTLIST_LIMIT];

  float tail;                      /* turns a rough score into one below the whole shortlist */
  ogf_profile_audiences audiences; /* with the second hop */
} ogf_ranking;

/* ---- shares.c ---- */

/* Picks the nearest users and spreads what they rated into the workspace's item lanes. */
void ogf_spread_neighbours(ogf_recommender *model, ogf_ranking *ranking);

/* ---- ranking.c ---- */

void ogf_shortlist(ogf_recommender *model, const ogf_profile *profile, ogf_ranking *ranking);
void ogf_ranking_taps(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item,
                      double taps[OGF_RANK_TAPS]);

/* Needed before ogf_ranking_score. */
void ogf_score_shortlist(ogf_recommender *model, ogf_ranking *ranking);
float ogf_ranking_score(const ogf_recommender *model, const ogf_ranking *ranking, uint32_t item);
/* The score of an item whose filter output is `lift` above the shortlist's mean. */
double ogf_score_of_lift(double lift);

void ogf_clear_ranking(ogf_workspace *workspace, const ogf_ranking *ranking);

#endif
