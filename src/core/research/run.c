/* Sorts the entrants into groups, each of which shares one pass over the history. */
#include "../base/memory.h"
#include "../filter/options.h"
#include "group.h"

static bool is_kernel(const ogf_entrant *entrant) {
  return entrant->kind == OGF_ENTRANT_OKL || entrant->kind == OGF_ENTRANT_OMHKL;
}

static ogf_status check_entrant(const ogf_history *history, const ogf_entrant *entrant) {
  const ogf_filter_options *options = &entrant->options;
  if (entrant->kind > OGF_ENTRANT_MEAN) return OGF_OUT_OF_RANGE;
  ogf_status status = ogf_options_check(options);
  if (status || entrant->kind == OGF_ENTRANT_FILTER) return status;
  if (options->method != OGF_METHOD_D || entrant->coefficients) return OGF_INVALID_ARGUMENT;
  if (is_kernel(entrant))
    return ogf_check_numbers(&entrant->kernel_variance, 1, 1 / OGF_FILTER_MAX_MAGNITUDE,
                             OGF_FILTER_MAX_MAGNITUDE);
  if (entrant->kind != OGF_ENTRANT_BATCH) return OGF_OK;
  if (options->loss != OGF_LOSS_SQUARED) return OGF_INVALID_ARGUMENT;
  return entrant->fit_count > history->count ? OGF_OUT_OF_RANGE : OGF_OK;
}

/* PC-OGF expects what S-OGF does. */
static uint32_t rules_method(const ogf_filter_options *options) {
  return options->method == OGF_METHOD_PC ? OGF_METHOD_S : options->method;
}

static bool can_share(const ogf_entrant *first, const ogf_entrant *second) {
  const ogf_filter_options *a = &first->options, *b = &second->options;
  if (first->kind == OGF_ENTRANT_MEAN || second->kind == OGF_ENTRANT_MEAN ||
      is_kernel(first) != is_kernel(second) || rules_method(a) != rules_method(b) ||
      a->normalize != b->normalize || a->undirected != b->undirected || a->loss != b->loss)
    return false;
  if (is_kernel(first)) return a->order == b->order && a->seed == b->seed;
  /* In an undirected graph, the order decides how the moments are repaired, and so their last bits. */
  return a->method == OGF_METHOD_D ||
         (a->rule == b->rule && a->pivots == b->pivots && a->seed == b->seed &&
          a->expected_edges == b->expected_edges && a->expected_weight == b->expected_weight &&
          a->refresh_growth == b->refresh_growth && (!a->undirected || a->order == b->order));
}

double ogf_take_turn(ogf_learner *learner, const ogf_sample *sample, bool known, ogf_outcome *outcome) {
  if (outcome->diverged) return NAN;
  if (!known) return ogf_learner_predict(learner, sample);
  double prediction;
  if (ogf_learner_step(learner, sample, &prediction)) outcome->diverged = 1;
  return outcome->diverged ? NAN : prediction;
}

static ogf_status run_group(const ogf_history *history, const ogf_member *members, size_t count) {
  if (members->entrant->kind == OGF_ENTRANT_MEAN) return ogf_run_mean(history, members);
  return (is_kernel(members->entrant) ? ogf_run_kernels : ogf_run_filters)(history, members, count);
}

ogf_status ogf_run(const ogf_history *history, const ogf_entrant *entrants, uint32_t count,
                   ogf_outcome *outcomes) {
  ogf_member *members = ogf_allocate(count, sizeof *members);
  bool *grouped = ogf_allocate(count, sizeof *grouped);
  ogf_status status = members && grouped ? OGF_OK : OGF_OUT_OF_MEMORY;
  for (uint32_t i = 0; !status && i < count; i++) {
    status = check_entrant(history, &entrants[i]);
    outcomes[i] = (ogf_outcome){.predictions = outcomes[i].predictions};
  }
  for (uint32_t leader = 0; !status && leader < count; leader++) {
    if (grouped[leader]) continue;
    size_t size = 0;
    for (uint32_t i = leader; i < count; i++) {
      if (i > leader && (grouped[i] || !can_share(&entrants[leader], &entrants[i]))) continue;
      grouped[i] = true;
      members[size++] = (ogf_member){&entrants[i], &outcomes[i]};
    }
    status = run_group(history, members, size);
  }
  free(members);
  free(grouped);
  return status;
}
