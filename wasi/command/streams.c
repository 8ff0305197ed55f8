#include "streams.h"

#include <errno.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

void sleep_milliseconds(int milliseconds) {
  nanosleep(&(struct timespec){.tv_nsec = 1000000L * milliseconds}, NULL);
}

static bool should_retry(void) {
  if (errno != EAGAIN && errno != EINTR) return false;
  sleep_milliseconds(1);
  return true;
}

bool lines_fill(line_reader *reader) {
  if (reader->end - reader->start > MAX_BODY_BYTES) {
    reader->is_overlong = true;
    reader->start = reader->end;
  }
  if (reader->start) memmove(reader->bytes, reader->bytes + reader->start, reader->end - reader->start);
  reader->searched = reader->end -= reader->start;
  reader->start = 0;
  ssize_t count;
  do count = read(STDIN_FILENO, reader->bytes + reader->end, sizeof reader->bytes - reader->end);
  while (count < 0 && should_retry());
  if (count < 0) return false;
  reader->end += (size_t)count;
  reader->is_over = count == 0;
  /* The last line may lack its newline. */
  if (reader->is_over) reader->bytes[reader->end++] = '\n';
  return true;
}

bool lines_next(line_reader *reader, const char **line, size_t *length) {
  for (;;) {
    const char *newline = memchr(reader->bytes + reader->searched, '\n', reader->end - reader->searched);
    if (!newline) return false;
    *line = reader->bytes + reader->start;
    *length = reader->is_overlong ? MAX_BODY_BYTES + 1 : (size_t)(newline - *line);
    reader->searched = reader->start = (size_t)(newline + 1 - reader->bytes);
    reader->is_overlong = false;
    if (strspn(*line, " \t\r") < *length) return true;
  }
}

bool write_all(int descriptor, const void *bytes, size_t length) {
  for (size_t done = 0; done < length;) {
    ssize_t count = write(descriptor, (const char *)bytes + done, length - done);
    if (count < 0 && !should_retry()) return false;
    if (count > 0) done += (size_t)count;
  }
  return true;
}
