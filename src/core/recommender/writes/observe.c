/* Observing: check, make room, and then for each time in turn learn and store. */
#include "../stored/keys.h"
#include "../stored/statistics.h"
#include "writes.h"

ogf_status ogf_check_events(const ogf_recommender *model, const ogf_events *events) {
  ogf_status status = ogf_check_ids(events->users, events->count);
  if (!status) status = ogf_check_ids(events->items, events->count);
  if (!status) status = ogf_check_ratings(model, events->ratings, events->count);
  if (!status) status = ogf_check_times_and_weights(events->times, events->weights, events->count);
  ogf_feedback held = model->store.feedback;
  bool is_mixed = events->count && held != OGF_FEEDBACK_NONE && held != ogf_feedback_of(events);
  return status ? status : is_mixed ? OGF_MIXED_FEEDBACK : OGF_OK;
}

uint32_t ogf_merge_duplicates(ogf_recommender *model, ogf_event *events, uint32_t count) {
  ogf_scratch *scratch = &model->scratch;
  uint32_t kept = 0;
  for (uint32_t k = 0; k < count; k++) {
    ogf_link link = events[k].link;
    if (scratch->marks[link.node]) {
      float *value = &events[scratch->event_places[link.node]].link.value;
      if (model->store.feedback == OGF_FEEDBACK_EXPLICIT || link.value > *value) *value = link.value;
    } else {
      scratch->marks[link.node] = OGF_MARK_GIVEN;
      scratch->event_places[link.node] = kept;
      events[kept++] = events[k];
    }
  }
  for (uint32_t k = 0; k < kept; k++) scratch->marks[events[k].link.node] = 0;
  return kept;
}

void ogf_refit_biases(ogf_recommender *model, const ogf_visit *visit) {
  ogf_store *store = &model->store;
  if (store->feedback != OGF_FEEDBACK_EXPLICIT) return;
  /* A few more ratings barely move a very heavy user's bias; their turn in the round will do. */
  uint32_t pairs = store->users[visit->user].items.count;
  if (pairs <= OGF_LINKS_A_USER || visit->count > pairs * OGF_SHARE_THAT_MOVES_A_BIAS)
    ogf_refit_user(store, visit->user);

  /* Each rating written pays for refitting one of another user, so old biases follow the growing graph. */
  model->refit_credit =
      ogf_at_most(model->refit_credit + ogf_at_most(visit->count, OGF_MAX_IDS), OGF_MAX_IDS);
  for (uint32_t turns = 0; turns < store->user_ids.count; turns++) {
    if (model->refit_cursor >= store->user_ids.count) model->refit_cursor = 0;
    uint32_t cost = store->users[model->refit_cursor].items.count + 1;
    if (cost > model->refit_credit) return;
    model->refit_credit -= cost;
    ogf_refit_user(store, model->refit_cursor++);
  }
  model->refit_credit = 0;
}

/* Until ids have slots, hashes stand in for them, so that slots are given in an order that the list's own
 * does not affect. */
static void list_events(const ogf_recommender *model, const ogf_events *given, ogf_event *events) {
  for (uint32_t i = 0; i < given->count; i++) {
    int64_t time = ogf_given_time(given->times, i);
    bool is_in_order = time == OGF_NOW && model->store.options.chronological;
    uint32_t user = ogf_id_hash(given->users[i]);
    events[i] = (ogf_event){.time = time,
                            .user = user,
                            .order = is_in_order ? i : ogf_order_in_visit(user, ogf_id_hash(given->items[i])),
                            .index = i,
                            .link.value = ogf_given_value(given->ratings, given->weights, i)};
  }
  ogf_sort_events(events, given->count);
}

/* Each list gets room for all the events that name it. */
static bool reserve_lists(ogf_recommender *model, const ogf_event *events, uint32_t count,
                          ogf_feedback feedback) {
  ogf_store *store = &model->store;
  uint32_t *needed = model->scratch.arrivals;
  const ogf_event *end = events + count;
  for (const ogf_event *event = events; event < end; event++) needed[event->user] = 0;
  for (const ogf_event *event = events; event < end; event++) needed[event->user]++;
  for (const ogf_event *event = events; event < end; event++)
    if (!ogf_reserve_user(&store->users[event->user], needed[event->user])) return false;
  for (const ogf_event *event = events; event < end; event++) needed[event->link.node] = 0;
  for (const ogf_event *event = events; event < end; event++) needed[event->link.node]++;
  for (const ogf_event *event = events; event < end; event++)
    if (!ogf_reserve_raters(store, event->link.node, needed[event->link.node], feedback)) return false;
  return true;
}

static uint64_t pair_key(const ogf_event *event) {
  return (uint64_t)event->user << 32 | event->link.node;
}

/* A rating with no time comes after those of the same pair that have one. If they corrected it in turn,
 * sending the write again would change the model twice over. */
