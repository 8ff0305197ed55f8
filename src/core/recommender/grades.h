/* Admitting the best candidates that a budget pays for, in two passes and with no sorting. Scores fall into
 * grades about 4% apart. The first pass adds up each grade's costs, which shows the lowest grade to admit. */
#ifndef OGF_GRADES_H
#define OGF_GRADES_H

#include <stdbool.h>

#include "../base/simd.h"

/* A grade is a float's exponent and its next four bits: sixteen to a doubling, from 2⁻⁴⁸ to 2¹⁶. Grade 0,
 * which is never admitted, is for anything less. */
enum { OGF_GRADES = 1024, OGF_GRADE_SHIFT = 23 - 4, OGF_GRADE_OFFSET = 16 * (127 - 48) };

static inline uint32_t ogf_grade(float score) {
  int32_t bits;
  memcpy(&bits, &score, sizeof bits);
  int32_t grade = (bits >> OGF_GRADE_SHIFT) - OGF_GRADE_OFFSET;
  return grade < 0 ? 0 : grade < OGF_GRADES ? (uint32_t)grade : OGF_GRADES - 1;
}

static inline ogf_i32x4 ogf_larger_i32x4(ogf_i32x4 a, ogf_i32x4 b) {
  return (a & (a > b)) | (b & ~(a > b));
}

static inline ogf_i32x4 ogf_clamp_i32x4(ogf_i32x4 values, int32_t high) {
  ogf_i32x4 is_within = values < high;
  return (values & is_within & (values > 0)) | (high & ~is_within);
}

static inline ogf_i32x4 ogf_four_grades(ogf_f32x4 scores) {
  return ogf_clamp_i32x4(((ogf_i32x4)scores >> OGF_GRADE_SHIFT) - OGF_GRADE_OFFSET, OGF_GRADES - 1);
}

/* Every candidate above `grade` fits, and they leave `spare` for those in it. */
typedef struct {
  uint32_t grade, spare;
} ogf_cut;

/* No grade above `best` has a cost. */
static inline ogf_cut ogf_find_cut(const uint32_t costs[OGF_GRADES], uint32_t best, uint32_t budget) {
  for (; best > 1 && costs[best] <= budget; best--) budget -= costs[best];
  return (ogf_cut){best ? best : 1, budget};
}

/* No lower score is admitted. */
static inline float ogf_bar_of(ogf_cut cut) {
  uint32_t bits = (cut.grade + OGF_GRADE_OFFSET) << OGF_GRADE_SHIFT;
  float score;
  memcpy(&score, &bits, sizeof score);
  return score;
}

/* Within the cut's own grade, first come is first served. */
static inline bool ogf_admit(ogf_cut *cut, uint32_t grade, uint32_t cost) {
  if (grade != cut->grade) return grade > cut->grade;
  if (cost > cut->spare) return false;
  cut->spare -= cost;
  return true;
}

#endif
