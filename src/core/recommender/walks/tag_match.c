#include "tag_match.h"

#include "../../base/elementary.h"

ogf_tag_sums ogf_begin_tag_sums(const ogf_store *store, ogf_f32x4 *by_tag) {
  return (ogf_tag_sums){store, by_tag, .log_items = (float)ogf_rough_log(store->item_ids.held + 1.0)};
}

void ogf_add_item_tags(ogf_tag_sums *sums, uint32_t item, ogf_f32x4 weights) {
  ogf_taggings tags = ogf_tags_to_read(sums->store, item);
  float squares = OGF_LEAST_SQUARED_TAG_LENGTH;
  for (uint32_t k = 0; k < tags.count; k++)
    squares += ogf_tag_weight(sums, tags.at[k].tag) * ogf_tag_weight(sums, tags.at[k].tag);
  weights /= sqrtf(squares);
  for (uint32_t k = 0; k < tags.count; k++) {
    ogf_f32x4 *sum = &sums->by_tag[tags.at[k].tag];
    ogf_f32x4 term = weights * ogf_tag_weight(sums, tags.at[k].tag);
    sums->squares += term * (2 * *sum + term);
    *sum += term;
  }
}

void ogf_clear_item_tags(const ogf_tag_sums *sums, uint32_t item) {
  ogf_taggings tags = ogf_tags_to_read(sums->store, item);
  for (uint32_t k = 0; k < tags.count; k++) sums->by_tag[tags.at[k].tag] = (ogf_f32x4){0};
}

void ogf_fetch_tags(const ogf_store *store, const uint32_t *items, size_t stride, uint32_t count) {
  const ogf_item *all = store->items;
  const char *first = (const char *)items, *end = first + stride * count;
  for (const char *next = first; next < end; next += stride)
    ogf_touch_one(&all[*(const uint32_t *)next].tags, 1);
  for (const char *next = first; next < end; next += stride) {
    ogf_taggings tags = all[*(const uint32_t *)next].tags;
    if (tags.count == 0) continue;
    ogf_touch_one(tags.at, 1);
    ogf_touch_one(tags.at + tags.count - 1, 1);
  }
}

ogf_f32x4 ogf_match_tags(const ogf_tag_sums *sums, uint32_t item) {
  ogf_taggings tags = ogf_tags_to_read(sums->store, item);
  ogf_f32x4 products = {0};
  float squares = OGF_LEAST_SQUARED_TAG_LENGTH;
  for (uint32_t k = 0; k < tags.count; k++) {
    float weight = ogf_tag_weight(sums, tags.at[k].tag);
    products += sums->by_tag[tags.at[k].tag] * weight;
    squares += weight * weight;
  }
  return products / sqrtf(squares);
}

float ogf_tag_popularity(const ogf_store *store, uint32_t item) {
  ogf_taggings tags = ogf_tags_to_read(store, item);
  if (tags.count == 0 || store->totals.count == 0) return 0;
  double usual = store->totals.count / store->item_ids.held, sum = 0, prior = OGF_TAG_POPULARITY_PRIOR_ITEMS;
  for (uint32_t k = 0; k < tags.count; k++) {
    const ogf_tag *tag = &store->item_tags.tags[tags.at[k].tag];
    double others = tag->pairs - store->items[item].users;
    sum += ogf_rough_log((others / usual + prior) / (tag->holders - 1 + prior));
  }
  return (float)(sum / tags.count);
}
