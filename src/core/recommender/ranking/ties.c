#include "ties.h"

#include "../stored/keys.h"
#include "votes.h"

enum { AUDIENCE_BITS = 8 * sizeof(ogf_audience) };

static int32_t size_of_both(ogf_audience a, ogf_audience b) {
  return __builtin_popcountll(a[0] & b[0]) + __builtin_popcountll(a[1] & b[1]);
}

static void append(ogf_liked_audiences *liked, ogf_audience audience) {
  float size = (float)size_of_both(audience, audience);
  liked->audiences[liked->count] = audience;
  liked->per_member[liked->count++] = 1 / (size + (float)OGF_TIE_SHRINKAGE);
}

void ogf_draw_audiences(ogf_ranking *ranking, const ogf_neighbour *neighbours, uint32_t count) {
  ogf_audience *audiences = ranking->scratch->audiences;
  uint64_t *keys = ranking->scratch->keys;
  const ogf_walk walk = ranking->items;
  for (uint32_t k = 0; k < count; k++) keys[k] = ogf_key(neighbours[k].similarity, k);
  for (uint32_t k = ogf_keep_best(keys, count, AUDIENCE_BITS); k-- > 0;) {
    const ogf_neighbour *member = &neighbours[ogf_key_index(keys[k])];
    ogf_links links = ogf_newest_items(ranking->store, member->user, member->links);
    ogf_audience bit = {k < 64 ? (uint64_t)1 << k : 0, k < 64 ? 0 : (uint64_t)1 << (k - 64)};
    for (const ogf_hop *link = links.at; link != links.at + links.count; link++)
      audiences[ogf_place_of(&walk, link->node)] |= bit;
  }
  ranking->has_audiences = true;
  ranking->liked.count = 0;
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    const ogf_history_entry *entry = &ranking->history->entries[k];
    ogf_audience audience = audiences[ogf_place_of(&walk, entry->link.node)];
    /* A disliked item's ties would draw its look-alikes in. */
    if ((audience[0] | audience[1]) && !entry->is_hidden &&
        ranking->weights[k].liking > OGF_LEAST_TIED_LIKING)
      append(&ranking->liked, audience);
  }
  while (ranking->liked.count % 4) append(&ranking->liked, (ogf_audience){0});
}

/* Four of the history's items at a time. */
float ogf_strongest_tie(const ogf_ranking *ranking, uint32_t item) {
  const ogf_liked_audiences *liked = &ranking->liked;
  ogf_audience audience = ranking->scratch->audiences[ogf_place_of(&ranking->items, item)];
  ogf_f32x4 best = {0};
  for (uint32_t k = 0; k < liked->count; k += 4) {
    const ogf_audience *others = liked->audiences + k;
    ogf_i32x4 sizes = {size_of_both(others[0], audience), size_of_both(others[1], audience),
                       size_of_both(others[2], audience), size_of_both(others[3], audience)};
    ogf_f32x4 shares = __builtin_convertvector(sizes, ogf_f32x4) * ogf_load_f32x4(liked->per_member + k);
    best = ogf_larger4(shares, best);
  }
  return ogf_largest4(best);
}
