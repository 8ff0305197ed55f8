#include "statistics.h"

#include <math.h>

#include "../../base/elementary.h"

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

static void note_loss(ogf_store *store, float rating) {
  if (store->feedback != OGF_FEEDBACK_EXPLICIT) return;
  store->has_lost_low |= rating == store->totals.low;
  store->has_lost_high |= rating == store->totals.high;
}

static void shift_sums(ogf_store *store, ogf_user *user, ogf_item *item, double count, double sum,
                       double squares) {
  ogf_totals *totals = &store->totals;
  regroup(&totals->users, user->items.count, user->sum, count, sum);
  regroup(&totals->items, item->users, item->sum, count, sum);
  totals->count += count;
  totals->sum += sum;
  totals->squares += squares;
  user->sum += sum;
  item->sum += sum;
  item->squares += squares;
  item->rater_bias += count * user->bias;
}

void ogf_tally(ogf_store *store, uint32_t user, uint32_t item, float rating, double sign) {
  if (sign < 0) note_loss(store, rating);
  widen_scale(&store->totals, rating);
  double value = rating - store->totals.origin;
  shift_sums(store, &store->users[user], &store->items[item], sign, sign * value, sign * value * value);
}

void ogf_tally_change(ogf_store *store, uint32_t user, uint32_t item, float old_rating, float rating) {
  note_loss(store, old_rating);
  widen_scale(&store->totals, rating);
  double now = rating - store->totals.origin, before = old_rating - store->totals.origin;
  shift_sums(store, &store->users[user], &store->items[item], 0, now - before, now * now - before * before);
}

/* Variance within the groups over variance between them, by the method of moments. */
static double shrinkage(const ogf_totals *totals, const ogf_grouping *grouping, double variance) {
  double prior = OGF_SHRINKAGE_PRIOR_RATINGS, prior_between = variance / (1 + OGF_USUAL_SHRINKAGE);
  double repeats = totals->count - grouping->groups;
  double within =
      (totals->squares - grouping->mean_squares + prior * (variance - prior_between)) / (repeats + prior);
  double spread = grouping->mean_squares - totals->sum * totals->sum / totals->count;
  double weight = totals->count - grouping->count_squares / totals->count;
  double between = (spread - (grouping->groups - 1) * within + prior * prior_between) / (weight + prior);
  return between > 0 ? ogf_clamp(within / between, OGF_LEAST_SHRINKAGE, OGF_MOST_SHRINKAGE)
                     : OGF_MOST_SHRINKAGE;
}

/* Liking is a line through 0 at the bottom of the scale, and 1 at the mean or the middle, whichever is
 * higher. It flattens out when nearly all ratings huddle at the bottom: those are counts, or one rating is
 * wild. */
static void calibrate_liking(ogf_store *store) {
  ogf_calibration *calibration = &store->calibration;
  bool is_declared = store->options.low < store->options.high;
  double low = is_declared ? store->options.low : store->totals.low, range = store->totals.high - low;
  double height = calibration->mean - low,
         spread = height > calibration->deviation ? height : calibration->deviation;
  double tilt = ogf_clamp(spread / (OGF_BOUNDED_SCALE_SPREAD * range), 0, 1);
  float slope = calibration->liking_slope = (float)(tilt * tilt / (height > range / 2 ? height : range / 2));
  calibration->liking_base = (float)(1 - tilt * tilt) - slope * (float)low;
}

void ogf_calibrate(ogf_store *store) {
  const ogf_totals *totals = &store->totals;
  ogf_calibration *calibration = &store->calibration;
  *calibration = (ogf_calibration){.user_shrinkage = OGF_USUAL_SHRINKAGE,
                                   .item_shrinkage = OGF_USUAL_SHRINKAGE,
                                   .per_most_raters = 1,
                                   .liking_base = 1};
  if (totals->count == 0) return;
  calibration->per_most_raters = 1 / (store->items[store->by_popularity[0]].users + 1.0);
  calibration->longest_usual_list =
      (float)(OGF_MOST_USUAL_LISTS *
              ogf_clamp(totals->count / totals->users.groups, OGF_LENGTH_OFFSET, INFINITY));
  double offset = totals->sum / totals->count;
  double variance = totals->squares / totals->count - offset * offset;
  calibration->mean = ogf_clamp(totals->origin + offset, totals->low, totals->high);
  /* Below this, what is left is rounding error, or too small for the 32-bit arithmetic of a walk. */
  double range = totals->high - totals->low;
  if (!(range > 0 && variance > 1e-14 * range * range && variance > 1e-60)) return;
  calibration->deviation = sqrt(variance);
  calibration->unit = 1 / calibration->deviation;
  calibration->user_shrinkage = shrinkage(totals, &totals->users, variance);
  calibration->item_shrinkage = shrinkage(totals, &totals->items, variance);
  calibrate_liking(store);
}

