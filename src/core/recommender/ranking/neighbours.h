/* The users nearest to a history, as many as a budget of links pays for. */
#ifndef OGF_NEIGHBOURS_H
#define OGF_NEIGHBOURS_H

#include "ranking.h"

typedef struct {
  uint32_t user;
  uint32_t links;   /* how many of their newest to read */
  float overlap;    /* the items shared */
  float similarity; /* a squared cosine, in which recent items count for more; 1 for the nearest */
  float taste;      /* the same, with all items alike */
  float rare;       /* the overlap, weighted towards rare items; 1 for the largest */
  bool is_path;     /* whether their list is also read in its order */
} ogf_neighbour;

/* Returns how many it found. */
uint32_t ogf_find_neighbours(const ogf_ranking *ranking, ogf_neighbour neighbours[OGF_NEIGHBOUR_LIMIT]);

#endif
