/* A random site, kept twice: in a model, and in dense matrices of doubles that follow the manual. It is
 * small enough that no bound on a request's work applies. */
#ifndef TEST_RECOMMENDER_WORLD_H
#define TEST_RECOMMENDER_WORLD_H

#include "recommender_samples.h"

/* The last few items never get an event, and the few before them hardly any. */
enum { USERS = 150, ITEMS = 48, NEW_ITEMS = 4, ITEM_TAGS = 10, USER_TAGS = 6, NOBODY = USERS };

#define EACH_USER(v) for (uint32_t v = 0; (v) < USERS; (v)++)
#define EACH_ITEM(i) for (uint32_t i = 0; (i) < ITEMS; (i)++)

typedef enum { STARS, PLAY_COUNTS, CLICKS, WEIGHTED_CLICKS, FEEDBACK_KINDS } feedback_kind;

typedef struct {
  double value;   /* a rating or a strength */
  double time;    /* NaN for none */
  uint32_t visit; /* numbered over the whole site, from 1 */
  bool has;
  uint32_t repeats;
} pair;

/* For a weighted mean and variance. The first value counts in full, and what it lacks counts as a 0. */
typedef struct {
  double weight, sum, squares;
} tally;

typedef struct {
  double clock, counts[4][ITEMS];
  double latest[4][ITEMS]; /* what is left of one whole event at the time of an item's last */
} dense_trend;

typedef struct {
  ogf_recommender *model;
  uint64_t random;
  feedback_kind kind;
  bool is_timed;
  uint32_t without, visits;
  double now, fillers;
  pair pairs[USERS][ITEMS];
  bool item_tags[ITEMS][ITEM_TAGS], user_tags[USERS][USER_TAGS], is_set[ITEMS];
  double born[ITEMS], last_counted[ITEMS], seniority[ITEMS], hours[ITEMS][4];
  double last_clock[USERS], last_time[USERS], load[USERS];
  uint32_t last_visit[USERS];
  dense_trend trends[OGF_TRENDS];
  tally telling[USER_TAGS], log_gaps, loads;
  /* Counted again from the matrix after each visit. */
  double raters[ITEMS], sizes[USERS], pair_count, mean, deviation, low, high;
} world;

/* Whose taps are wanted: a stored user, some given events, or both. */
typedef struct {
  uint32_t user;
  pair history[ITEMS];
  bool tags[USER_TAGS];
  double time; /* of the request */
} visitor;

static inline uint32_t draw(world *site, uint32_t bound) {
  return ogf_random_below(&site->random, bound);
}

static inline bool is_rated(const world *site) {
  return site->kind <= PLAY_COUNTS;
}

static inline uint32_t item_slot(const world *site, uint32_t item) {
  return ogf_ids_find(&site->model->store.item_ids, sample_id(item));
}

static inline const ogf_user *stored_user(const world *site, uint32_t user) {
  static const ogf_user nobody;
  uint32_t slot = ogf_ids_find(&site->model->store.user_ids, sample_id(user));
  return slot == OGF_NO_SLOT ? &nobody : &site->model->store.users[slot];
}

/* The order within a visit is the model's own choice. */
static inline uint32_t place_in_list(const world *site, uint32_t user, uint32_t item) {
  return ogf_links_find(&stored_user(site, user)->items, item_slot(site, item));
}

static inline double within(double x, double low, double high) {
  return fmax(low, fmin(x, high));
}

static inline void add_to(tally *sums, double value, double weight) {
  *sums = (tally){fmax(1, sums->weight + weight), sums->sum + weight * value,
                  sums->squares + weight * value * value};
}

static inline double mean_in(tally sums) {
  return sums.sum / fmax(1, sums.weight);
}

static inline double say_under(tally loads, double load) {
  return 1 / (1 + pow(load / (OGF_FULL_LOAD + mean_in(loads)), 2));
}

/* 1 at this quarter of the day, and 0 from six hours away. The model's days start at OGF_UNTIMED. */
static inline double nearness_to_quarter(double time, int quarter) {
  return fmax(0, 1 - 4 * fabs(remainder((time - (double)OGF_UNTIMED) / OGF_DAY - quarter / 4.0, 1)));
}

static inline double standard_score(const world *site, double rating) {
  return is_rated(site) && site->deviation > 0 ? (rating - site->mean) / site->deviation : 0;
}

static inline double liking(const world *site, double value) {
  if (!is_rated(site)) return 1 + OGF_LIKING_PER_STRENGTH * (fmin(value, OGF_MOST_LIKED_STRENGTH) - 1);
  if (site->deviation == 0) return 1;
  double range = site->high - site->low, height = site->mean - site->low;
  double tilt = pow(fmin(1, fmax(height, site->deviation) / (OGF_BOUNDED_SCALE_SPREAD * range)), 2);
  return 1 - tilt + tilt * (value - site->low) / fmax(height, range / 2);
}