/* It seeks only the end that lost a rating, so it ends as soon as that rating is common. */
static bool reaches_both_ends(const ogf_store *store) {
  bool has_low = !store->has_lost_low, has_high = !store->has_lost_high;
  for (uint32_t slot = store->most_active; slot != OGF_NO_SLOT && !(has_low && has_high);
       slot = store->users[slot].older) {
    ogf_links items = store->users[slot].items;
    for (uint32_t k = 0; k < items.count; k++) {
      has_low |= ogf_values(items)[k] == store->totals.low;
      has_high |= ogf_values(items)[k] == store->totals.high;
    }
  }
  return has_low && has_high;
}

void ogf_recalibrate(ogf_store *store) {
  bool has_shrunk = !reaches_both_ends(store);
  store->has_lost_low = store->has_lost_high = false;
  if (store->totals.count == 0) store->feedback = OGF_FEEDBACK_NONE;
  if (store->totals.count == 0 || has_shrunk)
    ogf_recount(store);
  else
    ogf_calibrate(store);
}

ogf_item_summary ogf_summarise_item(const ogf_store *store, uint32_t slot, uint32_t user,
                                    const ogf_link *own) {
  if (slot == OGF_NO_SLOT) return (ogf_item_summary){.variance = 1};
  const ogf_calibration *calibration = &store->calibration;
  const ogf_item *item = &store->items[slot];
  double raters = item->users, sum = item->sum, squares = item->squares, rater_bias = item->rater_bias;
  if (own) {
    double value = ogf_rating_of(store, *own) - store->totals.origin;
    raters--;
    sum -= value;
    squares -= value * value;
    rater_bias -= store->users[user].bias;
  }
  double scatter = raters > 1 ? (squares - sum * sum / raters) * calibration->unit * calibration->unit : 0;
  double prior = OGF_ITEM_VARIANCE_PRIOR_RATINGS;
  return (ogf_item_summary){
      .raters = raters,
      .mean = ogf_shrunk_mean(store, sum, raters),
      .bias = ogf_shrunk_mean(store, sum - rater_bias, raters),
      .variance = ((scatter > 0 ? scatter : 0) + prior) / ((raters > 1 ? raters - 1 : 0) + prior),
  };
}

void ogf_refit_user(ogf_store *store, uint32_t slot) {
  const ogf_calibration *calibration = &store->calibration;
  ogf_user *user = &store->users[slot];
  ogf_links items = user->items;
  if (items.count == 0 || store->feedback == OGF_FEEDBACK_IMPLICIT) return;
  double sum = 0, squares = 0;
  for (uint32_t k = 0; k < items.count; k++) {
    const ogf_item *item = &store->items[items.at[k].node];
    double gap = (ogf_values(items)[k] - calibration->mean) * calibration->unit - ogf_item_bias(store, item);
    sum += gap;
    squares += gap * gap;
  }
  double bias = sum / (items.count + calibration->user_shrinkage);
  double scatter = squares - 2 * bias * sum + items.count * bias * bias;
  float stored = (float)ogf_clamp(bias * calibration->deviation, -4 * OGF_MAX_RATING, 4 * OGF_MAX_RATING);
  double change = (double)stored - user->bias;
  for (uint32_t k = 0; k < items.count; k++) store->items[items.at[k].node].rater_bias += change;
  user->bias = stored;
  double usual = OGF_USUAL_RATER_VARIANCE, prior = OGF_PRECISION_PRIOR_RATINGS;
  user->precision = (float)ogf_clamp(usual * (items.count + prior) / (scatter + usual * prior),
                                     OGF_LEAST_PRECISION, OGF_MOST_PRECISION);
}

void ogf_recount(ogf_store *store) {
  ogf_totals *totals = &store->totals;
  *totals = (ogf_totals){0};
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++)
    store->items[slot].sum = store->items[slot].squares = store->items[slot].rater_bias = 0;
  for (uint32_t slot = 0; slot < store->user_ids.count; slot++) {
    ogf_user *user = &store->users[slot];
    user->sum = user->bias = user->precision = 0;
    for (uint32_t k = 0; k < user->items.count; k++) {
      ogf_item *item = &store->items[user->items.at[k].node];
      float rating = ogf_rating_of(store, ogf_link_at(user->items, k));
      widen_scale(totals, rating);
      double value = rating - totals->origin;
      user->sum += value;
      item->sum += value;
      item->squares += value * value;
      totals->count++;
    }
    regroup(&totals->users, 0, 0, user->items.count, user->sum);
  }
  for (uint32_t slot = 0; slot < store->item_ids.count; slot++) {
    const ogf_item *item = &store->items[slot];
    totals->sum += item->sum;
    totals->squares += item->squares;
    regroup(&totals->items, 0, 0, item->users, item->sum);
  }
  ogf_calibrate(store);
  for (int sweep = 0; sweep < OGF_BIAS_SWEEPS; sweep++)
    for (uint32_t slot = 0; slot < store->user_ids.count; slot++) ogf_refit_user(store, slot);
}
