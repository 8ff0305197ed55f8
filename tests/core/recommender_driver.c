/* Runs the recommender natively on a job from tests/recommender/job.mjs, and prints the job's checksums and
 * the seconds that each phase took. The test compares the checksums with wasm's, and the benchmark the times.
 */
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "ogf.h"
#include "storage/envelope.h"
#include "support/check.h"

enum { ID_ROOM = 16, TOP = 10 };

typedef struct {
  uint32_t count;
  char *text;
  ogf_id *users, *items;
  double *ratings;
} rows;

static double read_number(void) {
  char word[32];
  CHECK(scanf("%31s", word) == 1);
  return strtod(word, NULL);
}

static ogf_id read_id(char *room) {
  CHECK(scanf("%15s", room) == 1);
  return (ogf_id){room, (uint32_t)strlen(room)};
}

static rows read_rows(void) {
  uint32_t count = (uint32_t)read_number();
  rows read = {count, ogf_allocate(count, 2 * (size_t)ID_ROOM), ogf_allocate(count, sizeof(ogf_id)),
               ogf_allocate(count, sizeof(ogf_id)), ogf_allocate(count, sizeof(double))};
  for (size_t i = 0; i < count; i++) {
    read.users[i] = read_id(read.text + 2 * i * ID_ROOM);
    read.items[i] = read_id(read.text + (2 * i + 1) * ID_ROOM);
    read.ratings[i] = read_number();
  }
  return read;
}

static void release(rows *read) {
  free(read->text);
  free(read->users);
  free(read->items);
  free(read->ratings);
}

static ogf_who user_at(const rows *all, uint32_t first) {
  uint32_t end = first;
  while (end < all->count && strcmp(all->users[end].bytes, all->users[first].bytes) == 0) end++;
  return (ogf_who){all->users[first], all->items + first, all->ratings + first, end - first};
}

static double predict(ogf_recommender *model, ogf_who user, ogf_prediction *results) {
  ogf_who half = {{0}, user.items, user.ratings, user.count / 2};
  uint32_t count = user.count - half.count;
  CHECK_OK(ogf_recommender_predict(model, &half, user.items + half.count, count, OGF_SCORER_FILTER, results));
  double sum = 0;
  for (uint32_t k = 0; k < count; k++) sum += results[k].score + results[k].high;
  return sum;
}

static double recommend(ogf_recommender *model, ogf_who user, uint32_t shown) {
  ogf_who who = {{0}, user.items, user.ratings, user.count < shown ? user.count : shown};
  ogf_scored_item top[TOP];
  uint32_t found;
  CHECK_OK(ogf_recommender_recommend(model, &who, &(ogf_selection){.count = TOP}, top, &found));
  double sum = 0;
  for (uint32_t k = 0; k < found; k++) sum += top[k].score;
  return sum;
}

static uint32_t file_checksum(const ogf_recommender *model) {
  size_t size = ogf_recommender_saved_size(model);
  uint8_t *file = ogf_allocate(size, 1);
  CHECK_OK(ogf_recommender_save(model, file, size));
  uint32_t checksum = ogf_decode_u32(file + size - 4);
  free(file);
  return checksum;
}

static void run_job(const rows *fitted, const ogf_who *users, ogf_prediction *results) {
  ogf_fitter *fitter;
  ogf_recommender *model;
  clock_t start = clock();
  CHECK_OK(ogf_fitter_create(NULL, &fitter));
  CHECK_OK(ogf_fitter_add(fitter, fitted->users, fitted->items, fitted->ratings, fitted->count));
  CHECK_OK(ogf_fitter_finish(fitter, &model));
  printf("{\"seconds\":[%g", (double)(clock() - start) / CLOCKS_PER_SEC);
  double sum = 0;
  for (int phase = 0; phase < 4; phase++) {
    start = clock();
    for (const ogf_who *user = users; user->count; user++) {
      if (phase == 0) sum += predict(model, *user, results);
      if (phase == 1 || phase == 2) sum += recommend(model, *user, phase == 1 ? 10 : UINT32_MAX);
      if (phase == 3) CHECK_OK(ogf_recommender_observe(model, user));
    }
    printf(",%g", (double)(clock() - start) / CLOCKS_PER_SEC);
  }
  printf("],\"sum\":%.17g,\"checksum\":%u}\n", sum, file_checksum(model));
  ogf_recommender_destroy(model);
  ogf_fitter_destroy(fitter);
}

int main(int argument_count, char **arguments) {
  rows fitted = read_rows(), newcomers = read_rows();
  ogf_prediction *results = ogf_allocate(newcomers.count, sizeof *results);
  /* It ends with a user who has no ratings. */
  ogf_who *users = ogf_allocate(newcomers.count + 1, sizeof *users);
  for (uint32_t first = 0, k = 0; first < newcomers.count; first += users[k++].count)
    users[k] = user_at(&newcomers, first);
  if (argument_count > 1 && strcmp(arguments[1], "warm") == 0) run_job(&fitted, users, results);
  run_job(&fitted, users, results);
  release(&fitted);
  release(&newcomers);
  free(users);
  free(results);
  return 0;
}
