#include "fit.h"

#include "../../base/elementary.h"
#include "../stored/statistics.h"

/* A step ends after about this many events, so that the caller can show progress. */
static const double EVENTS_A_STEP = 4096;

ogf_status ogf_fitter_create(const ogf_recommender_options *options, ogf_fitter **fitter) {
  *fitter = ogf_allocate(1, sizeof **fitter);
  if (!*fitter) return OGF_OUT_OF_MEMORY;
  ogf_staging_init(&(*fitter)->staging);
  ogf_status status = ogf_recommender_create(options, &(*fitter)->model);
  if (!status) {
    (*fitter)->model->store.is_filling = (*fitter)->model->store.is_unranked = true;
    return OGF_OK;
  }
  ogf_fitter_destroy(*fitter);
  *fitter = NULL;
  return status;
}

void ogf_fitter_destroy(ogf_fitter *fitter) {
  if (!fitter) return;
  ogf_staging_release(&fitter->staging);
  free(fitter->backlogs);
  ogf_release_queue(&fitter->queue);
  ogf_discard(fitter->room, fitter->longest, sizeof *fitter->room);
  ogf_recommender_destroy(fitter->model);
  free(fitter);
}

ogf_recommender *ogf_fitter_model(ogf_fitter *fitter) {
  return fitter->model;
}

ogf_status ogf_fitter_add_events(ogf_fitter *fitter, const ogf_events *events) {
  if (fitter->failure) return fitter->failure;
  ogf_status status = fitter->backlogs ? OGF_INVALID_ARGUMENT : ogf_check_events(fitter->model, events);
  if (status || events->count == 0) return status;
  fitter->model->store.feedback = ogf_feedback_of(events);
  ogf_ids_fetch(&fitter->staging.user_ids, events->users, events->count);
  for (uint32_t i = 0; i < events->count && !fitter->failure; i++)
    fitter->failure =
        ogf_stage(&fitter->staging, fitter->model, events->users[i], events->items[i],
                  ogf_given_time(events->times, i), ogf_given_value(events->ratings, events->weights, i));
  return fitter->failure;
}

ogf_status ogf_fitter_add(ogf_fitter *fitter, const ogf_id *users, const ogf_id *items, const double *ratings,
                          uint32_t count) {
  return ogf_fitter_add_events(fitter, &(ogf_events){users, items, ratings, .count = count});
}

static ogf_status start(ogf_fitter *fitter) {
  const ogf_store *store = &fitter->model->store;
  const ogf_staging *staged = &fitter->staging;
  fitter->faulty[OGF_WARNING_SECONDS] = (double)staged->in_seconds;
  fitter->faulty[OGF_WARNING_MISSING_TIMES] = staged->untimed < staged->events ? (double)staged->untimed : 0;
  ogf_status status =
      ogf_hand_over(&fitter->staging, fitter->model, &fitter->backlogs, &fitter->room, &fitter->longest);
  if (status) return status;
  if (!ogf_open_queue(&fitter->queue, store, fitter->backlogs)) return OGF_OUT_OF_MEMORY;
  for (uint32_t user = 0; user < store->user_ids.count; user++) fitter->total += fitter->backlogs[user].end;
  double taught = fitter->is_migration ? OGF_MIGRATION_TAUGHT_EVENTS : OGF_TAUGHT_EVENTS;
  fitter->first_lesson = floor(fitter->total - ogf_clamp(taught, 0, OGF_MOST_TAUGHT_SHARE * fitter->total));
  return OGF_OK;
}

/* Copies out a user's next visit and classifies it. `length` is how many events it took. */
static ogf_visit next_visit(ogf_fitter *fitter, uint32_t slot, uint32_t *length) {
  const ogf_store *store = &fitter->model->store;
  const ogf_user *user = &store->users[slot];
  ogf_backlog backlog = fitter->backlogs[slot];
  int64_t time = ogf_time_at(user, backlog.next);
  ogf_visit visit = {fitter->room, .user = slot, .given_time = ogf_is_timed(time) ? time : OGF_NOW,
                     .is_shuffled =
                         !ogf_is_timed(time) && (fitter->is_migration || !store->options.chronological)};
  for (uint32_t k = backlog.next; k < backlog.end && ogf_time_at(user, k) == time; k++) {
    ogf_event *event = &visit.events[visit.count++];
    event->link = ogf_link_at(user->items, k);
    event->is_overruled = false;
    event->change = ogf_is_seen_before(user, k) ? OGF_UNCLASSIFIED : OGF_NEW_PAIR;
  }
  *length = visit.count;
  ogf_classify_visit(store, &visit);
  return visit;
}

/* A rating lesson costs nearly as much for one target as for fifty, so it takes a user's next new pairs all
 * at once, though they belong to later visits. */
static void learn_ratings_ahead(ogf_fitter *fitter, uint32_t slot) {
  ogf_recommender *model = fitter->model;
  const ogf_user *user = &model->store.users[slot];
  ogf_backlog *backlog = &fitter->backlogs[slot];
  ogf_visit ahead = {fitter->room, .user = slot, .time = OGF_NOW, .say = 1};
  if (backlog->next < backlog->taught) return;
  for (backlog->taught = backlog->next;
       backlog->taught < backlog->end && ahead.count < OGF_RATING_TARGETS_AHEAD; backlog->taught++)
    if (!ogf_is_seen_before(user, backlog->taught))
      ahead.events[ahead.count++].link = ogf_link_at(user->items, backlog->taught);
  ahead.new_pairs = ahead.count;
  ogf_learn_ratings(&model->bank, &model->store, &model->scratch, &ahead);
}

