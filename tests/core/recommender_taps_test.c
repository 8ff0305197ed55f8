/* The sparse, incremental recommender against a dense matrix of the same ratings. */
#include "base/random.h"
#include "recommender/ranking.h"
#include "recommender/rating.h"
#include "support/check.h"

enum { USERS = 70, ITEMS = 45, SHOWN = 9 };

/* By name; 0 is no rating. */
static double matrix[USERS][ITEMS];
static char names[USERS][4];

static ogf_id name(uint32_t number) {
  return (ogf_id){names[number], (uint32_t)snprintf(names[number], sizeof *names, "%u", number)};
}

static void rate(ogf_recommender *model, uint32_t user, uint32_t item, double rating) {
  ogf_id id = name(item);
  CHECK_OK(ogf_recommender_observe(model, &(ogf_who){name(user), &id, &rating, 1}));
}

static ogf_recommender *random_history(uint64_t random, int writes) {
  ogf_recommender *model;
  CHECK_OK(ogf_recommender_create(NULL, &model));
  memset(matrix, 0, sizeof matrix);
  for (int write = 0; write < writes; write++) {
    uint32_t user = ogf_random_below(&random, USERS), item = ogf_random_below(&random, ITEMS);
    if (ogf_random_below(&random, 60) == 0) {
      ogf_id id = name(user);
      CHECK_OK(ogf_recommender_forget(model, &id, NULL));
      memset(matrix[user], 0, sizeof *matrix);
    } else {
      matrix[user][item] = 1 + (user * item % 3) + ogf_random_below(&random, 3);
      rate(model, user, item, matrix[user][item]);
    }
  }
  return model;
}

/* The user of this name, or a user with no ratings. */
static ogf_user user_named(const ogf_recommender *model, uint32_t number) {
  uint32_t slot = ogf_ids_find(&model->graph.user_ids, name(number));
  return slot == OGF_NO_SLOT ? (ogf_user){0} : model->graph.users[slot];
}

static double raters_of(uint32_t item) {
  double count = 0;
  for (uint32_t user = 0; user < USERS; user++) count += matrix[user][item] > 0;
  return count;
}

/* The standard score less the rater's bias. */
static double opinion(const ogf_recommender *model, uint32_t user, uint32_t item) {
  const ogf_calibration *calibration = &model->graph.calibration;
  return (matrix[user][item] - calibration->mean - user_named(model, user).bias) * calibration->unit;
}

static double bias_of(const ogf_recommender *model, uint32_t item) {
  double sum = 0;
  for (uint32_t user = 0; user < USERS; user++)
    sum += matrix[user][item] > 0 ? opinion(model, user, item) : 0;
  return sum / (raters_of(item) + model->graph.calibration.item_shrinkage);
}

static void running_sums_match_a_recount(ogf_recommender *model) {
  ogf_ratings_graph *graph = &model->graph;
  for (uint32_t item = 0; item < ITEMS; item++) {
    ogf_item_summary summary = ogf_summarise_item(graph, ogf_find_item(model, name(item)), OGF_NO_SLOT);
    CHECK(summary.raters == raters_of(item));
    CHECK_NEAR(summary.bias, bias_of(model, item), 1e-9);
  }
  for (uint32_t user = 0; user < graph->user_ids.count; user++)
    CHECK(graph->activity[user] == graph->users[user].items.count);
  for (uint32_t rank = 1; rank < graph->item_ids.count; rank++)
    CHECK(graph->items[graph->by_popularity[rank - 1]].raters.count >=
          graph->items[graph->by_popularity[rank]].raters.count);
  ogf_calibration running = graph->calibration;
  ogf_recount(graph);
  CHECK_NEAR(running.mean, graph->calibration.mean, 1e-9);
  CHECK_NEAR(running.deviation, graph->calibration.deviation, 1e-9);
  CHECK_NEAR(running.user_shrinkage, graph->calibration.user_shrinkage, 1e-9);
  CHECK_NEAR(running.item_shrinkage, graph->calibration.item_shrinkage, 1e-9);
}

/* The newcomer rated the first SHOWN items, with these residuals. */
static void check_graph_taps(const ogf_recommender *model, const double *residuals, uint32_t target,
                             const double *taps) {
  double agreeing = 0, overlapping = 0, weights = 0, all_weights = 0, reached = 0, co_rated = 0;
  for (uint32_t user = 0; user < USERS; user++) {
    double overlap = 0, agreement = 0, carried = 0;
    for (uint32_t item = 0; item < SHOWN; item++) {
      if (matrix[user][item] == 0) continue;
      overlap++;
      carried += residuals[item];
      agreement += residuals[item] * (opinion(model, user, item) - bias_of(model, item));
    }
    if (overlap == 0) continue;
    ogf_user rater = user_named(model, user);
    double weight = overlap * overlap * rater.precision / (rater.items.count * SHOWN);
    all_weights += weight;
    reached++;
    if (matrix[user][target] == 0) continue;
    double residual = opinion(model, user, target) - bias_of(model, target);
    agreeing += residual * agreement * rater.precision / (overlap + 15);
    overlapping += residual * weight;
    weights += weight;
    co_rated += carried / (overlap + 5);
  }
  CHECK_NEAR(taps[OGF_RATE_AGREEING_USERS], 4 * agreeing / (raters_of(target) + 15), 1e-5);
  CHECK_NEAR(taps[OGF_RATE_OVERLAPPING_USERS], overlapping / (weights + 10 * all_weights / (reached + 1)),
             1e-5);
  CHECK_NEAR(taps[OGF_RATE_CO_RATED_ITEMS], 2 * co_rated / (raters_of(target) + 3), 1e-5);
}

