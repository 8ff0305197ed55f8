#include <math.h>

#include "../base/elementary.h"
#include "graph.h"

/* Moves one group, from `count` ratings that add up to `sum`, by the two changes. */
static void regroup(ogf_grouping *grouping, double count, double sum, double count_change,
                    double sum_change) {
  double new_count = count + count_change, new_sum = sum + sum_change;
  grouping->groups += (new_count > 0) - (count > 0);
  grouping->count_squares += new_count * new_count - count * count;
  grouping->mean_squares +=
      (new_count > 0 ? new_sum * new_sum / new_count : 0) - (count > 0 ? sum * sum / count : 0);
}

static void widen_scale(ogf_totals *totals, double rating) {
  if (totals->count == 0) *totals = (ogf_totals){.origin = rating, .low = rating, .high = rating};
  if (rating < totals->low) totals->low = rating;
  if (rating > totals->high) totals->high = rating;
}

static void shift_sums(ogf_ratings_graph *graph, ogf_user *user, ogf_item *item, double count, double sum,
                       double squares) {
  ogf_totals *totals = &graph->totals;
  regroup(&totals->users, user->items.count, user->sum, count, sum);
  regroup(&totals->items, item->raters.count, item->sum, count, sum);
  totals->count += count;
  totals->sum += sum;
  totals->squares += squares;
  user->sum += sum;
  item->sum += sum;
  item->squares += squares;
  item->rater_bias += count * user->bias;
}

void ogf_tally(ogf_ratings_graph *graph, uint32_t user, ogf_link rating, double sign) {
  widen_scale(&graph->totals, rating.rating);
  double value = rating.rating - graph->totals.origin;
  shift_sums(graph, &graph->users[user], &graph->items[rating.node], sign, sign * value,
             sign * value * value);
}

void ogf_tally_change(ogf_ratings_graph *graph, uint32_t user, ogf_link rating, float old_rating) {
  widen_scale(&graph->totals, rating.rating);
  double now = rating.rating - graph->totals.origin, before = old_rating - graph->totals.origin;
  shift_sums(graph, &graph->users[user], &graph->items[rating.node], 0, now - before,
             now * now - before * before);
}

/* Variance within the groups over variance between them, by the method of moments. With little data it leans
 * on a ratio of 5. */
static double shrinkage(const ogf_totals *totals, const ogf_grouping *grouping, double variance) {
  const double lean = 30;
  double repeats = totals->count - grouping->groups;
  double within = (totals->squares - grouping->mean_squares + lean * variance * 5 / 6) / (repeats + lean);
  double spread = grouping->mean_squares - totals->sum * totals->sum / totals->count;
  double weight = totals->count - grouping->count_squares / totals->count;
  double between = (spread - (grouping->groups - 1) * within + lean * variance / 6) / (weight + lean);
  return between > 0 ? ogf_clamp(within / between, 0.25, 100) : 100;
}

void ogf_calibrate(ogf_ratings_graph *graph) {
  const ogf_totals *totals = &graph->totals;
  ogf_calibration *calibration = &graph->calibration;
  *calibration = (ogf_calibration){.user_shrinkage = 5, .item_shrinkage = 5, .per_most_raters = 1};
  if (totals->count == 0) return;
  calibration->per_most_raters = 1 / (graph->items[graph->by_popularity[0]].raters.count + 1.0);
  double offset = totals->sum / totals->count;
  double variance = totals->squares / totals->count - offset * offset;
  calibration->mean = ogf_clamp(totals->origin + offset, totals->low, totals->high);
  /* Below this, what is left is rounding error, or too small for the 32-bit arithmetic of a hop. */
  double range = totals->high - totals->low;
  if (!(range > 0 && variance > 1e-14 * range * range && variance > 1e-60)) return;
  calibration->deviation = sqrt(variance);
  calibration->unit = 1 / calibration->deviation;
  calibration->user_shrinkage = shrinkage(totals, &totals->users, variance);
  calibration->item_shrinkage = shrinkage(totals, &totals->items, variance);
}

