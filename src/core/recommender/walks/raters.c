#include "raters.h"

uint32_t ogf_rater_window(const ogf_store *store, const ogf_history_entry *entries, uint32_t count,
                          double budget, double most) {
  enum { ROUNDS = 3 };
  double window = budget / (count + 1e-9);
  for (int round = 0; round < ROUNDS && window < most; round++) {
    double left = budget, hungry = 0;
    for (uint32_t k = 0; k < count; k++) {
      double raters = ogf_raters_of(store, &entries[k]).count;
      if (raters <= window)
        left -= raters;
      else
        hungry++;
    }
    window = hungry == 0 ? most : left / hungry;
  }
  return (uint32_t)ogf_clamp(window < most ? window : most, 1, OGF_MAX_REACH);
}

ogf_walk ogf_begin_walk_to_raters(const ogf_store *store, ogf_scratch *scratch,
                                  const ogf_history_entry *entries, uint32_t count, uint32_t window) {
  uint64_t links = 0;
  for (uint32_t k = 0; k < count; k++) links += ogf_newest(ogf_raters_of(store, &entries[k]), window).count;
  for (uint32_t k = 0; k < count && ogf_is_large(store); k++)
    ogf_links_fetch(ogf_newest(ogf_raters_of(store, &entries[k]), window), true);
  return ogf_begin_walk(scratch->to_users, store->user_ids.count, links);
}

void ogf_end_walk_to_raters(ogf_scratch *scratch, const ogf_walk *walk) {
  ogf_clear_sums(walk, scratch->user_sums);
  ogf_end_walk(walk);
}
