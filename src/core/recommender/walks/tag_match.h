/* Comparing items by their tags. An item is a unit vector of its tags' weights, where a tag weighs
 * ln((items + 1) / its holders). Several items are summed under four weightings at
 * once, and any other item is then compared with those sums. */
#ifndef OGF_TAG_MATCH_H
#define OGF_TAG_MATCH_H

#include "../stored/store.h"

/* Keeps an item whose tags are all on every item from being blown up to unit length. */
#define OGF_LEAST_SQUARED_TAG_LENGTH 1e-2f

typedef struct {
  const ogf_store *store;
  ogf_f32x4 *by_tag; /* all zero before the first item is added, and after the last is cleared */
  float log_items;
  ogf_f32x4 squares; /* of each sum's length */
} ogf_tag_sums;

ogf_tag_sums ogf_begin_tag_sums(const ogf_store *store, ogf_f32x4 *by_tag);
/* sums += weights · the item's vector */
void ogf_add_item_tags(ogf_tag_sums *sums, uint32_t item, ogf_f32x4 weights);
/* Clears what adding the item touched. */
void ogf_clear_item_tags(const ogf_tag_sums *sums, uint32_t item);

/* Reads ahead the tags of `count` items, whose slots lie `stride` bytes apart: see touch.h. */
void ogf_fetch_tags(const ogf_store *store, const uint32_t *items, size_t stride, uint32_t count);

/* Each sum · the item's vector. */
ogf_f32x4 ogf_match_tags(const ogf_tag_sums *sums, uint32_t item);

/* The mean over an item's tags of ln(raters of an item with that tag / raters of any item), shrunk. */
float ogf_tag_popularity(const ogf_store *store, uint32_t item);

static inline ogf_taggings ogf_tags_to_read(const ogf_store *store, uint32_t item) {
  ogf_taggings tags = store->items[item].tags;
  return (ogf_taggings){tags.at, tags.count < OGF_ITEM_TAGS_READ ? tags.count : OGF_ITEM_TAGS_READ};
}

static inline float ogf_tag_weight(const ogf_tag_sums *sums, uint32_t tag) {
  return sums->log_items - sums->store->item_tags.log_holders[tag];
}

#endif