ogf_item_summary ogf_summarise_item(const ogf_ratings_graph *graph, uint32_t item, uint32_t user) {
  if (item == OGF_NO_SLOT) return (ogf_item_summary){.variance = 1};
  return ogf_summarise_without(graph, item, user,
                               user == OGF_NO_SLOT ? NULL : ogf_links_find(&graph->users[user].items, item));
}

ogf_item_summary ogf_summarise_without(const ogf_ratings_graph *graph, uint32_t item, uint32_t user,
                                       const ogf_link *own) {
  const double lean = 8, unit = graph->calibration.unit;
  ogf_item others = graph->items[item];
  double raters = others.raters.count;

  if (own) {
    double value = own->rating - graph->totals.origin;
    raters--;
    others.sum -= value;
    others.squares -= value * value;
    others.rater_bias -= graph->users[user].bias;
  }
  double scatter = raters > 1 ? (others.squares - others.sum * others.sum / raters) * unit * unit : 0;
  return (ogf_item_summary){
      .raters = raters,
      .mean =
          ogf_sum_about_mean(graph, &others, raters) * unit / (raters + graph->calibration.item_shrinkage),
      .bias = ogf_item_bias(graph, &others, raters),
      .variance = ((scatter > 0 ? scatter : 0) + lean) / ((raters > 1 ? raters - 1 : 0) + lean),
  };
}

void ogf_refit_user(ogf_ratings_graph *graph, uint32_t slot) {
  const ogf_calibration *calibration = &graph->calibration;
  ogf_user *user = &graph->users[slot];
  ogf_links items = user->items;
  if (items.count == 0) return;
  double sum = 0, squares = 0;
  for (uint32_t k = 0; k < items.count; k++) {
    const ogf_item *item = &graph->items[items.at[k].node];
    double gap = (items.at[k].rating - calibration->mean) * calibration->unit -
                 ogf_item_bias(graph, item, item->raters.count);
    sum += gap;
    squares += gap * gap;
  }
  double bias = sum / (items.count + calibration->user_shrinkage);
  double scatter = squares - 2 * bias * sum + items.count * bias * bias;
  float stored = (float)ogf_clamp(bias * calibration->deviation, -4 * OGF_MAX_RATING, 4 * OGF_MAX_RATING);
  double change = (double)stored - user->bias;
  for (uint32_t k = 0; k < items.count; k++) graph->items[items.at[k].node].rater_bias += change;
  user->bias = stored;
  user->precision = (float)ogf_clamp(0.65 * (items.count + 5) / (scatter + 0.65 * 5), 0.1, 4);
}

void ogf_recount(ogf_ratings_graph *graph) {
  ogf_totals *totals = &graph->totals;
  *totals = (ogf_totals){0};
  for (uint32_t slot = 0; slot < graph->item_ids.count; slot++) {
    ogf_item *item = &graph->items[slot];
    item->sum = item->squares = item->rater_bias = 0;
    for (uint32_t k = 0; k < item->raters.count; k++) {
      widen_scale(totals, item->raters.at[k].rating);
      double value = item->raters.at[k].rating - totals->origin;
      item->sum += value;
      item->squares += value * value;
      totals->count++;
    }
    totals->sum += item->sum;
    totals->squares += item->squares;
    regroup(&totals->items, 0, 0, item->raters.count, item->sum);
  }
  for (uint32_t slot = 0; slot < graph->user_ids.count; slot++) {
    ogf_user *user = &graph->users[slot];
    *user = (ogf_user){.items = user->items};
    for (uint32_t k = 0; k < user->items.count; k++) user->sum += user->items.at[k].rating - totals->origin;
    regroup(&totals->users, 0, 0, user->items.count, user->sum);
  }
  ogf_calibrate(graph);
  for (int sweep = 0; sweep < 3; sweep++)
    for (uint32_t slot = 0; slot < graph->user_ids.count; slot++) ogf_refit_user(graph, slot);
}
