/* Transitions, without a table of them. A neighbour's list is a path, and the history's items on it send a
 * signal along it both ways, which fades from visit to visit: s ← fade · s + seed. An item's vote is the
 * signal that reaches it. The widest also starts from the end of the path, for what was chosen lately. Once
 * that one is faint, all are dropped until the next recent item of the history. */
#include "../stored/keys.h"
#include "../walks/cutoff.h"
#include "votes.h"

/* Keeps a faded signal clear of the subnormal floats, which are slow on many processors. */
static const float LEAST_SEED = 1e-12f;

/* What is the same for all of a request's paths. */
typedef struct {
  ogf_f32x4 fades[OGF_GAP_CLASSES];
  ogf_f32x4 seeds[OGF_HISTORY_LIMIT + 1]; /* by 1 + the place in the history */
  uint32_t old_entries;                   /* too faint to start a signal */
} signals;

static OGF_COMPACT void fill_fades(const ogf_store *store, ogf_f32x4 fades[OGF_GAP_CLASSES]) {
  const float sharp = (float)OGF_PATH_SHARP_FADE;
  const ogf_f32x4 by_visit = {sharp, (float)OGF_VISIT_FADE, sharp, (float)OGF_PATH_WIDE_FADE};
  ogf_f32x4 halvings[2];
  for (int is_long = 0; is_long < 2; is_long++)
    halvings[is_long] = ogf_log4(by_visit * (is_long ? (float)OGF_BREAK_FADE : 1)) * -1.44269504f;
  uint32_t first_long = ogf_first_long_gap_class(&store->timeline);
  fades[0] = ogf_splat_f32x4((float)OGF_EVENT_FADE);
  for (uint32_t gap = 1; gap < OGF_GAP_CLASSES; gap++) {
    double doublings = first_long < OGF_GAP_CLASSES ? gap + 0.5 - first_long : 0;
    bool is_long = doublings > 0;
    double power = 1 + doublings * (is_long ? OGF_LONG_GAP_HARDENING : OGF_SHORT_GAP_EASING);
    fades[gap] = ogf_halve4(halvings[is_long] * (float)ogf_clamp(power, OGF_LEAST_GAP_POWER, INFINITY));
  }
}

static void fill_seeds(const ogf_ranking *ranking, signals *tables) {
  ogf_f32x4 *seeds = tables->seeds;
  tables->old_entries = 0;
  seeds[0] = ogf_splat_f32x4(LEAST_SEED);
  for (uint32_t k = 0; k < ranking->history->count; k++) {
    ogf_entry_weights weights = ranking->weights[k];
    float liking = ranking->history->entries[k].is_hidden ? 0 : weights.liking;
    tables->old_entries += weights.recency < OGF_FAINTEST_SIGNAL;
    seeds[k + 1] = liking * (ogf_f32x4){weights.visits_ago == 0 ? 1.0f : 0.0f, weights.recency,
                                        weights.recency, weights.recency} +
                   LEAST_SEED;
  }
}

/* Each link that a signal reaches gets the vote signal · (base + slope · its value). */
static OGF_HOT_LOOP void carry(const ogf_ranking *ranking, const signals *tables, ogf_links links,
                               bool is_forwards, ogf_f32x4 signal, ogf_f32x4 base, ogf_f32x4 slope) {
  const uint16_t *history_places = ranking->scratch->history_places;
  const ogf_walk walk = ranking->items;
  const ogf_hop *hop = links.at + (is_forwards ? 0 : links.count - 1),
                *last = links.at + (is_forwards ? links.count - 1 : 0);
  ogf_f32x4 *votes = ranking->scratch->votes[OGF_PATH_VOTES];
  bool is_rated = ranking->store->feedback == OGF_FEEDBACK_EXPLICIT;
  int step = is_forwards ? 1 : -1;
  for (;; hop += step) {
    uint32_t node = hop->node;
    if (signal[OGF_AROUND] >= (float)OGF_FAINTEST_SIGNAL) {
      votes[ogf_place_of(&walk, node)] +=
          signal * (is_rated ? base + slope * ogf_values(links)[hop - links.at] : base);
    } else {
      signal = (ogf_f32x4){0};
      for (uint32_t old = tables->old_entries; hop != last && history_places[node] <= old; node = hop->node)
        hop += step;
    }
    if (hop == last) return;
    signal = (signal + tables->seeds[history_places[node]]) * tables->fades[hop[is_forwards].gap];
  }
}

static OGF_COMPACT void vote_along(const ogf_ranking *ranking, const signals *tables,
                                   const ogf_neighbour *from) {
  const ogf_store *store = ranking->store;
  double away = ogf_clamp(ogf_clock(store) - store->users[from->user].last_active, 0, INFINITY);
  float root = sqrtf(from->similarity), freshness = (float)(3 * OGF_LATELY / (OGF_LATELY + away));
  for (int is_forwards = 0; is_forwards < 2; is_forwards++) {
    ogf_f32x4 weight = is_forwards ? (ogf_f32x4){root, root, 0, from->similarity}
                                   : (ogf_f32x4){0, 0, root, from->similarity};
    carry(ranking, tables, ogf_newest_items(store, from->user, from->links), is_forwards,
          (ogf_f32x4){0, 0, 0, is_forwards ? 0 : freshness}, weight * store->calibration.liking_base,
          weight * store->calibration.liking_slope);
  }
}

/* A path costs several times what a taste vote does, so only the nearest neighbours' are walked. */
OGF_LARGE_FRAME void ogf_choose_paths(const ogf_store *store, ogf_neighbour *neighbours, uint32_t count) {
  uint32_t costs[OGF_BUCKETS] = {0}, longest = (uint32_t)OGF_LONGEST_PATH;
  for (const ogf_neighbour *from = neighbours; from < neighbours + count; from++)
    costs[ogf_bucket(from->similarity)] += ogf_at_most(store->activity[from->user], longest);
  double budget = ogf_clamp(OGF_PATH_BUDGET * store->options.reach / OGF_DEFAULT_REACH, longest,
                            0.5 * (double)OGF_MOST_VOTES);
  ogf_cutoff cutoff = ogf_find_cutoff(costs, ogf_bucket(1), (uint32_t)budget);
  for (ogf_neighbour *from = neighbours; from < neighbours + count; from++) {
    uint32_t links = ogf_at_most(store->activity[from->user], longest);
    from->is_path = ogf_admit(&cutoff, ogf_bucket(from->similarity), links);
    if (from->is_path) from->links = links;
  }
}

OGF_LARGE_FRAME void ogf_cast_path_votes(ogf_ranking *ranking, const ogf_neighbour *neighbours,
                                         uint32_t count) {
  signals tables;
  fill_fades(ranking->store, tables.fades);
  fill_seeds(ranking, &tables);
  for (const ogf_neighbour *from = neighbours; from < neighbours + count; from++)
    if (from->is_path) vote_along(ranking, &tables, from);
  ogf_total_votes(ranking, OGF_PATH_VOTES);
}
