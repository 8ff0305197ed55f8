/* The fast path of ogf_filter_observe_many. It gives the same bits as one call an arrival. */
#ifndef OGF_BULK_H
#define OGF_BULK_H

#include "model.h"

/* Whether an arrival only appends: no old row changes and no centrality is due. */
static inline bool ogf_bulk_applies(const ogf_stream *stream) {
  return !stream->graph.undirected && stream->rules.shape.rules == 1;
}

/* Observes checked arrivals one after another, into reserved room. After a failure, undo the change. */
ogf_status ogf_bulk_observe(ogf_filter *filter, const ogf_arrivals *arrivals, double *predictions);

#endif
