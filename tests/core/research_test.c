/* The research calls under each failed allocation and on malformed histories, and the portable cosine. */
#include "base/random.h"
#include "ogf.h"
#include "ogf/research.h"
#include "research/fourier.h"
#include "support/check.h"
#include "support/failing_allocator.h"

enum { NODES = 6, ARRIVALS = 20, ENTRANTS = 9 };

static double values[ARRIVALS], weights[ARRIVALS], predictions[ENTRANTS][ARRIVALS];
static uint32_t offsets[ARRIVALS + 1], nodes[ARRIVALS], ends[NODES], signals[ARRIVALS];
static const ogf_starting_graph START = {NODES, 1, values, NODES, nodes, ends, weights};
static const ogf_value_rows ROWS = {ARRIVALS, offsets, signals, values};
static ogf_entrant entrants[ENTRANTS];
static ogf_outcome outcomes[ENTRANTS];

static ogf_history make_history(void) {
  uint64_t random = 1;
  for (uint32_t t = 0; t < ARRIVALS; t++) {
    values[t] = ogf_random_unit(&random);
    weights[t] = ogf_random_unit(&random);
    nodes[t] = t < NODES ? t : ogf_random_below(&random, NODES + t);
    ends[t % NODES] = (t + 1) % NODES;
    offsets[t + 1] = t + 1;
  }
  for (uint32_t i = 0; i < ENTRANTS; i++) {
    entrants[i] =
        (ogf_entrant){.fit_count = ARRIVALS, .kernel_variance = 1, .options = ogf_filter_defaults()};
    entrants[i].options.update = OGF_UPDATE_GRADIENT;
    if (i <= OGF_METHOD_ADA2)
      entrants[i].options.method = i;
    else
      entrants[i].kind = i - OGF_METHOD_ADA2;
    outcomes[i].predictions = predictions[i];
  }
  return (ogf_history){&START, ARRIVALS, ARRIVALS, offsets, nodes, weights, ROWS, ROWS, NULL};
}

/* The last call measures regret, and each of the others runs one entrant. */
static ogf_status call(const ogf_history *history, uint32_t which) {
  if (which < ENTRANTS) return ogf_run(history, &entrants[which], 1, &outcomes[which]);
  ogf_regret regret;
  ogf_status status =
      ogf_measure_regret(history, &entrants[OGF_METHOD_ADA].options, NULL, &regret, predictions[0]);
  CHECK(status || regret.regret <= regret.adaptive_bound);
  return status;
}

static void test_failed_allocations(const ogf_history *history) {
  for (uint32_t which = 0; which <= ENTRANTS; which++) {
    long successes = 0;
    for (bool failed = true; failed; successes++) {
      fail_allocation_after(successes);
      ogf_status status = call(history, which);
      failed = allocation_failed();
      CHECK(status == (failed ? OGF_OUT_OF_MEMORY : OGF_OK));
    }
    CHECK(successes > 3);
  }
}

static void check_all_refuse(const ogf_history *history, ogf_status expected) {
  for (uint32_t which = 0; which <= ENTRANTS; which++) CHECK(call(history, which) == expected);
}

static void test_malformed_histories(void) {
  ogf_history history = make_history();
  history.stored.count--;
  check_all_refuse(&history, OGF_INVALID_ARGUMENT);
  history = make_history();
  offsets[3] = 1000;
  check_all_refuse(&history, OGF_INVALID_ARGUMENT);
  history = make_history();
  nodes[10] = NODES + 10;
  check_all_refuse(&history, OGF_OUT_OF_RANGE);
  history = make_history();
  values[10] = NAN;
  check_all_refuse(&history, OGF_NOT_FINITE);
  history = make_history();
  signals[10] = 1;
  check_all_refuse(&history, OGF_OUT_OF_RANGE);
  signals[10] = 0;
  entrants[OGF_METHOD_ADA2 + 1].fit_count++;
  CHECK(ogf_run(&history, entrants, ENTRANTS, outcomes) == OGF_OUT_OF_RANGE);
}

int main(void) {
  for (int i = -3000; i <= 3000; i++)
    CHECK_NEAR(ogf_cos_turns(i / 997.0), cos(2 * acos(-1) * i / 997.0), 1e-14);
  ogf_history history = make_history();
  CHECK_OK(ogf_run(&history, entrants, ENTRANTS, outcomes));
  for (size_t i = 0; i < ENTRANTS; i++)
    CHECK(!outcomes[i].diverged && isfinite(predictions[i][ARRIVALS - 1]));
  test_failed_allocations(&history);
  test_malformed_histories();
  return 0;
}