static void learn_from(ogf_fitter *fitter, uint32_t user) {
  ogf_recommender *model = fitter->model;
  uint32_t length;
  ogf_visit visit = next_visit(fitter, user, &length);
  fitter->syllabus.progress += length / (fitter->total - fitter->first_lesson);
  if (visit.count) ogf_learn_ranking(&model->bank, &model->store, &model->scratch, &visit, &fitter->syllabus);
  if (model->store.feedback == OGF_FEEDBACK_EXPLICIT && !fitter->is_migration)
    learn_ratings_ahead(fitter, user);
}

static void store_next(ogf_fitter *fitter, uint32_t user) {
  uint32_t length;
  ogf_visit visit = next_visit(fitter, user, &length);
  if (visit.count) ogf_store_visit(&fitter->model->store, &visit);
  if (visit.count && fitter->is_teaching) ogf_refit_biases(fitter->model, &visit);
  fitter->done += length;
  fitter->backlogs[user].next += length;
}

/* Learns from every queued visit of this time, which fill a subtree at the top of the heap. */
static void learn_from_moment(ogf_fitter *fitter, uint32_t place, int64_t time) {
  if (place >= fitter->queue.count || fitter->queue.heap[place].time != time) return;
  learn_from(fitter, fitter->queue.heap[place].user);
  learn_from_moment(fitter, 2 * place + 1, time);
  learn_from_moment(fitter, 2 * place + 2, time);
}

/* Does what the events before the first lesson left undone: the order by popularity, the biases, and the
 * trends' leaders. */
static void catch_up(ogf_fitter *fitter) {
  ogf_store *store = &fitter->model->store;
  fitter->is_teaching = true;
  store->is_unranked = false;
  ogf_sort_by_popularity(store, fitter->model->scratch.keys);
  ogf_sort_members(store);
  ogf_calibrate(store);
  if (store->feedback == OGF_FEEDBACK_EXPLICIT) ogf_recount(store);
  for (uint32_t item = 0; item < store->item_ids.count; item++)
    for (ogf_trend_kind kind = 0; kind < OGF_TRENDS && ogf_bits_has(&store->listed, item); kind++)
      ogf_enter_leaders(&store->trends[kind], kind, item, &store->items[item].trends[kind]);
}

/* All the visits of one time are learned from before any is stored. */
static void take_moment(ogf_fitter *fitter) {
  const ogf_event *first = fitter->queue.heap;
  int64_t time = first->time;
  if (!fitter->is_teaching && fitter->done >= fitter->first_lesson) catch_up(fitter);
  if (fitter->is_teaching) learn_from_moment(fitter, 0, time);
  do {
    store_next(fitter, first->user);
    ogf_requeue(&fitter->queue, &fitter->model->store, fitter->backlogs);
  } while (fitter->is_teaching && fitter->queue.count && first->time == time);
}

ogf_status ogf_fitter_step(ogf_fitter *fitter, double *progress) {
  if (!fitter->failure && !fitter->backlogs) fitter->failure = start(fitter);
  if (fitter->failure) return fitter->failure;
  for (double end = fitter->done + EVENTS_A_STEP; fitter->queue.count && fitter->done < end;)
    take_moment(fitter);
  *progress = (fitter->done + 1) / (fitter->total + 1);
  return OGF_OK;
}

ogf_status ogf_fitter_advance(ogf_fitter *fitter, double time) {
  if (!fitter->failure && !fitter->backlogs) fitter->failure = start(fitter);
  while (!fitter->failure && fitter->queue.count && !((double)fitter->queue.heap->time >= floor(time)))
    take_moment(fitter);
  return fitter->failure;
}

/* Wipes what waited in a user's list and was not stored there, and gives the room back if it is much. */
static bool trim(ogf_user *user) {
  uint32_t count = user->items.count, spare = user->items.capacity - count;
  ogf_links_wipe(&user->items, spare);
  return spare <= count / 16 + 2 || ogf_links_resize(&user->items, count, OGF_STAMPS);
}

ogf_status ogf_fitter_finish(ogf_fitter *fitter, ogf_recommender **result) {
  *result = NULL;
  for (double progress = 0; progress < 1;) {
    ogf_status status = ogf_fitter_step(fitter, &progress);
    if (status) return status;
  }
  ogf_recommender *model = fitter->model;
  for (uint32_t user = 0; user < model->store.user_ids.count; user++)
    if (!trim(&model->store.users[user])) return fitter->failure = OGF_OUT_OF_MEMORY;
  if (!fitter->is_teaching) catch_up(fitter);
  for (uint32_t index = 0; index < OGF_RANKING_FILTERS && fitter->total > 0; index++)
    ogf_solve_ranking_filter(model->bank.ranking, index);
  /* These lessons saw no trend, so there is much left to learn when the first events come. */
  if (ogf_clock(&model->store) == 0) model->bank.ranking[0].evidence = 0;
  /* A fit takes the faulty times first, so their counts would have faded. */
  for (int k = 0; k < OGF_WARNINGS && fitter->total > 0; k++)
    model->store.timeline.suspects[k] =
        model->store.timeline.checked * ogf_clamp(fitter->faulty[k] / fitter->total, 0, 1);
  model->store.is_filling = false;
  for (uint32_t item = 0; item < model->store.item_ids.count; item++)
    if (model->store.item_ids.slots[item].bytes) ogf_tidy_item(&model->store, item);
  ogf_make_way(model, INFINITY);
  ogf_sort_by_popularity(&model->store, model->scratch.keys);
  model->version = 0;
  *result = model;
  fitter->model = NULL;
  fitter->failure = OGF_INVALID_ARGUMENT;
  return OGF_OK;
}