static void taps_match_the_dense_equations(ogf_recommender *model, uint32_t targets) {
  const ogf_calibration *calibration = &model->graph.calibration;
  ogf_id items[SHOWN];
  double ratings[SHOWN], residuals[SHOWN], bias = 0;
  for (uint32_t item = 0; item < SHOWN; item++) {
    items[item] = name(item);
    ratings[item] = 1 + item % 5;
    residuals[item] = (ratings[item] - calibration->mean) * calibration->unit - bias_of(model, item);
    bias += residuals[item] / ((double)SHOWN + calibration->user_shrinkage);
  }
  for (uint32_t item = 0; item < SHOWN; item++) residuals[item] -= bias;

  ogf_history history = ogf_gather_history(model, &(ogf_who){{0}, items, ratings, SHOWN});
  ogf_profile profile;
  ogf_build_profile(model, &history, &profile);
  CHECK(profile.count == SHOWN);
  CHECK_NEAR(profile.bias, bias, 1e-9);
  ogf_attached attachment = ogf_attach(model, &profile, targets);
  CHECK(attachment.is_weighed == (targets > 1));
  for (uint32_t target = SHOWN; target < ITEMS; target++) {
    double taps[OGF_RATE_TAPS];
    ogf_rating_taps(model, &attachment, ogf_find_item(model, name(target)), taps);
    check_graph_taps(model, residuals, target, taps);
  }
  ogf_detach(model, &attachment);
}

/* Σ f fᵀ is made of the taps alone, so it must not depend on the rating that is being learned. */
static void no_target_reaches_its_own_taps(uint64_t seed) {
  ogf_recommender *low = random_history(seed, 1500), *high = random_history(seed, 1500);
  uint32_t user = 0, item = 0;
  while (user_named(low, user).items.count < 8) user++;
  while (matrix[user][item] > 0) item++;
  rate(low, user, item, 1);
  rate(high, user, item, 5);
  for (uint32_t band = 0; band <= ogf_band_of(8); band++) {
    const double *a = low->bank[band].rate_sums, *b = high->bank[band].rate_sums;
    for (size_t k = 0; k < OGF_TRIANGLE(OGF_RATE_TAPS); k++) CHECK(a[k] == b[k]);
    CHECK(a[OGF_TRIANGLE(OGF_RATE_TAPS)] < b[OGF_TRIANGLE(OGF_RATE_TAPS)]);
  }
  ogf_recommender_destroy(low);
  ogf_recommender_destroy(high);
}

/* Whether the edges are weighed first or as they are met, on lists that the reach cuts short. */
static void the_number_of_targets_changes_no_tap(ogf_recommender *model, uint32_t reach) {
  ogf_id items[] = {name(0), name(1), name(2), name(3)};
  model->options.reach = reach;
  ogf_history history = ogf_gather_history(model, &(ogf_who){{0}, items, (double[]){5, 1, 4, 2}, 4});
  ogf_profile profile;
  ogf_build_profile(model, &history, &profile);
  double taps[2][ITEMS][OGF_RATE_TAPS];
  for (uint32_t many = 0; many < 2; many++) {
    ogf_attached attachment = ogf_attach(model, &profile, 1000 * many);
    CHECK(attachment.is_weighed == many);
    for (uint32_t item = 0; item < ITEMS; item++)
      ogf_rating_taps(model, &attachment, ogf_find_item(model, name(item)), taps[many][item]);
    ogf_detach(model, &attachment);
  }
  for (uint32_t item = 0; item < ITEMS; item++)
    for (int tap = 0; tap < OGF_RATE_TAPS; tap++) CHECK(taps[0][item][tap] == taps[1][item][tap]);
}

int main(void) {
  for (uint64_t seed = 1; seed <= 4; seed++) {
    /* The thin histories take the sparse hop, and the thick ones the dense. */
    ogf_recommender *model = random_history(seed, seed % 2 ? 400 : 2000);
    taps_match_the_dense_equations(model, 1);
    taps_match_the_dense_equations(model, 1000);
    running_sums_match_a_recount(model);
    for (uint32_t reach = 6; reach < 100; reach *= 3) the_number_of_targets_changes_no_tap(model, reach);
    ogf_recommender_destroy(model);
  }
  no_target_reaches_its_own_taps(5);

  return 0;
}