/* The usual weight depends on the order within visits, so it is read from the model. */
static inline double strength(const world *site, double weight) {
  double log_strength = (log(weight) - site->model->store.log_weights.mean) / 2;
  return exp(within(log_strength, -OGF_MOST_LOG_STRENGTH, OGF_MOST_LOG_STRENGTH));
}

static inline double shortest_long_gap(const world *site) {
  double mean = mean_in(site->log_gaps),
         variance = site->log_gaps.squares / site->log_gaps.weight - mean * mean;
  return exp(mean + OGF_LONG_GAP * sqrt(variance));
}

static inline bool is_long_gap(const world *site, double gap) {
  return site->is_timed && 1 + gap > shortest_long_gap(site);
}

static inline double log_popularity(const world *site, double raters) {
  double most = 0;
  EACH_ITEM(i) most = fmax(most, site->raters[i]);
  return log((raters + 1) / (most + 1) + OGF_LEAST_POPULARITY);
}

/* A stored user's bias depends on the order of past refits, so it is read from the model. */
static inline double stored_bias(const world *site, uint32_t user) {
  return is_rated(site) ? stored_user(site, user)->bias / site->deviation : 0;
}

static inline double bias_of_item(const world *site, uint32_t item, uint32_t left_out) {
  double sum = 0, count = 0;
  EACH_USER(v) {
    if (!site->pairs[v][item].has || v == left_out) continue;
    sum += standard_score(site, site->pairs[v][item].value) - stored_bias(site, v);
    count++;
  }
  return sum / (count + site->model->store.calibration.item_shrinkage);
}

static inline double items_held(const world *site) {
  double count = site->fillers;
  EACH_ITEM(i) count += site->is_set[i] || site->raters[i] > 0;
  return count;
}

static inline double tag_holders(const world *site, uint32_t tag) {
  double holders = 0;
  EACH_ITEM(i) holders += site->item_tags[i][tag];
  return holders;
}

static inline void fill_tag_cosines(const world *site, double cosines[ITEMS][ITEMS]) {
  double vectors[ITEMS][ITEM_TAGS] = {{0}};
  EACH_ITEM(i) {
    double squares = OGF_LEAST_SQUARED_TAG_LENGTH;
    for (uint32_t t = 0; t < ITEM_TAGS; t++) {
      if (site->item_tags[i][t]) vectors[i][t] = log((items_held(site) + 1) / tag_holders(site, t));
      squares += vectors[i][t] * vectors[i][t];
    }
    for (uint32_t t = 0; t < ITEM_TAGS; t++) vectors[i][t] /= sqrt(squares);
  }
  EACH_ITEM(i) EACH_ITEM(j) {
    cosines[i][j] = 0;
    for (uint32_t t = 0; t < ITEM_TAGS; t++) cosines[i][j] += vectors[i][t] * vectors[j][t];
  }
}

/* ---- Writes ---- */

static inline void take_stock(world *site) {
  double sum = 0, squares = 0, count = 0;
  site->low = INFINITY;
  site->high = 0;
  memset(site->raters, 0, sizeof site->raters);
  memset(site->sizes, 0, sizeof site->sizes);
  EACH_USER(v) {
    for (uint32_t i = 0; i < ITEMS && site->last_visit[v]; i++) {
      if (!site->pairs[v][i].has) continue;
      site->raters[i]++;
      site->sizes[v]++;
      count++;
      site->low = fmin(site->low, site->pairs[v][i].value);
      site->high = fmax(site->high, site->pairs[v][i].value);
      sum += site->pairs[v][i].value;
      squares += site->pairs[v][i].value * site->pairs[v][i].value;
    }
  }
  site->pair_count = count;
  site->mean = sum / count;
  site->deviation = sqrt(fmax(0, squares / count - site->mean * site->mean));
}

/* A rating, or a weight. */
static inline double draw_value(world *site, uint32_t user, uint32_t item) {
  if (site->kind == STARS) return 1 + user * item % 3 + draw(site, 3);
  if (site->kind == PLAY_COUNTS) return draw(site, 60) ? 1 + draw(site, 3) : 20 + draw(site, 20);
  return site->kind == CLICKS ? 1 : 1 << draw(site, 1 + draw(site, 10));
}

static inline uint32_t draw_item(world *site) {
  return draw(site, 1 + draw(site, ITEMS - NEW_ITEMS));
}

static inline double draw_time(world *site) {
  if (!site->is_timed) return NAN;
  return site->now += 1 << draw(site, 1 + draw(site, 28));
}

