#ifndef OGF_PRETRAIN_H
#define OGF_PRETRAIN_H

#include "learner.h"
#include "stream.h"

/* Hides a random fifth of the nodes' values and fits the filter that predicts them from the rest.
 * Call it before the first arrival. `options` are the learner's, so their order may be below the stream's.
 * With `coefficients`, h(0) is those instead. */
ogf_status ogf_pretrain(const ogf_stream *stream, const ogf_filter_options *options,
                        const double *coefficients, ogf_prior *prior);

#endif
