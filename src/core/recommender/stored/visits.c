#include "visits.h"

#include "say.h"
#include "statistics.h"

ogf_change ogf_change_by(const ogf_store *store, ogf_pair held, int64_t time, float value) {
  if (ogf_is_timed(time) && time != held.time) return time > held.time ? OGF_REPEAT : OGF_UNCLASSIFIED;
  return store->feedback == OGF_FEEDBACK_EXPLICIT && value != held.value ? OGF_CORRECTION : OGF_UNCLASSIFIED;
}

static ogf_change change_of(const ogf_store *store, const ogf_visit *visit, const ogf_event *event) {
  uint32_t position = ogf_find_pair(store, visit->user, event->link.node);
  if (position == OGF_NOT_FOUND) return OGF_NEW_PAIR;
  ogf_pair held = ogf_pair_at(&store->users[visit->user], position);
  ogf_change change = ogf_change_by(store, held, visit->time, event->link.value);
  return change == OGF_CORRECTION && event->is_overruled ? OGF_UNCLASSIFIED : change;
}

/* The load halfway through the visit, so that one huge visit has as little say as a run of small ones. */
static double load_within(const ogf_visit *visit) {
  return visit->load + (visit->count * visit->share - 1) / 2;
}

void ogf_classify_visit(const ogf_store *store, ogf_visit *visit) {
  uint32_t kept = 0;
  for (uint32_t k = 0; k < visit->count && visit->count > 1; k++)
    ogf_fetch_item(store, visit->events[k].link.node);
  visit->time = ogf_believable_time(&store->timeline, visit->given_time);
  visit->new_pairs = 0;
  for (uint32_t k = 0; k < visit->count; k++) {
    ogf_event event = visit->events[k];
    if (event.change == OGF_UNCLASSIFIED) event.change = (uint8_t)change_of(store, visit, &event);
    if (event.change == OGF_UNCLASSIFIED) continue;
    uint32_t place = event.change == OGF_NEW_PAIR ? visit->new_pairs++ : kept;
    visit->events[kept++] = visit->events[place];
    visit->events[place] = event;
  }
  const ogf_user *user = &store->users[visit->user];
  visit->count = kept;
  /* One wholesale order makes no trend. */
  visit->share = kept > 1 ? ogf_rough_power(kept, -OGF_VISIT_DAMPING) : 1;
  visit->load = user->load > 0 ? ogf_load_now(user->load, ogf_clock(store) - user->last_active) : 0;
  visit->say = visit->is_shuffled ? 1 : ogf_say_under(&store->loads, load_within(visit));
}

/* strength = √(weight / the usual weight), so the weights' scale does not matter. */
static double log_strength(const ogf_store *store, float log_weight) {
  return ogf_clamp((log_weight - store->log_weights.mean) / 2, -OGF_MOST_LOG_STRENGTH, OGF_MOST_LOG_STRENGTH);
}

float ogf_stored_value(const ogf_store *store, float given_value) {
  if (store->feedback != OGF_FEEDBACK_IMPLICIT) return given_value;
  return given_value == store->log_weights.mean ? 1 : (float)ogf_rough_exp(log_strength(store, given_value));
}

static int64_t last_time(const ogf_user *user) {
  return user->items.count ? ogf_time_at(user, user->items.count - 1) : OGF_UNTIMED;
}

ogf_gap ogf_gap_since(const ogf_store *store, uint32_t slot, int64_t time) {
  const ogf_user *user = &store->users[slot];
  if (ogf_is_timed(time) && ogf_is_timed(last_time(user)))
    return (ogf_gap){(double)(time - last_time(user)), true};
  return (ogf_gap){ogf_clock(store) - user->last_active, false};
}

/* What a visit adds to the habits of each of its items. */
typedef struct {
  bool is_old;
  float say, seniority;
  ogf_f32x4 hours;
} habits;

static void store_event(ogf_store *store, const ogf_event *event, uint32_t user, int64_t time,
                        const habits *of_visit) {
  ogf_pair pair = {time, ogf_stored_value(store, event->link.value), 0};
  ogf_item *item = &store->items[event->link.node];
  if (event->change == OGF_NEW_PAIR) {
    if (item->users == 0) item->born = of_visit->is_old ? 0 : ogf_clock(store);
    item->seniority += of_visit->say * (of_visit->seniority - item->seniority) / (float)(item->users + 1);
    item->hours += of_visit->hours;
    ogf_add_pair(store, user, event->link.node, pair, of_visit->is_old);
    return;
  }
  uint32_t position = ogf_find_pair(store, user, event->link.node);
  ogf_pair held = ogf_pair_at(&store->users[user], position);
  /* A habit shows on another day, and never in a reload. */
  if ((double)(time - held.time) > OGF_DAY / 2) item->hours += of_visit->hours;
  pair = event->change == OGF_REPEAT ? ogf_join_pairs(store, held, pair)
                                     : (ogf_pair){held.time, pair.value, held.repeats};
  ogf_change_pair(store, user, position, pair, of_visit->is_old);
}

