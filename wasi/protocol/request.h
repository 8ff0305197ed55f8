/* From JSON to a checked request. src/js/http/request.ts makes the same checks in the same order, so that
 * every host refuses a bad request with the same code. */
#ifndef WASI_REQUEST_H
#define WASI_REQUEST_H

#include "failure.h"
#include "ogf.h"

enum { MAX_BODY_BYTES = 1 << 20, MAX_NESTING = 16, MAX_RATINGS = 10000, MAX_IDS = 50000, MAX_COUNT = 10000 };

typedef enum { OP_PREDICT, OP_RECOMMEND, OP_OBSERVE, OP_FORGET, OP_IN_BODY } operation;

typedef struct {
  ogf_id *at; /* NULL if the field is absent */
  uint32_t count;
} id_list;

typedef struct {
  operation op;
  ogf_id user;
  id_list rated, items, among, exclude;
  double *ratings; /* one for each of `rated`, or NULL for events with no rating */
  uint32_t count;
  char *id_bytes;
  size_t id_length;
} request;

/* Safe on untrusted bytes, and keeps no pointer to them. With OP_IN_BODY, the field "op" names the operation.
 * A length past MAX_BODY_BYTES is refused unread. Release the request whether or not this succeeds. */
bool request_parse(request *parsed, operation op, const char *body, size_t length, failure *why);
void request_release(request *parsed);

#endif
