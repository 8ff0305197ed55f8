#include "history.h"

#include "../stored/keys.h"
#include "../stored/statistics.h"

double ogf_standard_score(const ogf_store *store, double rating) {
  double within_scale = ogf_clamp(rating, store->totals.low, store->totals.high);
  return (within_scale - store->calibration.mean) * store->calibration.unit;
}

ogf_history_entry ogf_stored_entry(const ogf_user *user, uint32_t position) {
  ogf_pair pair = ogf_pair_at(user, position);
  return (ogf_history_entry){pair.time,
                             {user->items.at[position].node, pair.value},
                             pair.value,
                             (uint16_t)pair.repeats,
                             .is_stored = true};
}

static const ogf_user *user_of(const ogf_store *store, const ogf_history *history) {
  static const ogf_user nobody = {0};
  return history->user == OGF_NO_SLOT ? &nobody : &store->users[history->user];
}

static uint64_t tag_key(const ogf_tag *tags, uint32_t tag) {
  return ogf_key(ogf_telling_weight(&tags[tag]), tag);
}

/* Keeps the most telling tags, best first. */
static void offer_tag(const ogf_store *store, ogf_history *history, uint32_t tag, uint64_t least_users) {
  const ogf_tag *tags = store->user_tags.tags;
  uint32_t place = 0;
  if (tag == OGF_NO_SLOT || tags[tag].count == 0) return;
  if ((tags[tag].count < OGF_COHORT_SIZE ? tags[tag].count : tags[tag].holders) < least_users) return;

  for (; place < history->tag_count; place++) {
    uint32_t held = history->tags[place];
    if (held == tag) return;
    if (tag_key(tags, held) < tag_key(tags, tag)) break;
  }
  if (place == OGF_USER_TAGS_READ) return;
  history->tag_count = ogf_at_most(history->tag_count + 1, OGF_USER_TAGS_READ);
  memmove(history->tags + place + 1, history->tags + place, (history->tag_count - place - 1) * sizeof tag);
  history->tags[place] = tag;
}

static void begin(const ogf_store *store, ogf_scratch *scratch, ogf_id id, uint32_t user,
                  ogf_history *history) {
  memset(history, 0, offsetof(ogf_history, entries));
  history->user = user;
  history->viewer = ogf_find_viewer(&store->showings, id);
  const ogf_user *stored = user_of(store, history);
  for (uint32_t k = 0; k < stored->items.count; k++) {
    scratch->marks[stored->items.at[k].node] = OGF_MARK_STORED;
    scratch->positions[stored->items.at[k].node] = k;
  }
  uint64_t least_users = scratch->least_audience + (uint64_t)(scratch->least_audience && stored->items.count);
  for (uint32_t k = 0; k < stored->tags.count; k++)
    offer_tag(store, history, stored->tags.at[k].tag, least_users);
}

/* The value of a given event. One with no rating counts as the rating that says nothing. */
static float value_of(const ogf_store *store, const ogf_who *who, const ogf_context *context, uint32_t index,
                      const ogf_item *item) {
  if (store->feedback == OGF_FEEDBACK_IMPLICIT)
    return context->weights ? ogf_stored_value(store, ogf_given_value(NULL, context->weights, index)) : 1;
  double rating = who->ratings ? who->ratings[index]
                               : store->calibration.mean +
                                     (item ? ogf_item_bias(store, item) : 0) * store->calibration.deviation;
  return (float)ogf_clamp(rating, store->totals.low, store->totals.high);
}

static ogf_pair pair_of(const ogf_event *event) {
  return (ogf_pair){event->time, event->link.value, event->repeats};
}

static void take_pair(ogf_event *event, ogf_pair pair) {
  event->time = pair.time;
  event->link.value = pair.value;
  event->repeats = (uint16_t)pair.repeats;
}