/* Every event of a visit counts at the same point on the clock. A repeat only moves the clock on. */
static void count_in_trend(ogf_store *store, const ogf_visit *visit, ogf_trend_kind kind) {
  ogf_trend *trend = &store->trends[kind];
  double each = visit->share * visit->say;
  for (const ogf_event *event = visit->events; event < visit->events + visit->new_pairs; event++) {
    float liked = (float)each * ogf_public_liking(store, ogf_stored_value(store, event->link.value));
    if (liked < OGF_FAINTEST || visit->say < OGF_LEAST_SAY) continue;
    ogf_fading *counts = &store->items[event->link.node].trends[kind];
    ogf_count_event(trend, kind, counts, liked);
    if (!store->is_unranked && ogf_bits_has(&store->listed, event->link.node))
      ogf_enter_leaders(trend, kind, event->link.node, counts);
  }
  trend->clock += each * (visit->new_pairs + OGF_REPEAT_TICK * (visit->count - visit->new_pairs));
}

/* The time to store a visit under: its own, or a serial number unlike that of the visit before. */
static int64_t time_to_store(const ogf_user *user, int64_t time) {
  if (time != OGF_NOW) return time;
  return last_time(user) == OGF_UNTIMED ? OGF_UNTIMED + 1 : OGF_UNTIMED;
}

/* The first few weights set the scale. After them, no weight pulls harder than the strongest event does. */
static void note_weights(ogf_store *store, const ogf_visit *visit) {
  ogf_average *usual = &store->log_weights;
  for (const ogf_event *event = visit->events; event < visit->events + visit->count; event++) {
    bool is_young = usual->count < OGF_LEAST_USERS;
    ogf_average_add(usual,
                    is_young ? event->link.value : usual->mean + 2 * log_strength(store, event->link.value),
                    is_young ? 1 : visit->say);
  }
}

static void store_events(ogf_store *store, const ogf_visit *visit, bool is_old) {
  const ogf_user *user = &store->users[visit->user];
  if (store->feedback == OGF_FEEDBACK_IMPLICIT) note_weights(store, visit);
  /* In a chronological model, each event with no time is a step of its own along the user's list. */
  bool is_in_order = store->options.chronological && !visit->is_shuffled;
  int64_t time = time_to_store(user, visit->time);
  habits added = {is_old, is_old ? 0 : (float)visit->say, (float)ogf_rough_log(1.0 + user->items.count), {0}};
  if (ogf_is_timed(time)) added.hours = added.say * ogf_hours_of(time);
  for (uint32_t k = 0; k < visit->count; k++) {
    store_event(store, &visit->events[k], visit->user, time, &added);
    if (is_in_order) time = time_to_store(user, visit->time);
  }
  ogf_recalibrate(store);
}

void ogf_store_visit(ogf_store *store, const ogf_visit *visit) {
  ogf_user *user = &store->users[visit->user];
  ogf_timeline *timeline = &store->timeline;
  ogf_note_time(timeline, visit->given_time, visit->say);
  bool is_empty = user->items.count == 0, is_first = is_empty || ogf_time_at(user, 0) == visit->time;
  bool is_old = ogf_is_stale(timeline, visit->time);
  ogf_gap gap = ogf_gap_since(store, visit->user, visit->time);
  if (!is_empty && !is_old && (gap.length > 0 || !gap.is_timed)) ogf_note_gap(timeline, gap, visit->say);

  if (visit->new_pairs) ogf_note_shared_tags(store, visit->user, visit->events[0].link.node, visit->say);
  store_events(store, visit, is_old);
  ogf_viewer *viewer = ogf_viewer_of(store, visit->user);
  for (uint32_t k = 0; viewer && k < visit->count; k++)
    ogf_note_click(&store->showings, viewer, visit->events[k].link.node, visit->time);
  if (!is_old) user->load = (float)visit->load;
  if (!visit->is_shuffled && !is_old) {
    ogf_average_add(&store->visit_sizes, visit->count, visit->say);
    ogf_average_add(&store->loads, load_within(visit), visit->say);
    ogf_average_add(&store->repeat_shares, 1 - (double)visit->new_pairs / visit->count, visit->say);
    user->load += (float)(visit->count * visit->share);
    count_in_trend(store, visit, OGF_ALL_VISITS);
    if (is_first) count_in_trend(store, visit, OGF_FIRST_VISITS);
  }
  if (!is_old) user->last_active = ogf_clock(store);
  ogf_refresh_activity(store, visit->user);
  ogf_note_active(store, visit->user, is_empty && user->tags.count == 0);
  if (!is_old) ogf_join_cohorts(store, visit->user);
}
