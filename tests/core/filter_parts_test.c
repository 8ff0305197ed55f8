/* What the JavaScript tests cannot reach: the C interface's own checks, and learners that share a stream. */
#include "base/random.h"
#include "filter/paired_solve.h"
#include "filter/pretrain.h"
#include "support/check.h"

static const double VALUES[] = {1, -2, 0.5, 3}, WEIGHTS[] = {1, 0.5, 2, 1, 0.25};
static const uint32_t FROM[] = {0, 1, 2, 3, 0}, TO[] = {1, 2, 3, 0, 2}, SIGNAL = 0;
static const ogf_starting_graph GRAPH = {4, 1, VALUES, 5, FROM, TO, WEIGHTS};

/* The nearest point lowers every kept entry by one amount, and no dropped entry was above that amount. */
static void test_simplex_projection(void) {
  uint64_t random = 1;
  for (int trial = 0; trial < 1000; trial++) {
    double point[OGF_RULE_COUNT], moved[OGF_RULE_COUNT], sum = 0, level = 0;
    for (size_t i = 0; i < OGF_RULE_COUNT; i++)
      moved[i] = point[i] = (ogf_random_unit(&random) - 0.5) * (trial % 5);
    ogf_project_to_simplex(moved, OGF_RULE_COUNT);
    for (size_t i = 0; i < OGF_RULE_COUNT; i++) {
      sum += moved[i];
      if (moved[i] > 0) level = point[i] - moved[i];
    }
    CHECK_NEAR(sum, 1, 1e-14);
    for (size_t i = 0; i < OGF_RULE_COUNT; i++) CHECK_NEAR(moved[i], fmax(0, point[i] - level), 1e-14);
  }
  double far[] = {1e30, -1e30, 1e30};
  ogf_project_to_simplex(far, 3);
  CHECK(far[0] == 0.5 && far[1] == 0 && far[2] == 0.5);
}

static void test_the_paired_solve_agrees_with_the_plain_one(void) {
  enum { K = OGF_DEFAULT_ORDER };
  uint64_t random = 1;
  double sums[OGF_SUMS_LENGTH(K)] = {0}, scratch[OGF_SUMS_LENGTH(K)], prior[K], ridge[K], paired[K], plain[K];
  for (int sample = 0; sample < 100; sample++) {
    double features[K];
    for (size_t k = 0; k < K; k++) {
      features[k] = ogf_random_unit(&random) - 0.3;
      prior[k] = ogf_random_unit(&random);
      ridge[k] = 0.01 + ogf_random_unit(&random);
    }
    ogf_sums_add(sums, K, features, ogf_random_unit(&random), 1);
    ogf_sums_solve(sums, K, prior, ridge, 0, plain, scratch);
    CHECK(ogf_paired_solve(sums, prior,
                           (ogf_paired_row){{ridge[0], ridge[1]}, {ridge[2], ridge[3]}, {ridge[4]}}, paired));
    for (size_t k = 0; k < K; k++) CHECK_NEAR(paired[k], plain[k], 1e-12);
  }
  for (size_t empty = 0; empty < K; empty++) {
    double diagonal[OGF_SUMS_LENGTH(K)] = {0};
    for (size_t k = 0; k < K; k++) diagonal[OGF_TRIANGLE(k) + k] = k != empty;
    CHECK(!ogf_paired_solve(diagonal, prior, (ogf_paired_row){{0}}, paired));
  }
}

static void test_a_learner_on_a_wider_stream_is_the_same_filter(uint32_t method) {
  ogf_filter_options wide = ogf_filter_defaults();
  wide.method = method;
  ogf_filter_options narrow = wide;
  narrow.order = 2;
  ogf_stream stream = {0};
  ogf_prior prior;
  ogf_learner learner;
  ogf_filter *filter;
  CHECK_OK(ogf_stream_init(&stream, &GRAPH, &wide));
  CHECK_OK(ogf_pretrain(&stream, &narrow, NULL, &prior));
  ogf_learner_init(&learner, &narrow, &prior);
  CHECK_OK(ogf_filter_create(&GRAPH, &narrow, NULL, &filter));
  for (uint32_t t = 0; t < 20; t++) {
    uint32_t nodes[] = {t / 2, t + 3};
    ogf_values value = {1, &SIGNAL, &VALUES[t % 4]};
    ogf_arrival arrival = {{2, nodes, WEIGHTS + t % 3, NULL}, value, value, NULL};
    double features[OGF_FILTER_MAX_ORDER], shared, alone;
    ogf_stream_features(&stream, &arrival.edges, 0, features);
    ogf_moments moments = ogf_rules_moments(&stream.rules, 0);
    CHECK_OK(ogf_learner_step(&learner, &(ogf_sample){features, &moments, VALUES[t % 4]}, &shared));
    CHECK_OK(ogf_stream_attach(&stream, &arrival.edges, &value));
    CHECK_OK(ogf_filter_observe(filter, &arrival, &alone));
    CHECK(shared == alone);
  }
  ogf_stream_free(&stream);
  ogf_filter_destroy(filter);
}

