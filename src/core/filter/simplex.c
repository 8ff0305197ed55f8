#include "learner.h"

/* Michelot's method: lower the entries equally, drop those that fall to 0, and repeat. Measuring from the
 * largest entry keeps the sum exact however far away the point is. */
void ogf_project_to_simplex(double *point, size_t count) {
  double largest = point[0];
  for (size_t i = 1; i < count; i++) largest = point[i] > largest ? point[i] : largest;
  for (size_t i = 0; i < count; i++) point[i] -= largest;
  double level = -1;
  for (size_t round = 0; round < count; round++) {
    double sum = 0, kept = 0;
    for (size_t i = 0; i < count; i++) {
      sum += point[i] > level ? point[i] : 0;
      kept += point[i] > level;
    }
    double next = (sum - 1) / kept;
    if (!(next > level)) break;
    level = next;
  }
  for (size_t i = 0; i < count; i++) point[i] = point[i] > level ? point[i] - level : 0;
}
