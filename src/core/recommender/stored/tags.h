/* A table of tags. The items have one and the users another. A tag leaves with its last holder. */
#ifndef OGF_TAGS_H
#define OGF_TAGS_H

#include "bits.h"
#include "ids.h"
#include "timeline.h"

typedef struct {
  uint32_t tag;
  uint32_t place; /* of an item, among the tag's members */
} ogf_tagging;

/* One item's or user's tags, by slot. */
typedef struct {
  ogf_tagging *at;
  uint32_t count;
} ogf_taggings;

typedef struct {
  /* Of an item tag: all its items, as a heap with the most rated on top.
   * Of a user tag: its OGF_COHORT_SIZE most recently active users, oldest first. */
  uint32_t *members;
  size_t capacity;
  uint32_t count;
  uint32_t holders;
  double pairs;        /* that its items are in */
  ogf_average telling; /* of a user tag: see ogf_note_shared_tags */
  ogf_bits bits;       /* its items again, once it is common */
} ogf_tag;

typedef struct {
  ogf_ids ids;
  ogf_tag *tags;
  float *log_holders; /* apart, because a request reads them by the thousand */
  size_t capacity;
  double taggings;
} ogf_tag_table;

ogf_status ogf_check_tags(ogf_tag_list list);

void ogf_release_tag_table(ogf_tag_table *table);
/* Gives each of the ids' slots a tag. */
bool ogf_size_tag_table(ogf_tag_table *table);

/* Turns a checked list into taggings, which the caller owns even after a failure. `draft` is of the table's
 * ids. */
ogf_status ogf_draft_taggings(ogf_tag_table *table, ogf_id_draft *draft, ogf_tag_list list,
                              ogf_taggings *taggings);
void ogf_release_taggings(ogf_taggings *taggings);
bool ogf_are_same_tags(ogf_taggings a, ogf_taggings b);

/* NULL if there is no such tag among them. */
ogf_tagging *ogf_find_tagging(ogf_taggings taggings, uint32_t tag);

/* `change` is 1 or −1, or 0 after `holders` was set. */
void ogf_count_holder(ogf_tag_table *table, uint32_t tag, int change);

#endif
