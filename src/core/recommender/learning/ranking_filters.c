#include "ranking_filters.h"

enum { MOST_TAPS = OGF_RANKING_TAP_COUNT, MOST_SUMS = OGF_SUMS_LENGTH(MOST_TAPS) };

/* Covers the rounding of sums that were taken in 32 bits. */
static const double RELATIVE_RIDGE = 1e-4;

ogf_table ogf_table_of_filter(uint32_t index) {
  if (index == OGF_NEW_ITEM_FILTER) return (ogf_table){OGF_NEW_ITEM_TABLE, OGF_NEW_ITEM_TAP_COUNT};
  if (index == OGF_SHOWN_FILTER) return (ogf_table){OGF_SHOWN_TABLE, OGF_SHOWN_TAP_COUNT};
  return (ogf_table){OGF_RANKING_TABLE, OGF_RANKING_TAP_COUNT};
}

OGF_COMPACT uint32_t ogf_filter_for(ogf_family family, uint32_t count, bool is_long_gap) {
  uint32_t index = OGF_RANKING_FILTERS - 1;
  for (; index > 0; index--) {
    ogf_filter_kind kind = OGF_FILTER_KINDS[index];
    if (kind.family == family && count >= kind.least_history && is_long_gap >= kind.needs_long_gap) break;
  }
  return index;
}

static OGF_COMPACT void fill_starts(uint32_t index, double *starts) {
  ogf_table table = ogf_table_of_filter(index);
  for (uint32_t tap = 0; tap < table.count; tap++)
    starts[tap] = OGF_FILTER_KINDS[index].family == OGF_UNORDERED ? table.taps[tap].unordered_start
                                                                  : table.taps[tap].start;
}

OGF_COMPACT void ogf_init_ranking_filters(ogf_ranking_filter filters[OGF_RANKING_FILTERS]) {
  for (uint32_t index = 0; index < OGF_RANKING_FILTERS; index++)
    fill_starts(index, filters[index].coefficients);
}

OGF_COMPACT double ogf_family_evidence(const ogf_ranking_filter filters[OGF_RANKING_FILTERS],
                                       ogf_family family) {
  double evidence = 0;
  for (uint32_t index = 0; index < OGF_RANKING_FILTERS; index++)
    if (OGF_FILTER_KINDS[index].family == family) evidence += filters[index].evidence;
  return evidence;
}

void ogf_filter_outputs(const double *coefficients, const ogf_sheet *sheet, ogf_f32x4 *outputs) {
  uint32_t fours = (sheet->count + 3) / 4;
  memset(outputs, 0, fours * sizeof *outputs);
  for (uint32_t i = 0; i < sheet->tap_count; i++) {
    const ogf_f32x4 *row = sheet->rows[sheet->taps[i]],
                    coefficient = ogf_splat_f32x4((float)coefficients[sheet->taps[i]]);
    for (uint32_t k = 0; k < fours; k++) outputs[k] += coefficient * row[k];
  }
  for (uint32_t k = 0; k < fours; k++) outputs[k] = ogf_within4(outputs[k], OGF_LARGEST_OUTPUT);
}

float ogf_softmax(const ogf_f32x4 *outputs, uint32_t count, ogf_f32x4 *chances) {
  if (count == 0) return 0;
  uint32_t fours = (count + 3) / 4;
  ogf_f32x4 totals = {0}, highs = ogf_splat_f32x4(outputs[0][0]);
  for (uint32_t k = 0; k < count / 4; k++) highs = ogf_larger4(outputs[k], highs);
  for (uint32_t k = count / 4 * 4; k < count; k++) highs = ogf_at_least4(highs, ogf_lane(outputs, k));
  float highest = ogf_largest4(highs);
  for (uint32_t k = 0; k < fours; k++) chances[k] = ogf_halve4((highest - outputs[k]) * 1.44269504f);
  for (uint32_t k = count; k < 4 * fours; k++) ogf_set_lane(chances, k, 0);
  for (uint32_t k = 0; k < fours; k++) totals += chances[k];
  float total = ogf_sum4(totals);
  for (uint32_t k = 0; k < fours; k++) chances[k] /= total;
  return highest + (float)ogf_rough_log(total);
}

/* Four sums at once, so that none waits for its own last term. */
static OGF_HOT_LOOP ogf_f32x4 dot_with_four(const ogf_f32x4 *row, const ogf_sheet *sheet,
                                            const uint32_t taps[4]) {
  const ogf_f32x4 *a = sheet->rows[taps[0]], *b = sheet->rows[taps[1]], *c = sheet->rows[taps[2]],
                  *d = sheet->rows[taps[3]];
  ogf_f32x4 sums[4] = {{0}};
  for (const ogf_f32x4 *end = row + (sheet->count + 3) / 4; row != end; row++) {
    sums[0] += *row * *a++;
    sums[1] += *row * *b++;
    sums[2] += *row * *c++;
    sums[3] += *row * *d++;
  }
  return ogf_sum_each4(sums);
}