/* Folds a given event into one of the same item that came before it in the request, as observe would. */
static void fold(const ogf_store *store, ogf_event *first, const ogf_event *next) {
  if (ogf_is_timed(first->time) && ogf_is_timed(next->time) && first->time != next->time) {
    take_pair(first, ogf_join_pairs(store, pair_of(first), pair_of(next)));
    return;
  }
  if (store->feedback != OGF_FEEDBACK_IMPLICIT || next->link.value > first->link.value)
    first->link.value = next->link.value;
  if (next->time < first->time) first->time = next->time;
}

static ogf_pair stored_pair(const ogf_store *store, const ogf_scratch *scratch, const ogf_history *history,
                            uint32_t item) {
  return ogf_pair_at(&store->users[history->user], scratch->positions[item]);
}

/* Lists the request's events in the scratch space, one for each known item, and marks their items. Those that
 * would not change a stored pair are dropped. */
static void collect_given(const ogf_store *store, ogf_scratch *scratch, const ogf_who *who,
                          const ogf_context *context, ogf_history *history) {
  if (ogf_is_large(store)) ogf_ids_fetch(&store->item_ids, who->items, who->count);
  for (uint32_t i = 0; i < who->count; i++) {
    uint32_t item = ogf_ids_find(&store->item_ids, who->items[i]);
    bool is_hidden = item == OGF_NO_SLOT || ogf_is_hidden(store, scratch, item);
    bool is_stored = item != OGF_NO_SLOT && scratch->marks[item] & OGF_MARK_STORED;
    bool is_stray = item == OGF_NO_SLOT || (is_hidden && !is_stored && store->items[item].tags.count == 0);
    if (is_stray && who->ratings) {
      history->strays++;
      history->stray_sum += ogf_standard_score(store, who->ratings[i]);
    }
    if (item == OGF_NO_SLOT) continue;
    int64_t time = ogf_given_time(context->times, i);
    ogf_event event = {
        .time = time,
        .order = time == OGF_NOW && store->options.chronological ? i : ogf_id_hash(who->items[i]),
        .index = item,
        .change = is_stray ? OGF_UNCLASSIFIED : OGF_NEW_PAIR,
        .link = {item, value_of(store, who, context, i, is_hidden ? NULL : &store->items[item])}};
    if (is_stored) {
      ogf_pair held = stored_pair(store, scratch, history, item);
      bool is_rating = store->feedback == OGF_FEEDBACK_EXPLICIT && who->ratings;
      if (store->feedback == OGF_FEEDBACK_EXPLICIT && !is_rating) event.link.value = held.value;
      /* The same rating again still counts, as it may undo one before it in the request. */
      if (!ogf_change_by(store, held, time, is_rating ? NAN : held.value)) continue;
    }
    if (scratch->marks[item] & OGF_MARK_GIVEN) {
      fold(store, &scratch->given[scratch->event_places[item]], &event);
      continue;
    }
    scratch->marks[item] |= OGF_MARK_GIVEN;
    scratch->event_places[item] = history->given;
    scratch->given[history->given++] = event;
  }
}

/* A given event of a stored item takes the stored one's place. */
static void join_stored(const ogf_store *store, ogf_scratch *scratch, const ogf_history *history) {
  for (uint32_t k = 0; k < history->given; k++) {
    ogf_event *event = &scratch->given[k];
    if (!(scratch->marks[event->link.node] & OGF_MARK_STORED)) continue;
    ogf_pair held = stored_pair(store, scratch, history, event->link.node);
    bool is_repeat = ogf_change_by(store, held, event->time, event->link.value) == OGF_REPEAT;
    take_pair(event, is_repeat ? ogf_join_pairs(store, held, pair_of(event))
                               : (ogf_pair){ogf_is_timed(held.time) ? held.time : OGF_NOW, event->link.value,
                                            held.repeats});
  }
}

static ogf_history_entry given_entry(const ogf_store *store, const ogf_scratch *scratch,
                                     const ogf_history *history, uint32_t serial) {
  const ogf_event *event = &scratch->given[serial];
  /* Past the two serial numbers that stored visits take turns with. */
  int64_t time =
      ogf_is_timed(event->time) ? event->time : OGF_UNTIMED + 2 + (store->options.chronological ? serial : 0);
  bool is_stored = scratch->marks[event->link.node] & OGF_MARK_STORED;
  return (ogf_history_entry){time, event->link,
                             is_stored ? stored_pair(store, scratch, history, event->link.node).value : 0,
                             event->repeats, .is_stored = is_stored};
}