static bool mark_overruled(ogf_event *events, uint32_t count) {
  uint32_t timed = count;
  while (timed && events[timed - 1].time == OGF_NOW) timed--;
  if (timed == 0 || timed == count) return true;
  uint64_t *untimed = ogf_allocate(count - timed, sizeof *untimed);
  if (!untimed) return false;
  for (uint32_t k = timed; k < count; k++) untimed[k - timed] = pair_key(&events[k]);
  ogf_sort_keys(untimed, count - timed);
  for (ogf_event *event = events; event < events + timed; event++) {
    uint32_t low = 0;
    for (uint32_t high = count - timed - 1; low < high;) {
      uint32_t middle = low + (high - low) / 2;
      if (untimed[middle] > pair_key(event))
        low = middle + 1;
      else
        high = middle;
    }
    event->is_overruled = untimed[low] == pair_key(event);
  }
  ogf_discard(untimed, count - timed, sizeof *untimed);
  return true;
}

/* Gives the events their slots, and the lists their room. On failure the ids are as they were. */
static ogf_status make_room(ogf_recommender *model, const ogf_events *given, ogf_event *events) {
  ogf_id_draft users = {0}, items = {0};
  bool has_drafts = ogf_begin_draft(&users, &model->store.user_ids, given->count) &&
                    ogf_begin_draft(&items, &model->store.item_ids, given->count);
  ogf_status status = has_drafts ? OGF_OK : OGF_OUT_OF_MEMORY;
  for (ogf_event *event = events; event < events + given->count && !status; event++) {
    status = ogf_draft_id(&users, given->users[event->index], &event->user);
    if (!status) status = ogf_draft_id(&items, given->items[event->index], &event->link.node);
  }
  if (!status &&
      !(ogf_size_model(model) && reserve_lists(model, events, given->count, ogf_feedback_of(given)) &&
        (!given->ratings || mark_overruled(events, given->count))))
    status = OGF_OUT_OF_MEMORY;
  ogf_end_draft(&items, !status);
  ogf_end_draft(&users, !status);
  return status;
}

/* Takes the visits of one time, or one visit with no time. All are learned from before any is stored. Returns
 * how many events changed the model. */
static uint32_t observe_moment(ogf_recommender *model, ogf_event *events, uint32_t count) {
  uint32_t changes = 0;
  for (uint32_t first = 0, length; first < count; first += length) {
    length = ogf_visit_length(events + first, count - first);
    ogf_visit visit = {events + first, ogf_merge_duplicates(model, events + first, length),
                       .user = events[first].user, .given_time = events->time};
    ogf_classify_visit(&model->store, &visit);
    if (visit.count == 0) continue;
    ogf_learn_ranking(&model->bank, &model->store, &model->scratch, &visit, NULL);
    ogf_learn_ratings(&model->bank, &model->store, &model->scratch, &visit);
    memmove(events + changes, visit.events, visit.count * sizeof *events);
    changes += visit.count;
  }
  for (uint32_t first = 0, length; first < changes; first += length) {
    length = ogf_visit_length(events + first, changes - first);
    ogf_visit visit = {events + first, length, .user = events[first].user, .given_time = events->time};
    ogf_classify_visit(&model->store, &visit);
    ogf_store_visit(&model->store, &visit);
    ogf_refit_biases(model, &visit);
  }
  return changes;
}

static uint32_t moment_length(const ogf_event *events, uint32_t count) {
  if (events->time == OGF_NOW) return ogf_visit_length(events, count);
  uint32_t length = 1;
  while (length < count && events[length].time == events->time) length++;
  return length;
}

ogf_status ogf_recommender_observe_events(ogf_recommender *model, const ogf_events *given) {
  ogf_status status = ogf_check_events(model, given);
  if (status || given->count == 0) return status;
  ogf_event *events = ogf_allocate(given->count, sizeof *events);
  if (!events) return OGF_OUT_OF_MEMORY;
  list_events(model, given, events);
  status = make_room(model, given, events);
  if (!status) {
    model->store.feedback = ogf_feedback_of(given);
    ogf_sort_events(events, given->count);
    uint32_t changes = 0;
    for (uint32_t first = 0, length; first < given->count; first += length) {
      length = moment_length(events + first, given->count - first);
      changes += observe_moment(model, events + first, length);
    }
    if (changes) ogf_make_way(model, changes);
    model->version += changes > 0;
  }
  ogf_discard(events, given->count, sizeof *events);
  return status;
}

ogf_status ogf_recommender_observe(ogf_recommender *model, const ogf_who *who) {
  ogf_status status = ogf_check_id(who->user);
  if (status || who->count == 0) return status;
  ogf_id *users = ogf_allocate(who->count, sizeof *users);
  if (!users) return OGF_OUT_OF_MEMORY;
  for (uint32_t i = 0; i < who->count; i++) users[i] = who->user;
  status = ogf_recommender_observe_events(
      model, &(ogf_events){users, who->items, who->ratings, .count = who->count});
  free(users);
  return status;
}
