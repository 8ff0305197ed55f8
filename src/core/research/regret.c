/* Static regret: a filter's losses as it learns, against those of the best fixed filter in hindsight. */
#include <string.h>

#include "../base/memory.h"
#include "../filter/pretrain.h"
#include "batch.h"
#include "bounds.h"

typedef struct {
  ogf_stream stream;
  ogf_learner learner;
  ogf_learner twin; /* D-OGF with the same options, which the stochastic bounds refer to. */
  bool twin_diverged;
  ogf_gauge gauge;
  ogf_feature_table features;
  double *losses;
} trial;

static ogf_status step(void *context, uint32_t target, const ogf_sample *sample) {
  trial *run = context;
  const ogf_history *history = run->features.history;
  if (!ogf_history_knows(history, target)) return OGF_INVALID_ARGUMENT;
  memcpy(ogf_feature_row(&run->features, target), sample->features, run->features.width * sizeof(double));
  ogf_gauge_measure(&run->gauge, &run->stream, history->targets.signals[target], sample, &run->learner,
                    &run->twin);
  run->losses[target] = ogf_learner_loss(&run->learner, sample);
  double prediction;
  if (!run->twin_diverged) run->twin_diverged = ogf_learner_step(&run->twin, sample, &prediction) != OGF_OK;
  return ogf_learner_step(&run->learner, sample, &prediction);
}

static ogf_status start(trial *run, const ogf_filter_options *options, const double *coefficients) {
  const ogf_history *history = run->features.history;
  ogf_prior prior;
  ogf_status status = ogf_history_open(history, options, &run->stream);
  if (!status) status = ogf_pretrain(&run->stream, options, coefficients, &prior);
  if (!status) status = ogf_gauge_init(&run->gauge, history, run->stream.weight_scale);
  if (status) return status;
  ogf_filter_options deterministic = *options;
  deterministic.method = OGF_METHOD_D;
  ogf_learner_init(&run->learner, options, &prior);
  ogf_learner_init(&run->twin, &deterministic, &prior);
  run->features.rows = ogf_allocate(history->targets.count, options->order * sizeof(double));
  return run->features.rows ? OGF_OK : OGF_OUT_OF_MEMORY;
}

/* Finds h*, and turns the losses into the regret so far. The twin is spent on evaluating l_t(h*). */
static void compare_with_batch(trial *run, ogf_regret *regret) {
  const ogf_value_rows *targets = &run->features.history->targets;
  const ogf_filter_options *options = &run->learner.options;
  bool is_rls = options->update == OGF_UPDATE_RLS;
  ogf_fit_batch(&run->features, targets->count, options->order,
                is_rls ? 0 : 2 * options->regularization * targets->count,
                is_rls ? INFINITY : options->radius, regret->batch_coefficients);
  memcpy(run->twin.state.coefficients, regret->batch_coefficients, sizeof regret->batch_coefficients);
  double excess = 0;
  for (uint32_t i = 0; i < targets->count; i++) {
    double loss = ogf_learner_loss(
        &run->twin, &(ogf_sample){ogf_feature_row(&run->features, i), NULL, targets->values[i]});
    regret->batch_loss += loss / targets->count;
    excess += run->losses[i] - loss;
    regret->regret = run->losses[i] = excess / (i + 1.0);
  }
}

ogf_status ogf_measure_regret(const ogf_history *history, const ogf_filter_options *options,
                              const double *coefficients, ogf_regret *regret, double *curve) {
  if (!history->targets.count || options->loss != OGF_LOSS_SQUARED) return OGF_INVALID_ARGUMENT;
  *regret = (ogf_regret){0};
  trial run = {.gauge = {.found = regret}, .features = {history, NULL, options->order}, .losses = curve};
  ogf_status status = start(&run, options, coefficients);
  if (!status) status = ogf_history_play(history, &run.stream, step, &run);
  if (!status) {
    compare_with_batch(&run, regret);
    ogf_gauge_finish(&run.gauge, &run.learner, run.twin_diverged);
  }
  ogf_stream_free(&run.stream);
  ogf_gauge_free(&run.gauge);
  free(run.features.rows);
  return status;
}