/* With chances p, labels y, and taps f centred under q, the step is the weighted least-squares problem
 *   G = Σ q f fᵀ,   b = G·h + Σ (y − p) f.
 * Newton's own q is p. Mixing in some y damps the step where the filter was sure and wrong. */
void ogf_teach_ranking(ogf_ranking_filter *filter, uint32_t taps, const ogf_sheet *sheet,
                       const ogf_f32x4 *outputs, const ogf_f32x4 *labels) {
  uint32_t fours = (sheet->count + 3) / 4;
  ogf_f32x4 curvature[OGF_FOURS], pulls[OGF_FOURS], weighted[OGF_FOURS];
  ogf_softmax(outputs, sheet->count, curvature);
  for (uint32_t k = 0; k < fours; k++) {
    pulls[k] = labels[k] - curvature[k];
    curvature[k] += (float)OGF_NEWTON_DAMPING * pulls[k];
  }
  float mean_output = ogf_dot4(curvature, outputs, fours);
  for (uint32_t k = 0; k < fours; k++) pulls[k] += curvature[k] * (outputs[k] - mean_output);

  double kept = OGF_RANKING_MEMORY / (OGF_RANKING_MEMORY + 1);
  ogf_sums_fade(filter->sums, taps, kept);
  filter->remembered = kept * filter->remembered + 1;
  uint32_t varying[MOST_TAPS], count = 0;
  for (uint32_t i = 0; i < sheet->tap_count; i++) {
    uint32_t tap = sheet->taps[i];
    ogf_f32x4 *row = sheet->rows[tap];
    float mean = ogf_dot4(curvature, row, fours);
    for (uint32_t k = 0; k < fours; k++) weighted[k] = curvature[k] * (row[k] -= mean);
    float variance = ogf_dot4(weighted, row, fours);
    if (!(variance > 1e-10f && variance < OGF_LARGEST_RANKING_TERM)) continue;
    varying[count++] = tap;
    for (uint32_t j = 0; j < count; j += 4) {
      uint32_t others[4];
      ogf_next_four(varying + j, count - j, others);
      ogf_f32x4 products = dot_with_four(weighted, sheet, others);
      for (uint32_t k = 0; k < 4 && j + k < count; k++)
        filter->sums[OGF_TRIANGLE(tap) + others[k]] += products[k];
    }
    filter->sums[OGF_TRIANGLE(taps) + tap] += ogf_dot4(pulls, row, fours);
  }
}

/* Repeats add taps to the ordered filters, so those lend to them. The second hop changes what the other taps
 * mean, so nothing is lent across its start. */
static bool lends_to(ogf_filter_kind from, ogf_filter_kind to) {
  bool is_across =
      (to.least_history < OGF_SHORTEST_ECHO_HISTORY) != (from.least_history < OGF_SHORTEST_ECHO_HISTORY);
  return to.family == from.family ? to.family != OGF_UNORDERED || !is_across
                                  : to.family == OGF_ORDERED_WITH_REPEATS && from.family == OGF_ORDERED;
}

OGF_COMPACT void ogf_solve_ranking_filter(ogf_ranking_filter filters[OGF_RANKING_FILTERS], uint32_t index) {
  /* Every list would swing with the first few clicks, which may be one visitor's. */
  if (index == OGF_SHOWN_FILTER && filters[index].evidence < OGF_LEAST_EVIDENCE) return;
  ogf_table table = ogf_table_of_filter(index);
  double pooled[MOST_SUMS], scratch[MOST_SUMS], starts[MOST_TAPS], ridge[MOST_TAPS], solution[MOST_TAPS];
  memcpy(pooled, filters[index].sums, sizeof pooled);
  for (uint32_t other = 0; other < OGF_RANKING_FILTERS; other++) {
    double held = filters[other].remembered;
    if (other != index && held > 0 && lends_to(OGF_FILTER_KINDS[other], OGF_FILTER_KINDS[index]))
      ogf_add_scaled(pooled, OGF_RANKING_LOAN / (OGF_RANKING_LOAN + held), filters[other].sums, MOST_SUMS);
  }
  fill_starts(index, starts);
  for (uint32_t tap = 0; tap < table.count; tap++) ridge[tap] = table.taps[tap].strength;
  ogf_sums_solve(pooled, table.count, starts, ridge, RELATIVE_RIDGE, solution, scratch);
  if (ogf_dot(solution, solution, table.count) < OGF_LARGEST_RANKING_TERM)
    memcpy(filters[index].coefficients, solution, table.count * sizeof *solution);
}
