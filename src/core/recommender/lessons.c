/* A lesson shows the filters part of a user and has them predict the rest. Its targets are always ratings
 * that the graph does not hold yet, so no target can reach its own taps. */
#include <math.h>

#include "../base/elementary.h"
#include "../base/random.h"
#include "ranking.h"
#include "rating.h"

enum { RATE_TARGETS = 48 };

/* Among fewer, a user's own kind is missing from the graph just because they are, which teaches the opposite
 * of the truth. */
static const double LEAST_USERS = 16;

/* Past this much evidence a filter takes ever fewer lessons, down to a trickle that follows drift. */
static const double RATE_SATURATION = 4000, RANK_SATURATION = 2000, LEAST_CHANCE = 1.0 / 32;

/* A lesson costs nearly as much for one target as for fifty. So a write that adds less than 1 / PACE of a
 * user's ratings gives one only that share of the time. */
static const double RATE_PACE = 32, RANK_PACE = 4;

typedef struct {
  ogf_profile profile;
  ogf_history history;
  const ogf_link *targets;
  uint32_t target_count;
} lesson;

static bool is_due(ogf_recommender *model, double evidence, double saturation, double pace) {
  double ratio = saturation / (evidence + 1), draw = ogf_random_unit(&model->random) / ogf_clamp(pace, 0, 1);
  return draw < LEAST_CHANCE || draw < ratio * ratio * ratio;
}

/* Clamped, so that one wild rating cannot swamp the sums. */
static double target_score(const ogf_calibration *calibration, double rating) {
  return ogf_clamp((rating - calibration->mean) * calibration->unit, -8, 8);
}

/* Cuts the links into equal stretches and draws from one: a sample that needs no shuffle. */
static ogf_link one_of_stretch(uint64_t *random, const ogf_link *links, uint64_t count, uint32_t stretch,
                               uint32_t stretches) {
  uint32_t from = (uint32_t)(stretch * count / stretches), to = (uint32_t)((stretch + 1) * count / stretches);
  return links[from + ogf_random_below(random, to - from)];
}

static void teach_rating(ogf_recommender *model, const lesson *lesson) {
  const ogf_ratings_graph *graph = &model->graph;
  ogf_band *band = &model->bank[lesson->profile.band];
  uint32_t count = ogf_at_most(lesson->target_count, lesson->profile.band ? RATE_TARGETS : 8 * RATE_TARGETS);
  double low = target_score(&graph->calibration, graph->totals.low);
  double high = target_score(&graph->calibration, graph->totals.high);
  ogf_attached attachment = ogf_attach(model, &lesson->profile, count);
  ogf_begin_rate_lesson(model->bank, lesson->profile.band, count);
  for (uint32_t k = 0; k < count; k++) {
    ogf_link target = one_of_stretch(&model->random, lesson->targets, lesson->target_count, k, count);
    double taps[OGF_RATE_TAPS], truth = target_score(&graph->calibration, target.rating);
    double expected_error = ogf_rating_taps(model, &attachment, target.node, taps);
    if (!(ogf_dot(taps, taps, OGF_RATE_TAPS) < 1e4)) continue;
    double error = ogf_clamp(ogf_dot(taps, band->rate, OGF_RATE_TAPS), low, high) - truth;
    ogf_record_error(band, fabs(error) / expected_error);
    ogf_sums_add(band->rate_sums, OGF_RATE_TAPS, taps, truth, 1);
  }
  ogf_detach(model, &attachment);
  ogf_end_rate_lesson(model->bank, lesson->profile.band);
}

/* Turns odds into probabilities that add up to `hits`, by Newton's method on a common factor. The sum is
 * concave in the factor and the start is below the root, so the steps cannot overshoot. */
static void match_hits(double *odds, uint32_t count, double hits) {
  double factor = 0;
  for (int step = 0; step < 5; step++) {
    double sum = 0, slope = 0;
    for (uint32_t k = 0; k < count; k++) {
      double against = 1 / (1 + factor * odds[k]);
      sum += 1 - against;
      slope += odds[k] * against * against;
    }
    factor += (hits - sum) / slope;
  }
  for (uint32_t k = 0; k < count; k++) odds[k] = 1 - 1 / (1 + factor * odds[k]);
}

/* One Newton step of logistic regression with a free intercept for this user, as weighted least squares. */
static void fit_shortlist(ogf_band *band, double (*taps)[OGF_RANK_TAPS], const double *labels, uint32_t count,
                          double hits) {
  double chances[OGF_SHORTLIST_LIMIT], weights[OGF_SHORTLIST_LIMIT], centre[OGF_RANK_TAPS] = {0}, total = 0;
  double first = ogf_dot(taps[0], band->rank, OGF_RANK_TAPS);
  for (uint32_t k = 0; k < count; k++)
    chances[k] = ogf_rough_exp(ogf_clamp(ogf_dot(taps[k], band->rank, OGF_RANK_TAPS) - first, -30, 30));
  match_hits(chances, count, hits);
  for (uint32_t k = 0; k < count; k++) {
    /* The floor damps the step where the filter was sure and wrong. */
    weights[k] = chances[k] * (1 - chances[k]) + 0.05 * hits / count;
    total += weights[k];
    ogf_add_scaled(centre, weights[k], taps[k], OGF_RANK_TAPS);
  }
  for (uint32_t k = 0; k < count; k++) {
    ogf_add_scaled(taps[k], -1 / total, centre, OGF_RANK_TAPS);
    double target = ogf_dot(taps[k], band->rank, OGF_RANK_TAPS) + (labels[k] - chances[k]) / weights[k];
    if (fabs(target) < 1e6 && ogf_dot(taps[k], taps[k], OGF_RANK_TAPS) < 1e6)
      ogf_sums_add(band->rank_sums, OGF_RANK_TAPS, taps[k], target, weights[k]);
  }
}