/* `counts` are the events' own, by item. */
static inline void count_visit(world *site, ogf_trend_kind kind, const double *counts, double elapsed) {
  dense_trend *trend = &site->trends[kind];
  EACH_ITEM(i) if (kind == OGF_ALL_VISITS && counts[i] >= OGF_FAINTEST) site->last_counted[i] = trend->clock;
  double half_life = kind == OGF_ALL_VISITS ? OGF_SHORTEST_HALF_LIFE : OGF_SHORTEST_NEWCOMER_HALF_LIFE;
  for (int lane = 0; lane < 4; lane++) {
    double kept = exp2(-elapsed / (half_life * pow(OGF_HALF_LIFE_STEP, lane)));
    EACH_ITEM(i) {
      trend->counts[lane][i] = (trend->counts[lane][i] + counts[i]) * kept;
      trend->latest[lane][i] = (counts[i] >= OGF_FAINTEST ? 1 : trend->latest[lane][i]) * kept;
    }
  }
  trend->clock += elapsed;
}

/* The user whose event with the item is the newest before this visit, or NOBODY. */
static inline uint32_t rater_before(const world *site, uint32_t item, uint32_t visit) {
  uint32_t newest = NOBODY;
  EACH_USER(v) {
    const pair *held = &site->pairs[v][item];
    if (held->has && held->visit < visit &&
        (newest == NOBODY || held->visit > site->pairs[newest][item].visit))
      newest = v;
  }
  return newest;
}

/* After the model has stored the visit, and before the matrix has. */
static inline void note_telling(world *site, uint32_t user, const double values[ITEMS], double say) {
  uint32_t item = ITEMS;
  EACH_ITEM(i) {
    bool is_new = values[i] > 0 && !site->pairs[user][i].has;
    if (is_new && (item == ITEMS || place_in_list(site, user, i) < place_in_list(site, user, item))) item = i;
  }
  if (item == ITEMS || site->raters[item] == 0) return;
  double compared = fmin(site->raters[item], OGF_RATERS_COMPARED), sharers[USER_TAGS] = {0};
  for (uint32_t k = 0, visit = site->visits; k < compared; k++) {
    uint32_t v = rater_before(site, item, visit);
    CHECK(v != NOBODY);
    for (uint32_t t = 0; t < USER_TAGS; t++) sharers[t] += site->user_tags[v][t];
    visit = site->pairs[v][item].visit;
  }
  for (uint32_t t = 0; t < USER_TAGS; t++) {
    if (!site->user_tags[user][t]) continue;
    double others = 0;
    EACH_USER(v) others += v != user && site->user_tags[v][t];
    double chance = others / site->model->store.user_ids.held;
    add_to(&site->telling[t], within((sharers[t] / compared - chance) / (1 - chance), -1, 1), say);
  }
}

static inline void mirror_event(world *site, uint32_t user, uint32_t item, pair next, double say) {
  pair *held = &site->pairs[user][item];
  if (site->raters[item] == 0) site->born[item] = site->trends[OGF_ALL_VISITS].clock;
  if (!held->has)
    site->seniority[item] +=
        say * (log1p(site->sizes[user]) - site->seniority[item]) / (site->raters[item] + 1);
  for (int k = 0; k < 4 && site->is_timed && (!held->has || next.time - held->time > OGF_DAY / 2); k++)
    site->hours[item][k] += say * nearness_to_quarter(next.time, k);
  if (held->has && !site->is_timed) next.visit = held->visit;
  if (held->has && site->is_timed) next.repeats = held->repeats + 1;
  if (held->has && !is_rated(site))
    next.value += held->value * exp(-(next.time - held->time) / (OGF_REPEAT_DAYS * OGF_DAY));
  *held = next;
}

/* `values` is 0 for the items that the visit lacks. */
static inline void mirror_visit(world *site, uint32_t user, double values[ITEMS], double time) {
  const pair *list = site->pairs[user];
  const double *clock = &site->trends[OGF_ALL_VISITS].clock;
  double count = 0, ticks = 0, counts[ITEMS] = {0};
  EACH_ITEM(i) {
    if (list[i].has && !site->is_timed && (!is_rated(site) || list[i].value == values[i])) values[i] = 0;
    count += values[i] > 0;
  }
  if (count == 0) return;
  double share = pow(count, -OGF_VISIT_DAMPING);
  double load = site->load[user] * exp((site->last_clock[user] - *clock) / OGF_LOAD_MEMORY);
  double halfway = load + (count * share - 1) / 2, say = say_under(site->loads, halfway);
  add_to(&site->loads, halfway, say);
  site->load[user] = load + count * share;
  bool is_first = !site->last_visit[user];
  site->last_visit[user] = ++site->visits;
  note_telling(site, user, values, say);
  EACH_ITEM(i) {
    if (values[i] == 0) continue;
    if (!is_rated(site)) values[i] = strength(site, values[i]);
    ticks += list[i].has ? OGF_REPEAT_TICK : 1;
    counts[i] = list[i].has || say < OGF_LEAST_SAY ? 0 : share * say;
    mirror_event(site, user, i, (pair){values[i], time, site->visits, true, 0}, say);
  }
  take_stock(site);
  EACH_ITEM(i) counts[i] *= liking(site, is_rated(site) ? values[i] : fmin(values[i], 1));
  count_visit(site, OGF_ALL_VISITS, counts, share * say * ticks);
  if (is_first) count_visit(site, OGF_FIRST_VISITS, counts, share * say * ticks);
  if (!is_first && site->is_timed) add_to(&site->log_gaps, log1p(time - site->last_time[user]), say);
  site->last_time[user] = time;
  site->last_clock[user] = *clock;
}

