/* Carries a request out on a model, and writes the answer as JSON. */
#ifndef WASI_ANSWER_H
#define WASI_ANSWER_H

#include "request.h"

/* A growing buffer. All zeros is empty; free `bytes` when done. */
typedef struct {
  char *bytes;
  size_t length, capacity;
  bool is_cut; /* an append found no memory, and later ones do nothing */
} text;

void text_append(text *out, const char *bytes, size_t length);

/* Appends the results, or the version after a write. On failure it appends nothing. */
bool answer_request(ogf_recommender *model, const request *asked, text *out, failure *why);

void answer_failure(const failure *why, text *out);

#endif
