/* A long pass over a graph, as many short calls.
 *
 * A wasm engine starts a function in slow code, and swaps in the optimised code only between calls. A pass
 * that is one call, or is inlined into one, would stay slow to its end. */
#ifndef OGF_CHUNKS_H
#define OGF_CHUNKS_H

#include <stdint.h>

#define OGF_CHUNK 64u

/* Does the work for first … end − 1, which are at most OGF_CHUNK. */
typedef void ogf_chunk_work(void *context, uint32_t first, uint32_t end);

/* `work` is volatile so that no optimiser inlines it. */
static inline void ogf_in_chunks(ogf_chunk_work *volatile work, void *context, uint32_t first, uint32_t end) {
  for (; end - first > OGF_CHUNK; first += OGF_CHUNK) work(context, first, first + OGF_CHUNK);
  work(context, first, end);
}

#endif
