#include "tags.h"

#include "../../base/elementary.h"
#include "keys.h"

ogf_status ogf_check_tags(ogf_tag_list list) {
  if (list.count > OGF_MAX_TAGS) return OGF_LIMIT_EXCEEDED;
  ogf_status status = ogf_check_ids(list.tags, list.count);
  return status == OGF_INVALID_ID ? OGF_INVALID_ARGUMENT : status;
}

static void release_tag(ogf_tag *tag) {
  ogf_discard(tag->members, tag->capacity, sizeof *tag->members);
  free(tag->bits.words);
  *tag = (ogf_tag){0};
}

void ogf_release_tag_table(ogf_tag_table *table) {
  for (size_t tag = 0; tag < table->capacity; tag++) release_tag(&table->tags[tag]);
  free(table->tags);
  free(table->log_holders);
  ogf_ids_release(&table->ids);
}

bool ogf_size_tag_table(ogf_tag_table *table) {
  return ogf_reserve(&table->log_holders, &(size_t){table->capacity}, table->ids.count, sizeof(float)) &&
         ogf_reserve(&table->tags, &table->capacity, table->ids.count, sizeof *table->tags);
}

ogf_status ogf_draft_taggings(ogf_tag_table *table, ogf_id_draft *draft, ogf_tag_list list,
                              ogf_taggings *taggings) {
  *taggings = (ogf_taggings){0};
  if (list.count == 0) return OGF_OK;
  uint64_t keys[OGF_MAX_TAGS];
  for (uint32_t k = 0; k < list.count; k++) {
    uint32_t slot;
    ogf_status status = ogf_draft_id(draft, list.tags[k], &slot);
    if (status) return status;
    keys[k] = (uint64_t)~slot << 32 | k;
  }
  if (table->ids.held > OGF_MAX_DISTINCT_TAGS) return OGF_LIMIT_EXCEEDED;
  taggings->at = ogf_allocate(list.count, sizeof *taggings->at);
  if (!taggings->at || !ogf_size_tag_table(table)) return OGF_OUT_OF_MEMORY;
  ogf_sort_keys(keys, list.count);
  for (uint32_t k = 0; k < list.count; k++)
    if (k == 0 || keys[k] >> 32 != keys[k - 1] >> 32)
      taggings->at[taggings->count++].tag = ~(uint32_t)(keys[k] >> 32);
  return OGF_OK;
}

void ogf_release_taggings(ogf_taggings *taggings) {
  ogf_discard(taggings->at, taggings->count, sizeof *taggings->at);
  *taggings = (ogf_taggings){0};
}

bool ogf_are_same_tags(ogf_taggings a, ogf_taggings b) {
  for (uint32_t k = 0; k < a.count && a.count == b.count; k++)
    if (a.at[k].tag != b.at[k].tag) return false;
  return a.count == b.count;
}

ogf_tagging *ogf_find_tagging(ogf_taggings taggings, uint32_t tag) {
  for (uint32_t low = 0, high = taggings.count; low < high;) {
    uint32_t middle = (low + high) / 2;
    if (taggings.at[middle].tag == tag) return &taggings.at[middle];
    if (taggings.at[middle].tag < tag)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}

void ogf_count_holder(ogf_tag_table *table, uint32_t slot, int change) {
  ogf_tag *tag = &table->tags[slot];
  tag->holders += (uint32_t)change;
  table->taggings += change;
  if (tag->holders) {
    table->log_holders[slot] = (float)ogf_rough_log(tag->holders);
  } else {
    release_tag(tag);
    ogf_ids_remove(&table->ids, slot);
  }
}