/* Large enough for the loops that fetch ahead, so that ASan sees them. */
static void test_a_large_star(void) {
  enum { LEAVES = 70000 };
  static uint32_t offsets[LEAVES + 1], hubs[LEAVES];
  static double ones[LEAVES], results[LEAVES + 1];
  for (uint32_t t = 0; t < LEAVES; t++) {
    offsets[t + 1] = t + 1;
    ones[t] = 1;
  }
  ogf_filter *filter;
  ogf_filter_options options = ogf_filter_defaults();
  options.pivots = 2;
  CHECK_OK(ogf_filter_create(&(ogf_starting_graph){.node_count = 1, .signal_count = 1, .values = ones},
                             &options, NULL, &filter));
  CHECK_OK(ogf_filter_observe_many(filter, &(ogf_arrivals){LEAVES, LEAVES, offsets, hubs, ones, ones, 0},
                                   results, NULL));
  CHECK_NEAR(results[LEAVES - 1], 1, 1e-6);
  CHECK_OK(ogf_filter_centrality(filter, OGF_RULE_BETWEENNESS, results));
  CHECK(results[0] == 1);
  CHECK_OK(ogf_filter_centrality(filter, OGF_RULE_PAGERANK, results));
  CHECK(results[0] > 0.4 && results[1] == results[LEAVES]);
  ogf_filter_destroy(filter);
}

static void test_refusals(void) {
  ogf_filter *filter;
  ogf_filter_options options = ogf_filter_defaults();
  ogf_starting_graph huge = GRAPH;
  huge.node_count = OGF_FILTER_MAX_NODES + 1;
  CHECK(ogf_filter_create(&huge, &options, NULL, &filter) == OGF_LIMIT_EXCEEDED && !filter);
  options.order = OGF_FILTER_MAX_ORDER + 1;
  CHECK(ogf_filter_create(&GRAPH, &options, NULL, &filter) == OGF_OUT_OF_RANGE);
  options.order = OGF_FILTER_MAX_ORDER;
  options.step_size = NAN;
  CHECK(ogf_filter_create(&GRAPH, &options, NULL, &filter) == OGF_NOT_FINITE);
  options.step_size = 1;
  CHECK_OK(ogf_filter_create(&GRAPH, &options, NULL, &filter));

  double results[4];
  uint8_t small[16];
  ogf_attachment uncertain = {1, FROM, WEIGHTS, WEIGHTS};
  CHECK(ogf_filter_observe(filter, &(ogf_arrival){.edges = uncertain}, results) == OGF_INVALID_ARGUMENT);
  CHECK(ogf_filter_observe(filter, &(ogf_arrival){.expected = &uncertain}, results) == OGF_INVALID_ARGUMENT);
  CHECK(ogf_filter_observe_many(filter, &(ogf_arrivals){.count = UINT32_MAX}, results, NULL) ==
        OGF_LIMIT_EXCEEDED);
  CHECK(ogf_filter_revise(filter, 4, 0, 1) == OGF_OUT_OF_RANGE);
  CHECK(ogf_filter_revise(filter, 0, 1, 1) == OGF_OUT_OF_RANGE);
  CHECK(ogf_filter_centrality(filter, OGF_RULE_COUNT, results) == OGF_OUT_OF_RANGE);
  CHECK(ogf_filter_save(filter, small, sizeof small) == OGF_INVALID_ARGUMENT);
  CHECK_OK(ogf_filter_observe(filter, &(ogf_arrival){0}, NULL));
  CHECK_OK(ogf_filter_observe(filter, &(ogf_arrival){.targets = {1, &SIGNAL, VALUES}}, results));
  CHECK(results[0] == 0 && ogf_filter_get_info(filter).node_count == 6);
  ogf_filter_destroy(filter);
}

int main(void) {
  test_simplex_projection();
  test_the_paired_solve_agrees_with_the_plain_one();
  for (uint32_t method = OGF_METHOD_S; method <= OGF_METHOD_ADA2; method++)
    test_a_learner_on_a_wider_stream_is_the_same_filter(method);
  test_a_large_star();
  test_refusals();
  return 0;
}
