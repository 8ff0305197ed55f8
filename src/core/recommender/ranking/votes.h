/* The hop from users back to items: other users vote for the items in their lists, each vote scaled by how
 * much the voter liked the item. */
#ifndef OGF_VOTES_H
#define OGF_VOTES_H

#include "neighbours.h"

/* The lanes of the taste votes, which a neighbour gives to their whole list alike. OGF_CHOSEN is OGF_NEAR
 * without the liking. */
enum { OGF_CHOSEN, OGF_NEAR, OGF_WIDE, OGF_RARE };
/* Of the path votes, which go by an item's distance in the list from the history's own items. */
enum { OGF_AFTER_LAST, OGF_AFTER_RECENT, OGF_BEFORE_RECENT, OGF_AROUND };
/* Of the echo votes, for long histories with no order. */
enum { OGF_SURPRISING, OGF_OVERSHOT };
/* The cohort votes have a lane for each of the visitor's tags. */

/* Keeps every weight positive, and far from the subnormal floats that are slow on many processors. */
#define OGF_LEAST_VOTE_WEIGHT 1e-9f

/* Fills the scratch space's votes, and the ranking's fields about them. */
void ogf_cast_votes(ogf_ranking *ranking);

/* Records that a kind has been cast, and makes it a distribution over the items that the visitor lacks. */
void ogf_total_votes(ogf_ranking *ranking, ogf_vote_kind kind);

static inline ogf_links ogf_newest_items(const ogf_store *store, uint32_t user, uint32_t most) {
  return ogf_newest(store->users[user].items, most);
}

/* ---- paths.c, echo.c: both cast their votes after the taste votes ---- */

/* Before any vote, because more is read of these neighbours. */
void ogf_choose_paths(const ogf_store *store, ogf_neighbour *neighbours, uint32_t count);
void ogf_cast_path_votes(ogf_ranking *ranking, const ogf_neighbour *neighbours, uint32_t count);
void ogf_cast_echo_votes(ogf_ranking *ranking, const ogf_neighbour *neighbours, uint32_t count);

#endif
