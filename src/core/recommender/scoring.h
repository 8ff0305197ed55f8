/* Scoring single items for one history, by whichever filter the model's feedback calls for. */
#ifndef OGF_SCORING_H
#define OGF_SCORING_H

#include "ranking.h"
#include "rating.h"

typedef struct {
  ogf_scorer scorer;
  uint32_t targets; /* how many items will be scored */
  double mean, low, high;
  ogf_profile profile;
  ogf_attached attachment;
  ogf_ranking ranking;
} ogf_scoring;

void ogf_begin_scoring(ogf_recommender *model, const ogf_history *history, ogf_scorer scorer,
                       uint32_t targets, ogf_scoring *scoring);

/* Begins again after ogf_end_scoring, with the profile as it now stands. */
void ogf_attach_scoring(ogf_recommender *model, const ogf_history *history, ogf_scoring *scoring);

/* `item` may be OGF_NO_SLOT. `parts` is NULL, or OGF_PARTS zeros to fill. */
ogf_prediction ogf_score(const ogf_recommender *model, const ogf_scoring *scoring, uint32_t item,
                         double *parts);

void ogf_end_scoring(ogf_recommender *model, const ogf_scoring *scoring);

#endif