/* Merges the stored and the sorted given events, from the newest back. */
static void take_newest(const ogf_store *store, const ogf_scratch *scratch, ogf_history *history) {
  const ogf_user *user = user_of(store, history);
  uint32_t stored = user->items.count, given = history->given;
  ogf_history_entry *end = history->entries + ogf_at_most(stored + given, OGF_HISTORY_LIMIT), *first = end;
  while (first > history->entries && stored + given > 0) {
    if (given && (!stored || scratch->given[given - 1].time >= ogf_time_at(user, stored - 1))) {
      if (scratch->given[--given].change != OGF_UNCLASSIFIED)
        *--first = given_entry(store, scratch, history, given);
    } else if (!(scratch->marks[user->items.at[--stored].node] & OGF_MARK_GIVEN)) {
      *--first = ogf_stored_entry(user, stored);
    }
  }
  history->count = (uint32_t)(end - first);
  if (first != history->entries) memmove(history->entries, first, history->count * sizeof *first);
  for (uint32_t k = 0; k < history->count && scratch->least_audience; k++)
    history->entries[k].is_hidden = ogf_is_hidden(store, scratch, history->entries[k].link.node);
}

static void measure_gap(const ogf_store *store, int64_t asked, ogf_history *history) {
  history->time = asked;
  if (history->count == 0) return;
  const ogf_history_entry *last = &history->entries[history->count - 1];
  int64_t time = last->time;
  bool is_stored_visit = user_of(store, history)->items.count && time < OGF_UNTIMED + 2;
  history->has_order =
      ogf_is_timed(time) || store->options.chronological || user_of(store, history)->items.count;
  if (ogf_is_timed(time) && ogf_is_timed(asked))
    history->gap = (ogf_gap){(double)(asked - time), true};
  else if (is_stored_visit || (ogf_is_timed(time) && last->is_stored))
    history->gap = ogf_gap_since(store, history->user, OGF_NOW);
  else
    history->gap = (ogf_gap){0, store->timeline.log_gaps[true].count > 0};
}

void ogf_open_history(const ogf_store *store, ogf_scratch *scratch, const ogf_who *who,
                      const ogf_context *context, ogf_history *history) {
  scratch->least_audience = context->min_audience;
  begin(store, scratch, who->user, ogf_ids_find(&store->user_ids, who->user), history);
  for (uint32_t k = 0; k < context->tags.count; k++)
    offer_tag(store, history, ogf_ids_find(&store->user_tags.ids, context->tags.tags[k]),
              context->min_audience);
  collect_given(store, scratch, who, context, history);
  join_stored(store, scratch, history);
  ogf_sort_events(scratch->given, history->given);
  take_newest(store, scratch, history);
  int64_t newest = ogf_newest_time(&store->timeline),
          own = history->count ? history->entries[history->count - 1].time : OGF_UNTIMED;
  if (ogf_is_timed(newest) && own > newest) newest = own;
  measure_gap(store, context->has_time ? ogf_given_time(&context->time, 0) : newest, history);
}

void ogf_open_stored_history(const ogf_store *store, ogf_scratch *scratch, uint32_t user, int64_t time,
                             ogf_history *history) {
  begin(store, scratch, ogf_ids_get(&store->user_ids, user), user, history);
  take_newest(store, scratch, history);
  measure_gap(store, time, history);
}

void ogf_close_history(const ogf_store *store, ogf_scratch *scratch, const ogf_history *history) {
  ogf_links stored = user_of(store, history)->items;
  scratch->least_audience = 0;
  for (uint32_t k = 0; k < stored.count; k++) scratch->marks[stored.at[k].node] = 0;
  for (uint32_t k = 0; k < history->given; k++) scratch->marks[scratch->given[k].link.node] = 0;
  ogf_wipe(scratch->given, history->given * sizeof *scratch->given);
}
