/* A model kept equal to its file, which other processes may be writing too. */
#ifndef WASI_MODEL_FILE_H
#define WASI_MODEL_FILE_H

#include "../protocol/failure.h"

/* A model file ends in its checksum, which tells versions apart where an inode and a time do not. */
typedef struct {
  uint64_t inode, size, modified, checksum;
} fingerprint;

/* Set `path` and zero the rest. */
typedef struct {
  const char *path;
  ogf_recommender *model;
  fingerprint held; /* of the file that the model equals; zeros while it has writes that the file lacks */
} model_file;

/* Loads the file unless the model already equals it. On failure the model stays as it was. */
bool model_file_follow(model_file *file, failure *why);

/* Runs `change` as the only writer, and saves the model if that changed it. If another writer takes the lock
 * over, `change` runs again on what that writer saved. */
bool model_file_update(model_file *file, void (*change)(void *context), void *context, failure *why);

#endif
