/* Reading lines and writing bytes, on descriptors that a host may have left non-blocking. */
#ifndef WASI_STREAMS_H
#define WASI_STREAMS_H

#include "../protocol/request.h"

/* All zeros is the start of standard input. */
typedef struct {
  char bytes[MAX_BODY_BYTES + (1 << 16)];
  size_t start, searched, end;
  bool is_overlong, is_over;
} line_reader;

/* Waits for more input. False if it cannot be read. `is_over` is set at its end. */
bool lines_fill(line_reader *reader);

/* The next line that has already arrived and is not blank. An overlong one is dropped as it comes, and then
 * given with a length past MAX_BODY_BYTES. */
bool lines_next(line_reader *reader, const char **line, size_t *length);

bool write_all(int descriptor, const void *bytes, size_t length);

void sleep_milliseconds(int milliseconds);

#endif
