/* Part of ogf.h: the outcome of a call. */
#ifndef OGF_STATUS_H
#define OGF_STATUS_H

/* The numbers are part of the wasm ABI: new ones go at the end. */
typedef enum {
  OGF_OK = 0,
  OGF_OUT_OF_MEMORY = 1,
  OGF_INVALID_ARGUMENT = 2,
  OGF_NOT_FINITE = 3,
  OGF_OUT_OF_RANGE = 4,
  OGF_LIMIT_EXCEEDED = 5,
  OGF_DIVERGED = 6,
  OGF_INVALID_ID = 7,
  OGF_MIXED_FEEDBACK = 8,
  OGF_NOT_A_MODEL = 9,
  OGF_MODEL_TRUNCATED = 10,
  OGF_MODEL_DAMAGED = 11,
  OGF_MODEL_TOO_NEW = 12,
  OGF_WRONG_MODEL_KIND = 13
} ogf_status;

/* A stable name, such as "not-finite". It is the `code` of the JavaScript and HTTP errors. */
const char *ogf_status_code(ogf_status status);

/* The cause in words. Both strings are static. */
const char *ogf_status_message(ogf_status status);

#endif
