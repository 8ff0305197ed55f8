/* One function for each row of OGF_NEW_ITEM_TAPS: what an item's tags alone say of it, for this history. */
#include "../stored/keys.h"
#include "ranking.h"

typedef ogf_f32x4 four;

/* A sum of vectors cannot tell one close twin from many distant cousins, so the last two compare item by
 * item: the mean over the history of the cosine squared, and to the fourth. */
typedef struct {
  four cosine, tag_popularity, tags;
  four squares, fourths;
} matches;

static void compare_with_each(const ogf_ranking *ranking, const uint32_t items[4], matches *found) {
  static const four lanes[4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  const ogf_history *history = ranking->history;
  ogf_tag_sums vectors = ogf_begin_tag_sums(ranking->store, ranking->scratch->tag_lanes);
  float likings = OGF_FAINTEST;
  for (int k = 0; k < 4; k++) ogf_add_item_tags(&vectors, items[k], lanes[k]);
  for (uint32_t k = ogf_first_summarised(history); k < history->count; k++) {
    four cosines = ogf_match_tags(&vectors, history->entries[k].link.node), squares = cosines * cosines;
    found->squares += ranking->weights[k].liking * squares;
    found->fourths += ranking->weights[k].liking * squares * squares;
    likings += ranking->weights[k].liking;
  }
  for (int k = 0; k < 4; k++) ogf_clear_item_tags(&vectors, items[k]);
  found->squares /= likings;
  found->fourths /= likings;
}

static four tag_cosine(const matches *at) {
  return ogf_log4(1 + at->cosine / (float)OGF_CHANCE_TAG_COSINE);
}

static four cousins(const matches *at) {
  return ogf_log4(1 + at->squares / (float)OGF_CHANCE_COUSIN_MATCH);
}

static four twins(const matches *at) {
  return ogf_log4(1 + at->fourths / (float)OGF_CHANCE_TWIN_MATCH);
}

static four prospect(const matches *at) {
  return at->tag_popularity;
}

static four tag_count(const matches *at) {
  return ogf_log4(1 + at->tags);
}

void ogf_new_item_taps(const ogf_ranking *ranking, const uint32_t items[4],
                       four taps[OGF_NEW_ITEM_TAP_COUNT]) {
  matches at = {0};
  for (int k = 0; k < 4; k++) {
    four cosines = ogf_at_least4(ogf_match_tags(&ranking->tag_sums, items[k]) * ranking->per_tag_length, 0);
    at.cosine[k] = cosines[OGF_ALL_TAGS];
    at.tag_popularity[k] = ogf_tag_popularity(ranking->store, items[k]);
    at.tags[k] = (float)ranking->store->items[items[k]].tags.count;
  }
  compare_with_each(ranking, items, &at);
#define COMPUTE(id, name, ...) taps[OGF_TAP_##name] = name(&at);
  OGF_NEW_ITEM_TAPS(COMPUTE)
#undef COMPUTE
}
