/* Fitting is the paper's pre-training and then its stream: most users form the starting graph at once, and a
 * random sample, the students, arrive one by one to teach the filters. */
#include "../base/elementary.h"
#include "../base/memory.h"
#include "../base/random.h"
#include "model.h"

enum { STUDENTS_A_STEP = 32 };

typedef struct {
  uint32_t user;
  ogf_links ratings;
} student;

struct ogf_fitter {
  ogf_recommender *model;
  ogf_status failure;
  bool has_started;
  student *students;
  uint32_t student_count, taught;
  uint64_t *keys; /* scratch for the longest row */
  uint32_t longest;
};

ogf_status ogf_fitter_create(const ogf_recommender_options *options, ogf_fitter **fitter) {
  *fitter = ogf_allocate(1, sizeof **fitter);
  if (!*fitter) return OGF_OUT_OF_MEMORY;
  ogf_status status = ogf_recommender_create(options, &(*fitter)->model);
  if (!status) return OGF_OK;
  ogf_fitter_destroy(*fitter);
  *fitter = NULL;
  return status;
}

void ogf_fitter_destroy(ogf_fitter *fitter) {
  if (!fitter) return;
  for (uint32_t k = 0; k < fitter->student_count; k++) ogf_links_release(&fitter->students[k].ratings);
  free(fitter->students);
  if (fitter->keys) ogf_wipe(fitter->keys, fitter->longest * sizeof *fitter->keys);
  free(fitter->keys);
  ogf_recommender_destroy(fitter->model);
  free(fitter);
}

static ogf_status append(ogf_ratings_graph *graph, ogf_id user_id, ogf_id item_id, float rating) {
  uint32_t user, item;
  ogf_status status = ogf_intern_user(graph, user_id, &user);
  if (!status) status = ogf_intern_item(graph, item_id, &item);
  if (status) return status;
  ogf_links *row = &graph->users[user].items;
  if (!ogf_links_reserve(row, 1)) return OGF_OUT_OF_MEMORY;
  row->at[row->count++] = (ogf_link){item, rating};
  return OGF_OK;
}

ogf_status ogf_fitter_add(ogf_fitter *fitter, const ogf_id *users, const ogf_id *items, const double *ratings,
                          uint32_t count) {
  if (fitter->failure) return fitter->failure;
  ogf_recommender *model = fitter->model;
  ogf_status status = fitter->has_started ? OGF_INVALID_ARGUMENT : ogf_check_ids(users, count);
  if (!status) status = ogf_check_ids(items, count);
  if (!status) status = ogf_check_ratings(model, ratings, count);
  if (status || count == 0) return status;
  if (model->feedback != OGF_FEEDBACK_NONE && model->feedback != ogf_feedback_of(ratings))
    return OGF_MIXED_FEEDBACK;
  model->feedback = ogf_feedback_of(ratings);
  for (uint32_t i = 0; i < count && !fitter->failure; i++)
    fitter->failure = append(&model->graph, users[i], items[i], ratings ? (float)ratings[i] : 1);
  return fitter->failure;
}

/* Copies the students' rows while they are still in the order given. There are enough of them to saturate the
 * filters, however large the file. */
static bool enrol_students(ogf_fitter *fitter, double rows) {
  ogf_recommender *model = fitter->model;
  uint32_t users = model->graph.user_ids.count, count = 0;
  double enough = 60000.0 * users / (rows + 1);
  uint32_t wanted = (uint32_t)ogf_clamp(enough > 600 ? enough : 600, 0, 0.6 * users);
  fitter->students = ogf_allocate(wanted, sizeof *fitter->students);
  if (!fitter->students) return false;
  for (uint32_t user = 0; count < wanted; user++) {
    if (ogf_random_below(&model->random, users - user) >= wanted - count) continue;
    ogf_links row = model->graph.users[user].items, copy = {0};
    if (!ogf_links_resize(&copy, row.count)) return false;
    for (; copy.count < row.count; copy.count++) copy.at[copy.count] = row.at[copy.count];
    /* Each goes to a random place, so that they arrive shuffled. */
    uint32_t place = ogf_random_below(&model->random, count + 1);
    fitter->students[count] = fitter->students[place];
    fitter->students[place] = (student){user, copy};
    fitter->student_count = ++count;
  }
  return true;
}

static bool start(ogf_fitter *fitter) {
  ogf_recommender *model = fitter->model;
  ogf_ratings_graph *graph = &model->graph;
  double rows = 0;
  for (uint32_t user = 0; user < graph->user_ids.count; user++) {
    uint32_t count = graph->users[user].items.count;
    if (count > fitter->longest) fitter->longest = count;
    rows += count;
  }
  fitter->keys = ogf_allocate(fitter->longest, sizeof *fitter->keys);
  if (!fitter->keys || !enrol_students(fitter, rows)) return false;
  for (uint32_t user = 0; user < graph->user_ids.count; user++)
    ogf_links_sort(&graph->users[user].items, fitter->keys);
  if (!ogf_size_columns(graph) || !ogf_reserve_workspace(model)) return false;
  /* The students leave the graph, and their room stays. */
  for (uint32_t k = 0; k < fitter->student_count; k++) graph->users[fitter->students[k].user].items.count = 0;
  ogf_fill_columns(graph);
  ogf_sort_by_popularity(graph, model->workspace.keys);
  ogf_recount(graph);
  return true;
}

ogf_status ogf_fitter_step(ogf_fitter *fitter, double *progress) {
  if (!fitter->failure && !fitter->has_started && !start(fitter)) fitter->failure = OGF_OUT_OF_MEMORY;
  if (fitter->failure) return fitter->failure;
  fitter->has_started = true;
  uint32_t end = ogf_at_most(fitter->taught + STUDENTS_A_STEP, fitter->student_count);
  for (; fitter->taught < end; fitter->taught++) {
    student *next = &fitter->students[fitter->taught];
    ogf_absorb(fitter->model, next->user, &next->ratings, fitter->keys);
    ogf_links_release(&next->ratings);
  }
  *progress = (fitter->taught + 1.0) / (fitter->student_count + 1.0);
  return OGF_OK;
}

ogf_status ogf_fitter_finish(ogf_fitter *fitter, ogf_recommender **model) {
  *model = NULL;
  for (double progress = 0; progress < 1;) {
    ogf_status status = ogf_fitter_step(fitter, &progress);
    if (status) return status;
  }
  ogf_sort_by_popularity(&fitter->model->graph, fitter->model->workspace.keys);
  *model = fitter->model;
  fitter->model = NULL;
  fitter->failure = OGF_INVALID_ARGUMENT;
  return OGF_OK;
}
