/* Checking a recorded stream, and walking through it. */
#ifndef OGF_HISTORY_H
#define OGF_HISTORY_H

#include "../filter/learner.h"
#include "../filter/stream.h"
#include "../ogf/research.h"

/* Checks the history against a stream that holds its starting graph. Values must suit `loss`. */
ogf_status ogf_history_check(const ogf_history *history, const ogf_stream *stream, uint32_t loss);

/* Fills a zeroed stream with the starting graph, and checks the rest. Free it whatever the status. */
ogf_status ogf_history_open(const ogf_history *history, const ogf_filter_options *options,
                            ogf_stream *stream);

ogf_attachment ogf_history_edges(const ogf_history *history, uint32_t arrival);

static inline bool ogf_history_knows(const ogf_history *history, uint32_t target) {
  return !history->unknown || !history->unknown[target];
}

/* Called for each target, while the stream is as its arrival found it. */
typedef ogf_status ogf_visitor(void *context, uint32_t target, const ogf_sample *sample);

/* Plays every arrival into a stream that has just been opened. */
ogf_status ogf_history_play(const ogf_history *history, ogf_stream *stream, ogf_visitor *visit,
                            void *context);

#endif
