/* Many filters in lockstep on one stream. Batch filters are fitted afterwards, from the same features. */
#include <string.h>

#include "../base/memory.h"
#include "../filter/pretrain.h"
#include "batch.h"
#include "group.h"

typedef struct {
  const ogf_member *members;
  size_t count;
  ogf_learner *learners;
  ogf_feature_table features;
} lockstep;

static bool is_filter(const ogf_member *member) {
  return member->entrant->kind == OGF_ENTRANT_FILTER;
}

static bool start_alike(const ogf_entrant *first, const ogf_entrant *second) {
  const ogf_filter_options *a = &first->options, *b = &second->options;
  return first->coefficients == second->coefficients && a->order == b->order && a->seed == b->seed &&
         a->pretrain_ridge == b->pretrain_ridge && a->zero_is_missing == b->zero_is_missing &&
         (a->update == OGF_UPDATE_RLS) == (b->update == OGF_UPDATE_RLS);
}

/* Pre-training costs as much as a pass, so a learner borrows an earlier one's when it can. */
static ogf_status start_learner(lockstep *run, const ogf_stream *stream, size_t index) {
  const ogf_entrant *entrant = run->members[index].entrant;
  for (size_t i = index; i-- > 0;) {
    if (!is_filter(&run->members[i]) || !start_alike(run->members[i].entrant, entrant)) continue;
    ogf_learner_init(&run->learners[index], &entrant->options, &run->learners[i].prior);
    return OGF_OK;
  }
  ogf_prior prior;
  ogf_status status = ogf_pretrain(stream, &entrant->options, entrant->coefficients, &prior);
  if (!status) ogf_learner_init(&run->learners[index], &entrant->options, &prior);
  return status;
}

static ogf_status step_all(void *context, uint32_t target, const ogf_sample *sample) {
  lockstep *run = context;
  memcpy(ogf_feature_row(&run->features, target), sample->features, run->features.width * sizeof(double));
  bool known = ogf_history_knows(run->features.history, target);
  for (size_t i = 0; i < run->count; i++) {
    if (!is_filter(&run->members[i])) continue;
    ogf_outcome *outcome = run->members[i].outcome;
    outcome->predictions[target] = ogf_take_turn(&run->learners[i], sample, known, outcome);
  }
  return OGF_OK;
}

static void finish_batch(const ogf_feature_table *features, const ogf_member *member) {
  const ogf_value_rows *targets = &features->history->targets;
  const ogf_filter_options *options = &member->entrant->options;
  double *h = member->outcome->coefficients;
  ogf_fit_batch(features, targets->offsets[member->entrant->fit_count], options->order,
                options->regularization, options->radius, h);
  member->outcome->diverged = !ogf_all_moderate(h, options->order);
  for (uint32_t i = 0; i < targets->count; i++)
    member->outcome->predictions[i] =
        member->outcome->diverged ? NAN : ogf_dot(ogf_feature_row(features, i), h, options->order);
}

ogf_status ogf_run_filters(const ogf_history *history, const ogf_member *members, size_t count) {
  ogf_filter_options widest = members->entrant->options;
  for (size_t i = 0; i < count; i++)
    if (members[i].entrant->options.order > widest.order) widest.order = members[i].entrant->options.order;
  ogf_stream stream = {0};
  lockstep run = {
      members,
      count,
      ogf_allocate(count, sizeof(ogf_learner)),
      {history, ogf_allocate(history->targets.count, widest.order * sizeof(double)), widest.order}};
  ogf_status status =
      run.learners && run.features.rows ? ogf_history_open(history, &widest, &stream) : OGF_OUT_OF_MEMORY;
  for (size_t i = 0; !status && i < count; i++)
    if (is_filter(&members[i])) status = start_learner(&run, &stream, i);
  if (!status) status = ogf_history_play(history, &stream, step_all, &run);
  for (size_t i = 0; !status && i < count; i++) {
    if (is_filter(&members[i]))
      memcpy(members[i].outcome->coefficients, run.learners[i].state.coefficients,
             sizeof members[i].outcome->coefficients);
    else
      finish_batch(&run.features, &members[i]);
  }
  ogf_stream_free(&stream);
  free(run.learners);
  free(run.features.rows);
  return status;
}
