/* Making one user of two. Their events have been counted and learned from already, so they only move. */
#include "../stored/keys.h"
#include "../stored/statistics.h"
#include "writes.h"

/* What the merged user will hold. An event's `index` is its place in `pairs`. */
typedef struct {
  ogf_event *events;
  ogf_pair *pairs;
  uint32_t count, room;
  ogf_taggings tags;
} merger;

/* A pair with no time keeps its place after the last that has one. */
static void list_pairs(const ogf_user *user, merger *merged) {
  int64_t time = OGF_UNTIMED;
  for (uint32_t k = 0; k < user->items.count; k++, merged->count++) {
    ogf_pair pair = merged->pairs[merged->count] = ogf_pair_at(user, k);
    if (ogf_is_timed(pair.time)) time = pair.time;
    merged->events[merged->count] =
        (ogf_event){.time = time, .index = merged->count, .link = ogf_link_at(user->items, k)};
  }
}

/* The later of two pairs of one item takes in the earlier. Two of one time are the same event. */
static void join_shared(ogf_recommender *model, merger *merged) {
  ogf_scratch *scratch = &model->scratch;
  for (uint32_t k = 0; k < merged->count; k++) {
    ogf_event *event = &merged->events[k];
    event->change = OGF_NEW_PAIR;
    if (scratch->marks[event->link.node]) {
      ogf_event *earlier = &merged->events[scratch->event_places[event->link.node]];
      ogf_pair held = merged->pairs[earlier->index], *pair = &merged->pairs[event->index];
      if (ogf_change_by(&model->store, held, pair->time, pair->value) == OGF_REPEAT)
        *pair = ogf_join_pairs(&model->store, held, *pair);
      earlier->change = OGF_UNCLASSIFIED;
    }
    scratch->marks[event->link.node] = OGF_MARK_GIVEN;
    scratch->event_places[event->link.node] = k;
  }
  for (uint32_t k = 0; k < merged->count; k++) scratch->marks[merged->events[k].link.node] = 0;
}

static void unite_tags(ogf_taggings a, ogf_taggings b, ogf_taggings *both) {
  for (uint32_t i = 0, j = 0; i < a.count || j < b.count;) {
    uint32_t next_a = i < a.count ? a.at[i].tag : OGF_NO_SLOT,
             next_b = j < b.count ? b.at[j].tag : OGF_NO_SLOT;
    both->at[both->count++].tag = ogf_at_most(next_a, next_b);
    i += next_a <= next_b;
    j += next_b <= next_a;
  }
}

static ogf_status prepare(ogf_recommender *model, uint32_t from, uint32_t into, merger *merged) {
  ogf_store *store = &model->store;
  ogf_user *guest = &store->users[from], *member = &store->users[into];
  merged->room = guest->items.count + member->items.count;
  merged->events = ogf_allocate(merged->room, sizeof *merged->events);
  merged->pairs = ogf_allocate(merged->room, sizeof *merged->pairs);
  uint32_t tags = guest->tags.count + member->tags.count;
  if (tags) merged->tags.at = ogf_allocate(tags, sizeof *merged->tags.at);
  if (!merged->events || !merged->pairs || (tags && !merged->tags.at)) return OGF_OUT_OF_MEMORY;
  list_pairs(member, merged);
  list_pairs(guest, merged);
  ogf_sort_events(merged->events, merged->count);
  join_shared(model, merged);
  if (tags) unite_tags(guest->tags, member->tags, &merged->tags);
  if (merged->tags.count > OGF_MAX_TAGS) return OGF_LIMIT_EXCEEDED;
  for (uint32_t k = 0; k < merged->count; k++)
    if (!ogf_reserve_raters(store, merged->events[k].link.node, 1, store->feedback)) return OGF_OUT_OF_MEMORY;
  return ogf_reserve_user(member, guest->items.count) && ogf_reserve_user_tags(store, merged->tags)
             ? OGF_OK
             : OGF_OUT_OF_MEMORY;
}

static void move_pairs(ogf_store *store, uint32_t from, uint32_t into, bool is_new, merger *merged) {
  ogf_user *guest = &store->users[from], *member = &store->users[into];
  if (guest->items.count) ogf_remove_pairs(store, from, 0, guest->items.count, false);
  if (member->items.count) ogf_remove_pairs(store, into, 0, member->items.count, false);
  for (const ogf_event *event = merged->events; event < merged->events + merged->count; event++)
    if (event->change) ogf_add_pair(store, into, event->link.node, merged->pairs[event->index], false);
  if (guest->last_active > member->last_active) member->last_active = guest->last_active;
  member->load += guest->load;
  ogf_refresh_activity(store, into);
  ogf_note_active(store, into, is_new);
  ogf_retag_user(store, into, merged->tags);
  merged->tags = (ogf_taggings){0};
  ogf_erase_user(store, from);
}

/* The guest's lists are the later ones, and the next click will come from them. */
static void move_viewer(ogf_store *store, uint32_t from, uint32_t into) {
  ogf_viewer *viewers = store->showings.viewers, kept = viewers[into];
  viewers[into] = viewers[from];
  viewers[from] = kept;
  ogf_drop_viewer(store, &viewers[from]);
}

ogf_status ogf_recommender_merge_users(ogf_recommender *model, const ogf_id *from_id, const ogf_id *into_id,
                                       uint32_t *was_known) {
  ogf_store *store = &model->store;
  ogf_status status = ogf_check_id(*from_id);
  if (!status) status = ogf_check_id(*into_id);
  if (status) return status;
  uint32_t from = ogf_ids_find(&store->user_ids, *from_id), into = OGF_NO_SLOT;
  uint32_t from_viewer = ogf_ids_find(&store->showings.viewer_ids, *from_id), into_viewer = OGF_NO_SLOT;
  bool is_known = from != OGF_NO_SLOT || from_viewer != OGF_NO_SLOT;
  if (was_known) *was_known = is_known;
  if (!is_known ||
      (from_id->length == into_id->length && memcmp(from_id->bytes, into_id->bytes, from_id->length) == 0))
    return OGF_OK;

  ogf_id_draft users = {0}, viewers = {0};
  merger merged = {0};
  if (!ogf_begin_draft(&users, &store->user_ids, 1) ||
      !ogf_begin_draft(&viewers, &store->showings.viewer_ids, 1))
    status = OGF_OUT_OF_MEMORY;
  if (!status && from != OGF_NO_SLOT) status = ogf_draft_id(&users, *into_id, &into);
  if (!status && from_viewer != OGF_NO_SLOT) status = ogf_draft_id(&viewers, *into_id, &into_viewer);
  if (!status && !ogf_size_model(model)) status = OGF_OUT_OF_MEMORY;
  if (!status && from != OGF_NO_SLOT) status = prepare(model, from, into, &merged);
  bool is_new = users.count;
  ogf_end_draft(&viewers, !status);
  ogf_end_draft(&users, !status);
  if (!status && from != OGF_NO_SLOT) move_pairs(store, from, into, is_new, &merged);
  if (!status && from_viewer != OGF_NO_SLOT) move_viewer(store, from_viewer, into_viewer);
  ogf_discard(merged.events, merged.room, sizeof *merged.events);
  ogf_discard(merged.pairs, merged.room, sizeof *merged.pairs);
  ogf_release_taggings(&merged.tags);
  if (status) return status;
  ogf_conclude_erasure(model, true, NULL);
  if (from != OGF_NO_SLOT) ogf_refit_user(store, into);
  return OGF_OK;
}