static void mark_known(ogf_recommender *model, const lesson *lesson, uint8_t mark) {
  const ogf_links *stored = &model->graph.users[lesson->history.user].items;
  ogf_mark(&model->workspace, stored->at, stored->count, mark);
  ogf_mark(&model->workspace, lesson->history.ratings, lesson->history.count, mark);
}

static void teach_ranking(ogf_recommender *model, const lesson *lesson) {
  ogf_workspace *work = &model->workspace;
  ogf_band *band = &model->bank[lesson->profile.band];
  ogf_ranking ranking;
  if (lesson->profile.count == 0) return;
  mark_known(model, lesson, OGF_MARK_RATED);
  ogf_shortlist(model, &lesson->profile, &ranking);
  mark_known(model, lesson, 0);

  /* A hit counts for less when it was disliked. */
  for (uint32_t k = 0; k < lesson->target_count; k++) {
    double score = target_score(&model->graph.calibration, lesson->targets[k].rating);
    work->scores[lesson->targets[k].node] = (float)ogf_clamp(ogf_liking(&model->graph, score), 0, 1);
  }
  double taps[OGF_SHORTLIST_LIMIT][OGF_RANK_TAPS], labels[OGF_SHORTLIST_LIMIT], hits = 0;
  for (uint32_t k = 0; k < ranking.count; k++) hits += labels[k] = work->scores[ranking.shortlist[k]];
  for (uint32_t k = 0; k < lesson->target_count; k++) work->scores[lesson->targets[k].node] = 0;

  /* Even a lesson with no hit counts a little, or a log with few hits would never stop paying for lessons. */
  ogf_begin_rank_lesson(band, hits + 0.25);
  if (ranking.count && hits > 0 && hits < ranking.count) {
    for (uint32_t k = 0; k < ranking.count; k++)
      ogf_ranking_taps(model, &ranking, ranking.shortlist[k], taps[k]);
    fit_shortlist(band, taps, labels, ranking.count, hits);
    ogf_end_rank_lesson(model->bank, lesson->profile.band);
  }
  ogf_clear_ranking(work, &ranking);
}

/* Leaves a random sample of the links in the first `wanted` places. */
static void sample(uint64_t *random, ogf_link *links, uint32_t count, uint32_t wanted) {
  for (uint32_t k = 0; k < wanted && k + 1 < count; k++) {
    uint32_t chosen = k + ogf_random_below(random, count - k);
    ogf_link displaced = links[k];
    links[k] = links[chosen];
    links[chosen] = displaced;
  }
}

/* The profile takes stored ratings first, then fresh ones: the earliest
 * if their order is known, because what people rate first is no random sample. The rest are the targets. */
static void draw_lesson(ogf_recommender *model, uint32_t user, ogf_link *fresh, uint32_t count, uint32_t size,
                        lesson *lesson) {
  const ogf_links *stored = &model->graph.users[user].items;
  ogf_link *shown = model->workspace.profile;
  uint32_t old = ogf_at_most(size, stored->count);
  for (uint32_t k = 0; k < old; k++)
    shown[k] = one_of_stretch(&model->random, stored->at, stored->count, k, old);
  if (!model->options.chronological) sample(&model->random, fresh, count, size - old);
  memcpy(shown + old, fresh, (size - old) * sizeof *shown);
  lesson->targets = fresh + (size - old);
  lesson->target_count = count - (size - old);
  ogf_history history = {.user = user, .ratings = shown, .count = size};
  ogf_build_profile(model, &history, &lesson->profile);
  lesson->history = history;
}

void ogf_learn(ogf_recommender *model, uint32_t user, ogf_link *fresh, uint32_t count) {
  if (count == 0 || model->graph.totals.users.groups < LEAST_USERS) return;
  ogf_outgrow_lessons(model->bank, model->graph.totals.count, model->graph.totals.count + count);
  /* At least a third of the fresh ratings stay as targets. */
  uint32_t largest = model->graph.users[user].items.count + count - (count + 2) / 3;
  double share = count / ((double)model->graph.users[user].items.count + count);
  for (uint32_t band = 0; band <= ogf_band_of(largest); band++) {
    /* With no history a lesson costs little, and the user's unknown bias makes it noisy: so take every one.
     */
    bool rating =
        model->graph.calibration.unit > 0 &&
        (band == 0 || is_due(model, model->bank[band].rate_evidence, RATE_SATURATION, RATE_PACE * share));
    /* With no history, no learned order beats popularity. */
    bool ranking = band && is_due(model, model->bank[band].rank_evidence, RANK_SATURATION, RANK_PACE * share);
    if (!rating && !ranking) continue;
    uint32_t start = ogf_band_start(band), end = ogf_at_most(ogf_band_start(band + 1), largest + 1);
    lesson lesson;
    draw_lesson(model, user, fresh, count, start + ogf_random_below(&model->random, end - start), &lesson);
    if (rating) teach_rating(model, &lesson);
    if (ranking) teach_ranking(model, &lesson);
  }
}
