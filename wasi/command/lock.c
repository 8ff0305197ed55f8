#include "lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "streams.h"

enum { PATIENCE_SECONDS = 120, RANDOM_DIGITS = 16 };

static double seconds_of(struct timespec time) {
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

double seconds_now(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_REALTIME, &now);
  return seconds_of(now);
}

/* A draft's name starts LEASE-RANDOM. Returns 0 for any other file. */
static long lease_of(const char *name) {
  char *end;
  long lease = strtol(name, &end, 10);
  return lease > 0 && *end == '-' && strspn(end + 1, "0123456789abcdef") == RANDOM_DIGITS ? lease : 0;
}

/* Counts the other drafts, and deletes those whose lease is over. -1 if the folder cannot be listed. */
static int count_rivals(const model_lock *lock, const char *own_name) {
  DIR *folder = opendir(lock->folder);
  if (!folder) return -1;
  int rivals = 0;
  for (struct dirent *entry; (errno = 0, entry = readdir(folder));) {
    long lease = lease_of(entry->d_name);
    if (!lease || strcmp(entry->d_name, own_name) == 0) continue;
    char path[2 * PATH_ROOM];
    struct stat draft;
    snprintf(path, sizeof path, "%s/%s", lock->folder, entry->d_name);
    /* In either direction, in case the clock was set back. */
    bool is_over = stat(path, &draft) == 0 && fabs(seconds_now() - seconds_of(draft.st_mtim)) > (double)lease;
    rivals += !is_over || unlink(path) != 0;
  }
  int cause = errno;
  closedir(folder);
  errno = cause;
  return cause ? -1 : rivals;
}

/* Returns 0 with the lock, EAGAIN if it is worth another try, or else the cause. */
static int try_lock(model_lock *lock, const char *name) {
  if (mkdir(lock->folder, 0777) != 0 && errno != EEXIST) return errno;
  int rivals = count_rivals(lock, name);
  if (rivals == 0) {
    lock->descriptor = open(lock->draft, O_WRONLY | O_CREAT | O_EXCL, 0666);
    rivals = lock->descriptor < 0 ? -1 : count_rivals(lock, name);
  }
  if (rivals == 0) return 0;
  /* ENOENT: the last holder removed the folder in between. */
  int cause = rivals > 0 || errno == ENOENT ? EAGAIN : errno;
  if (lock->descriptor >= 0) lock_release(lock);
  return cause;
}

bool lock_take(model_lock *lock, const char *target, int lease_seconds) {
  uint64_t random;
  char name[32];
  if (getentropy(&random, sizeof random) != 0) return false;
  snprintf(name, sizeof name, "%d-%016llx", lease_seconds, (unsigned long long)random);
  snprintf(lock->folder, sizeof lock->folder, "%s.writing", target);
  snprintf(lock->draft, sizeof lock->draft, "%s/%s", lock->folder, name);
  lock->descriptor = -1;
  for (double start = seconds_now(); seconds_now() - start < (double)PATIENCE_SECONDS;) {
    errno = try_lock(lock, name);
    if (errno != EAGAIN) return errno == 0;
    random = random >> 3 | random << 61;
    sleep_milliseconds(1 + (int)(random & 7));
  }
  errno = EBUSY;
  return false;
}

void lock_release(model_lock *lock) {
  if (lock->descriptor >= 0) close(lock->descriptor);
  lock->descriptor = -1;
  unlink(lock->draft);
  rmdir(lock->folder);
}
