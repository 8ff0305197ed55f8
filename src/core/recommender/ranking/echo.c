/* A further hop, from the voted items back to the neighbours and out again. A neighbour's echo is the overlap
 * that the other neighbours explain. Reweighting by how the true overlap compares with it is what lets a
 * polynomial filter act like the matrix inverse in EASE (Steck, 2019). */
#include "votes.h"

/* Σ of the first votes along these links. */
static float echo_along(ogf_walk walk, const ogf_f32x4 *votes, ogf_links links) {
  ogf_f32x4 even = {0}, odd = {0};
  uint32_t k = 0;
  for (; k + 1 < links.count; k += 2) {
    even += votes[ogf_place_of(&walk, links.at[k].node)];
    odd += votes[ogf_place_of(&walk, links.at[k + 1].node)];
  }
  if (k < links.count) even += votes[ogf_place_of(&walk, links.at[k].node)];
  return even[OGF_CHOSEN] + odd[OGF_CHOSEN];
}

/* The factor that best turns the votes into the history's own items. */
static float echo_gain(const ogf_ranking *ranking, const ogf_f32x4 *votes) {
  float on_history = 0, energy = 1e-30f;
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    const ogf_history_entry *entry = &ranking->history->entries[k];
    if (!entry->is_hidden) on_history += votes[ogf_place_of(&ranking->items, entry->link.node)][OGF_CHOSEN];
  }
  for (uint32_t place = 0; place < ranking->items.count; place++)
    energy += votes[place][OGF_CHOSEN] * votes[place][OGF_CHOSEN];
  return on_history / energy;
}

/* A neighbour is surprising when their overlap is more than their echo, and overshot when it is less. */
OGF_LARGE_FRAME void ogf_cast_echo_votes(ogf_ranking *ranking, const ogf_neighbour *neighbours,
                                         uint32_t count) {
  const ogf_store *store = ranking->store;
  const ogf_f32x4 *votes = ranking->scratch->votes[OGF_TASTE_VOTES];
  float gain = echo_gain(ranking, votes);
  ogf_f32x4 weights[OGF_NEIGHBOUR_LIMIT], totals = {0};
  for (uint32_t k = 0; k < count; k++) {
    const ogf_neighbour *from = &neighbours[k];
    ogf_links links = ogf_newest_items(store, from->user, from->links);
    float pairs = store->activity[from->user],
          echo = gain * echo_along(ranking->items, votes, links) * pairs / (float)links.count;
    float ratio = from->overlap / (echo + (float)OGF_ECHO_OFFSET),
          excess = echo > from->overlap ? echo - from->overlap : 0;
    weights[k] =
        (ogf_f32x4){ratio * ratio * from->similarity, excess * excess / pairs} + OGF_LEAST_VOTE_WEIGHT;
    totals += weights[k];
  }
  for (uint32_t k = 0; k < count; k++)
    ogf_spread(&ranking->items, ranking->scratch->votes[OGF_ECHO_VOTES],
               ogf_newest_items(store, neighbours[k].user, neighbours[k].links), weights[k] / totals,
               (ogf_f32x4){0});
  ranking->vote_kinds |= 1u << OGF_ECHO_VOTES;
}
