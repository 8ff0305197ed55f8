/* The filter bank: a rating filter and a ranking filter for each band of profile sizes, because three ratings
 * and three hundred call for different coefficients. */
#ifndef OGF_BANK_H
#define OGF_BANK_H

#include <stdbool.h>
#include <stdint.h>

#include "../learning/least_squares.h"

/* Grouped by the part of an explanation that they make up. docs/recommender.md defines them. */
enum {
  OGF_RATE_CONSTANT,
  OGF_RATE_ITEM_BIAS,
  OGF_RATE_ITEM_MEAN,
  OGF_RATE_RARITY,
  OGF_RATE_POPULARITY,
  OGF_RATE_USER_BIAS,
  OGF_RATE_BIAS_PRODUCT,
  OGF_RATE_USER_BIAS_IF_RARE,
  OGF_RATE_QUALITY_SLOPE,
  OGF_RATE_POPULARITY_SLOPE,
  OGF_RATE_AGREEING_USERS,
  OGF_RATE_AGREEING_LIGHT_USERS,
  OGF_RATE_OVERLAPPING_USERS,
  OGF_RATE_AUDIENCE_MATCH,
  OGF_RATE_CO_RATED_ITEMS,
  OGF_RATE_CO_RATED_RARE_ITEMS,
  OGF_RATE_CO_RATED_BY_NEIGHBOURS,
  OGF_RATE_TAPS
};

enum {
  OGF_RANK_SHARE_OF_ALL,
  OGF_RANK_POPULARITY,
  OGF_RANK_ITEM_BIAS,
  OGF_RANK_POPULARITY_GAP,
  OGF_RANK_QUALITY_MATCH,
  OGF_RANK_NEAR,
  OGF_RANK_NEAR_ROOT,
  OGF_RANK_WIDE,
  OGF_RANK_RARE,
  OGF_RANK_OPINION,
  OGF_RANK_SURPRISING,
  OGF_RANK_SURPRISING_ROOT,
  OGF_RANK_ECHO,
  OGF_RANK_ECHO_PRODUCT,
  OGF_RANK_OVERSHOOT,
  OGF_RANK_RESIDUAL,
  OGF_RANK_STRONGEST_TIE,
  OGF_RANK_STRONG_TIES,
  OGF_RANK_LIKELIEST_SEQUEL,
  OGF_RANK_TAPS
};

enum { OGF_BANDS = 7, OGF_ERROR_BINS = 48 };

/* The first band whose ranking takes a second hop. A shorter profile says too little to repay its cost. */
enum { OGF_SECOND_HOP_BAND = 4 };

/* Doubles alone: the model file stores a band as they stand. */
typedef struct {
  double rate[OGF_RATE_TAPS];
  double rank[OGF_RANK_TAPS];
  double width;                        /* of half the 80% interval, in expected errors */
  double rate_evidence, rank_evidence; /* how much each filter has been taught */
  double errors[OGF_ERROR_BINS];       /* a histogram of |error| / expected error */
  double rate_sums[OGF_SUMS_LENGTH(OGF_RATE_TAPS)];
  double rank_sums[OGF_SUMS_LENGTH(OGF_RANK_TAPS)];
} ogf_band;

void ogf_bank_init(ogf_band bank[OGF_BANDS]);

uint32_t ogf_band_of(uint32_t profile_size);
/* Also for OGF_BANDS, where it bounds the profiles of the last band's lessons. */
uint32_t ogf_band_start(uint32_t band);

/* Fades the lessons as the graph grows from one count of ratings to another. */
void ogf_outgrow_lessons(ogf_band bank[OGF_BANDS], double before, double after);

/* A lesson is: begin, add the samples to the band's sums, end. */
void ogf_begin_rate_lesson(ogf_band bank[OGF_BANDS], uint32_t band, double samples);
void ogf_record_error(ogf_band *band, double relative_error);
void ogf_end_rate_lesson(ogf_band bank[OGF_BANDS], uint32_t band);
void ogf_begin_rank_lesson(ogf_band *band, double hits);
void ogf_end_rank_lesson(ogf_band bank[OGF_BANDS], uint32_t band);

#endif
