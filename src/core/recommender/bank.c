#include "bank.h"

#include <math.h>
#include <string.h>

#include "../base/elementary.h"
#include "../base/simd.h"

/* Where an untaught model starts: the biases and each graph, in round numbers. Data soon outweighs it. */
static const double RATE_PRIOR[OGF_RATE_TAPS] = {
    [OGF_RATE_ITEM_BIAS] = 0.8,
    [OGF_RATE_ITEM_MEAN] = 0.1,
    [OGF_RATE_USER_BIAS] = 0.9,
    [OGF_RATE_QUALITY_SLOPE] = 0.5,
    [OGF_RATE_POPULARITY_SLOPE] = 0.5,
    [OGF_RATE_AGREEING_USERS] = 1.2,
    [OGF_RATE_AGREEING_LIGHT_USERS] = 0.2,
    [OGF_RATE_OVERLAPPING_USERS] = 0.5,
    [OGF_RATE_CO_RATED_RARE_ITEMS] = 1,
    [OGF_RATE_CO_RATED_BY_NEIGHBOURS] = 0.2,
};
static const double RANK_PRIOR[OGF_RANK_TAPS] = {
    [OGF_RANK_POPULARITY] = 0.7, [OGF_RANK_NEAR_ROOT] = 3,  [OGF_RANK_WIDE] = 2,       [OGF_RANK_RARE] = 1.5,
    [OGF_RANK_OPINION] = 1,      [OGF_RANK_SURPRISING] = 1, [OGF_RANK_OVERSHOOT] = -1,
};

/* Old lessons fade as new evidence comes, so that the filters follow drift. */
static const double RATE_MEMORY = 20000, RANK_MEMORY = 5000;

/* The share of the adjacent bands' evidence that a band borrows. */
static const double RATE_BORROWED = 0.6, RANK_BORROWED = 0.2;

static const double BINS_PER_UNIT = 16, COVERAGE = 0.8;

uint32_t ogf_band_start(uint32_t band) {
  static const uint32_t starts[OGF_BANDS + 1] = {0, 1, 3, 7, 16, 40, 100, 300};
  return starts[band];
}

uint32_t ogf_band_of(uint32_t profile_size) {
  uint32_t band = OGF_BANDS - 1;
  while (profile_size < ogf_band_start(band)) band--;
  return band;
}

static double interval_width(const double *errors) {
  double total = 0;
  for (int bin = 0; bin < OGF_ERROR_BINS; bin++) total += errors[bin];
  double needed = COVERAGE * total;
  for (int bin = 0; bin < OGF_ERROR_BINS; bin++) {
    if (errors[bin] > needed) return (bin + needed / errors[bin]) / BINS_PER_UNIT;
    needed -= errors[bin];
  }
  return (double)OGF_ERROR_BINS / BINS_PER_UNIT;
}

void ogf_bank_init(ogf_band bank[OGF_BANDS]) {
  memset(bank, 0, OGF_BANDS * sizeof *bank);
  for (ogf_band *band = bank; band < bank + OGF_BANDS; band++) {
    memcpy(band->rate, RATE_PRIOR, sizeof RATE_PRIOR);
    memcpy(band->rank, RANK_PRIOR, sizeof RANK_PRIOR);
    /* About twenty normal errors. */
    for (int bin = 0; bin < OGF_ERROR_BINS; bin++) {
      double error = (bin + 0.5) / BINS_PER_UNIT;
      band->errors[bin] = ogf_exp(-error * error / 2);
    }
    band->width = interval_width(band->errors);
  }
}

/* Taps are weaker on a thinner graph, so its lessons call for other coefficients. The fading goes in steps of
 * an eighth of a log unit, to keep it off most writes. */
void ogf_outgrow_lessons(ogf_band bank[OGF_BANDS], double before, double after) {
  double growth = (floor(8 * ogf_log(after)) - floor(8 * ogf_log(before))) / 8;
  if (growth == 0) return;
  double kept = ogf_exp(-growth);
  for (ogf_band *band = bank + 1; band < bank + OGF_BANDS; band++) {
    ogf_sums_fade(band->rate_sums, OGF_RATE_TAPS, kept);
    ogf_sums_fade(band->rank_sums, OGF_RANK_TAPS, kept);
  }
}

