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

/* Keeps the last rating of each item, in the order given, and gives back the room that repeats took. */
static bool drop_repeats(ogf_workspace *workspace, ogf_links *row) {
  ogf_links distinct = ogf_fresh_ratings(workspace, &(ogf_links){0}, row);
  memcpy(row->at, distinct.at, distinct.count * sizeof *row->at);
  ogf_wipe(row->at + distinct.count, (row->count - distinct.count) * sizeof *row->at);
  row->count = distinct.count;
  return row->capacity / 2 <= row->count || ogf_links_resize(row, row->count);
}

/* Takes the students' rows out of the graph. There are enough of them to saturate the filters, however large
 * the file. */
static bool enrol_students(ogf_fitter *fitter, double ratings) {
  ogf_recommender *model = fitter->model;
  uint32_t users = model->graph.user_ids.count, count = 0;
  double enough = 60000.0 * users / (ratings + 1);
  uint32_t wanted = (uint32_t)ogf_clamp(enough > 600 ? enough : 600, 0, 0.6 * users);
  fitter->students = ogf_allocate(wanted, sizeof *fitter->students);
  if (!fitter->students) return false;
  for (uint32_t user = 0; count < wanted; user++) {
    if (ogf_random_below(&model->random, users - user) >= wanted - count) continue;
    /* Each goes to a random place, so that they arrive shuffled. */
    uint32_t place = ogf_random_below(&model->random, count + 1);
    fitter->students[count] = fitter->students[place];
    fitter->students[place] = (student){user, model->graph.users[user].items};
    fitter->student_count = ++count;
    model->graph.users[user].items = (ogf_links){0};
  }
  return true;
}

static bool start(ogf_fitter *fitter) {
  ogf_recommender *model = fitter->model;
  ogf_ratings_graph *graph = &model->graph;
  if (!ogf_reserve_workspace(model)) return false;
  double ratings = 0;
  for (uint32_t user = 0; user < graph->user_ids.count; user++) {
    if (!drop_repeats(&model->workspace, &graph->users[user].items)) return false;
    ratings += graph->users[user].items.count;
  }
  if (!ogf_size_columns(graph) || !enrol_students(fitter, ratings)) return false;
  for (uint32_t user = 0; user < graph->user_ids.count; user++)
    ogf_links_sort(&graph->users[user].items, model->workspace.keys);
  ogf_fill_columns(graph);
  ogf_sort_by_popularity(graph, model->workspace.keys);
  ogf_recount(graph);
  return true;
}

static bool teach_next(ogf_fitter *fitter) {
  ogf_recommender *model = fitter->model;
  student *next = &fitter->students[fitter->taught++];
  if (!ogf_links_resize(&model->graph.users[next->user].items, next->ratings.count)) return false;
  ogf_absorb(model, next->user, &next->ratings, model->workspace.keys);
  ogf_links_release(&next->ratings);
  return true;
}

ogf_status ogf_fitter_step(ogf_fitter *fitter, double *progress) {
  if (fitter->failure) return fitter->failure;
  bool has_room = fitter->has_started || start(fitter);
  fitter->has_started = true;
  uint32_t end = ogf_at_most(fitter->taught + STUDENTS_A_STEP, fitter->student_count);
  while (has_room && fitter->taught < end) has_room = teach_next(fitter);
  *progress = (fitter->taught + 1.0) / (fitter->student_count + 1.0);
  return fitter->failure = has_room ? OGF_OK : OGF_OUT_OF_MEMORY;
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