static inline void make_visit(world *site) {
  ogf_id users[ITEMS], items[ITEMS];
  double by_item[ITEMS] = {0}, values[ITEMS], times[ITEMS], time = draw_time(site);
  uint32_t user = draw(site, 1 + draw(site, USERS * 2)) % USERS, count = 0;
  for (uint32_t left = 1 + draw(site, 6); left; left--) {
    uint32_t item = draw_item(site);
    if (by_item[item] > 0) continue;
    users[count] = sample_id(user);
    items[count] = sample_id(item);
    times[count] = time;
    values[count++] = by_item[item] = draw_value(site, user, item);
  }
  ogf_events events = {
      users, items, is_rated(site) ? values : NULL, times, site->kind == WEIGHTED_CLICKS ? values : NULL,
      count};
  CHECK_OK(ogf_recommender_observe_events(site->model, &events));
  mirror_visit(site, user, by_item, time);
}

static inline ogf_tag_list list_tags(const bool *has, uint32_t count, ogf_id *room) {
  ogf_tag_list list = {room, 0};
  for (uint32_t t = 0; t < count; t++)
    if (has[t]) room[list.count++] = sample_id(t);
  return list;
}

static inline void tag_item(world *site, uint32_t item) {
  ogf_id room[ITEM_TAGS], id = sample_id(item);
  for (uint32_t t = 0; t < ITEM_TAGS; t++) site->item_tags[item][t] = item % 9 && !draw(site, 3 + t / 2);
  ogf_tag_list tags = list_tags(site->item_tags[item], ITEM_TAGS, room);
  CHECK_OK(ogf_recommender_set_item(site->model, &id, &tags, OGF_AVAILABLE));
  if (!site->is_set[item] && site->raters[item] == 0) site->born[item] = site->trends[OGF_ALL_VISITS].clock;
  site->is_set[item] = true;
}

/* The first user has every tag, so that equally telling tags go by their numbers. */
static inline void tag_user(world *site, uint32_t user) {
  ogf_id room[USER_TAGS], id = sample_id(user);
  for (uint32_t t = 0; t < USER_TAGS; t++) site->user_tags[user][t] = !user || draw(site, 3 + 2 * t) < 2;
  ogf_tag_list tags = list_tags(site->user_tags[user], USER_TAGS, room);
  CHECK_OK(ogf_recommender_set_user(site->model, &id, &tags));
}

/* Users and items with no events, so many that walks turn sparse. */
static inline void add_fillers(world *site, uint32_t count) {
  for (uint32_t k = 0; k < count; k++) {
    char text[16];
    ogf_id id = {text, (uint32_t)snprintf(text, sizeof text, "filler %u", k)};
    CHECK_OK(ogf_recommender_set_item(site->model, &id, NULL, OGF_AVAILABLE));
    CHECK_OK(ogf_recommender_set_user(site->model, &id, &(ogf_tag_list){&(ogf_id){"filler", 6}, 1}));
  }
  site->fillers += count;
}

/* On a world of zeros, but for its first fields. */
static inline void grow_world(world *site, uint32_t visits) {
  CHECK_OK(ogf_recommender_create(&(ogf_recommender_options){.without = site->without}, &site->model));
  /* Taps do not depend on what has been learned, and saturated filters take few lessons. */
  for (int k = 0; k < OGF_RANKING_FILTERS; k++) site->model->bank.ranking[k].evidence = 1e9;
  for (int k = 0; k < OGF_RATING_BANDS; k++) site->model->bank.rating[k].evidence = 1e9;
  EACH_USER(v) tag_user(site, v);
  for (uint32_t visit = 0; visit < visits; visit++) {
    make_visit(site);
    if (visit % 4 == 0) tag_item(site, visit / 4 * 7 % ITEMS);
  }
}

#endif