void ogf_begin_rate_lesson(ogf_band bank[OGF_BANDS], uint32_t band, double samples) {
  /* Band 0 takes many more samples, each telling less, so it remembers more. */
  double memory = band ? RATE_MEMORY : 5 * RATE_MEMORY;
  ogf_sums_fade(bank[band].rate_sums, OGF_RATE_TAPS, memory / (memory + samples));
  /* The errors fade faster: the early ones were made with poorer coefficients. */
  for (int bin = 0; bin < OGF_ERROR_BINS; bin++) bank[band].errors[bin] *= memory / (memory + 4 * samples);
  bank[band].rate_evidence += samples;
}

void ogf_begin_rank_lesson(ogf_band *band, double hits) {
  ogf_sums_fade(band->rank_sums, OGF_RANK_TAPS, RANK_MEMORY / (RANK_MEMORY + hits));
  band->rank_evidence += hits;
}

void ogf_record_error(ogf_band *band, double relative_error) {
  band->errors[(int)ogf_clamp(relative_error * BINS_PER_UNIT, 0, OGF_ERROR_BINS - 1)]++;
}

/* `offset` locates one filter's sums within a band. Bands share evidence only if they have the same taps: not
 * band 0, and not across `border`. */
static void solve(const ogf_band bank[OGF_BANDS], uint32_t band, uint32_t border, double borrowed,
                  size_t offset, size_t taps, const double *prior, const double *ridge,
                  double *coefficients) {
  _Static_assert((int)OGF_RANK_TAPS >= (int)OGF_RATE_TAPS,
                 "the scratch space is sized for the ranking filter");
  double pooled[OGF_SUMS_LENGTH(OGF_RANK_TAPS)] = {0}, scratch[OGF_SUMS_LENGTH(OGF_RANK_TAPS)];
  double solution[OGF_RANK_TAPS];
  for (uint32_t other = band ? band - 1 : 0; other <= band + 1 && other < OGF_BANDS; other++) {
    if (!(other == band || (other && band && (other < border) == (band < border)))) continue;
    const double *sums = (const double *)&bank[other] + offset / sizeof(double);
    ogf_add_scaled(pooled, other == band ? 1 : borrowed, sums, OGF_SUMS_LENGTH(taps));
  }

  /* With no history, only the item's own taps are ever other than 0. */
  if (band == 0) {
    memmove(pooled + OGF_TRIANGLE(OGF_RATE_USER_BIAS), pooled + OGF_TRIANGLE(taps),
            OGF_RATE_USER_BIAS * sizeof *pooled);
    taps = OGF_RATE_USER_BIAS;
  }
  ogf_sums_solve(pooled, taps, prior, ridge, 1e-3, solution, scratch);
  if (isfinite(ogf_dot(solution, solution, taps))) memcpy(coefficients, solution, taps * sizeof *solution);
}

void ogf_end_rate_lesson(ogf_band bank[OGF_BANDS], uint32_t band) {
  double ridge[OGF_RATE_TAPS];
  for (int tap = 0; tap < OGF_RATE_TAPS; tap++)
    ridge[tap] = band == 0 ? 100 : tap < OGF_RATE_AGREEING_USERS ? 10 : 3;
  /* All of a lesson's samples share this tap, so they are far less evidence than their number suggests. */
  ridge[OGF_RATE_USER_BIAS] = 300;
  solve(bank, band, OGF_BANDS, RATE_BORROWED, offsetof(ogf_band, rate_sums), OGF_RATE_TAPS, RATE_PRIOR, ridge,
        bank[band].rate);
  bank[band].width = interval_width(bank[band].errors);
}

void ogf_end_rank_lesson(ogf_band bank[OGF_BANDS], uint32_t band) {
  double ridge[OGF_RANK_TAPS];
  for (int tap = 0; tap < OGF_RANK_TAPS; tap++) ridge[tap] = tap == OGF_RANK_ITEM_BIAS ? 100 : 1;
  solve(bank, band, OGF_SECOND_HOP_BAND, RANK_BORROWED, offsetof(ogf_band, rank_sums), OGF_RANK_TAPS,
        RANK_PRIOR, ridge, bank[band].rank);
}
