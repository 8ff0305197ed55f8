/* The ranking taps in plain loops. Each row of OGF_RANKING_TAPS and of OGF_NEW_ITEM_TAPS needs a function
 * expected_NAME here. One returns NaN where the formula leaves the answer open. */
#ifndef TEST_RECOMMENDER_RANKING_REFERENCE_H
#define TEST_RECOMMENDER_RANKING_REFERENCE_H

#include "recommender/ranking/votes.h"
#include "recommender_world.h"

enum {
  NEAR,
  CHOSEN,
  WIDE,
  RARE,
  SURPRISING,
  OVERSHOT,
  AFTER_LAST,
  AFTER_RECENT,
  BEFORE_RECENT,
  AROUND,
  COHORT
};
enum { COHORT_VOTES = 4, VOTES = COHORT + COHORT_VOTES, TIED_NEIGHBOURS = 128 };

typedef struct {
  const world *site;
  const visitor *who;
  bool is_ordered, is_lesson;
  uint32_t off; /* the groups that are switched off */
  double history_size, l_u[ITEMS], r[ITEMS], visits_ago[ITEMS], b[ITEMS], cosines[ITEMS][ITEMS];
  bool is_neighbour[USERS], is_tied[USERS], is_tie_open;
  double o[USERS], s[USERS], taste[USERS], q[USERS], trust, kappa[COHORT_VOTES], votes[VOTES][ITEMS];
} ranking_terms;

#define EACH_OWN(j) EACH_ITEM(j) if (t->who->history[j].has)
#define EACH_NEIGHBOUR(v) EACH_USER(v) if (t->is_neighbour[v])

static inline double liking_by(const ranking_terms *t, uint32_t v, uint32_t i) {
  const pair *held = &t->site->pairs[v][i];
  return held->has && is_rated(t->site) ? liking(t->site, held->value) : held->has;
}

/* Steps from the history's last visit back to its first. */
static inline void find_recencies(ranking_terms *t) {
  const pair *history = t->who->history, *later = NULL;
  double recency = 1;
  EACH_OWN(j) t->r[j] = 1;
  for (uint32_t ago = 0; t->is_ordered; ago++) {
    const pair *visit = NULL;
    EACH_OWN(j) {
      if ((!later || history[j].visit < later->visit) && (!visit || history[j].visit > visit->visit))
        visit = &history[j];
    }
    if (!visit) return;
    if (later) recency = recency > OGF_FAINTEST ? recency * OGF_VISIT_FADE : 0;
    if (later && is_long_gap(t->site, later->time - visit->time)) recency *= OGF_BREAK_FADE;
    double events = 0;
    EACH_OWN(j) {
      if (history[j].visit != visit->visit) continue;
      t->r[j] = recency;
      t->visits_ago[j] = ago;
      events++;
    }
    recency *= pow(OGF_EVENT_FADE, events);
    later = visit;
  }
}

static inline void divide_by_largest(const ranking_terms *t, double *x) {
  double largest = 0;
  EACH_NEIGHBOUR(v) largest = fmax(largest, x[v]);
  EACH_NEIGHBOUR(v) x[v] /= largest;
}

static inline void find_neighbours(ranking_terms *t) {
  const world *site = t->site;
  double best = 0, choosers = 0;
  EACH_USER(v) choosers += site->sizes[v] > 0;
  EACH_OWN(j) best = fmax(best, t->l_u[j]);
  EACH_USER(v) {
    double recent = 0, plain = 0;
    EACH_OWN(j) {
      if (!site->pairs[v][j].has) continue;
      double rho = 1 / (site->raters[j] + OGF_RARITY_OFFSET), r = t->r[j] + OGF_OLD_ENTRY_WEIGHT;
      double z_u = within(standard_score(site, t->who->history[j].value), -2, 2);
      double g = t->l_u[j] * pow(rho, OGF_RARITY_EXPONENT) *
                 (1 + OGF_AGREEMENT_WEIGHT * z_u * standard_score(site, site->pairs[v][j].value));
      t->o[v]++;
      t->q[v] += r * t->l_u[j] * rho;
      recent += r * g;
      plain += g;
    }
    double say = pow(
        fmin(1, OGF_MOST_USUAL_LISTS * fmax(site->pair_count / choosers, OGF_LENGTH_OFFSET) / site->sizes[v]),
        2);
    t->s[v] = say * recent * recent / (site->sizes[v] + OGF_LENGTH_OFFSET);
    t->taste[v] = say * plain * plain / (site->sizes[v] + OGF_LENGTH_OFFSET);
    t->q[v] *= say;
    t->is_neighbour[v] = v != t->who->user && recent > 0 && site->sizes[v] > t->o[v];
    if (t->is_neighbour[v]) t->trust = fmin(1, pow(best / OGF_TRUSTED_LIKING, 2));
  }
  divide_by_largest(t, t->s);
  divide_by_largest(t, t->taste);
  divide_by_largest(t, t->q);
}

static inline void find_the_nearest(ranking_terms *t) {
  EACH_NEIGHBOUR(v) {
    uint32_t nearer = 0, as_near = 0;
    EACH_NEIGHBOUR(other) {
      nearer += t->s[other] > t->s[v] * (1 + 1e-5);
      as_near += t->s[other] > t->s[v] * (1 - 1e-5);
    }
    t->is_tied[v] = nearer < TIED_NEIGHBOURS;
    t->is_tie_open |= nearer < TIED_NEIGHBOURS && as_near > TIED_NEIGHBOURS;
  }
}

static inline double echo_of(const ranking_terms *t, uint32_t v) {
  double over_list = 0, over_history = 0, squares = 0;
  EACH_ITEM(i) {
    over_list += t->site->pairs[v][i].has * t->votes[CHOSEN][i];
    over_history += t->who->history[i].has * t->votes[CHOSEN][i];
    squares += t->votes[CHOSEN][i] * t->votes[CHOSEN][i];
  }
  return over_list * over_history / squares;
}

static inline double vote_weight(const ranking_terms *t, int vote, uint32_t v) {
  double m = t->site->sizes[v];
  bool is_long = !t->is_ordered && t->history_size >= (double)OGF_SHORTEST_ECHO_HISTORY;
  switch (vote) {
  case WIDE:
    return t->taste[v];
  case RARE:
    return t->q[v] / sqrt(m);
  case SURPRISING:
    return t->s[v] * pow(t->o[v] / (echo_of(t, v) + OGF_ECHO_OFFSET), 2);
  case OVERSHOT:
    return pow(fmax(0, echo_of(t, v) - t->o[v]), 2) / m;
  default:
    return t->s[v] * t->s[v] / (is_long ? m : sqrt(m));
  }
}

static inline void cast_weighted_votes(ranking_terms *t, int vote) {
  double weights[USERS] = {0}, total = 0;
  bool has_liking = vote == NEAR || vote == WIDE || vote == RARE;
  EACH_NEIGHBOUR(v) total += weights[v] = vote_weight(t, vote, v) + OGF_LEAST_VOTE_WEIGHT;
  EACH_NEIGHBOUR(v) EACH_ITEM(i) {
    t->votes[vote][i] += weights[v] / total * (has_liking ? liking_by(t, v, i) : t->site->pairs[v][i].has);
  }
}

/* A user's items, oldest first. Returns how many. */
static inline uint32_t list_of(const world *site, uint32_t v, uint32_t list[ITEMS]) {
  EACH_ITEM(i) if (site->pairs[v][i].has) list[place_in_list(site, v, i)] = i;
  uint32_t count = (uint32_t)site->sizes[v];
  for (uint32_t k = 1; k < count; k++)
    CHECK(site->pairs[v][list[k - 1]].visit <= site->pairs[v][list[k]].visit);
  return count;
}

/* What a signal keeps from one place of a list to the next. */
static inline double across(const world *site, uint32_t v, const uint32_t *list, uint32_t k, double fade) {
  const pair *earlier = &site->pairs[v][list[k]], *later = &site->pairs[v][list[k + 1]];
  if (earlier->visit == later->visit) return OGF_EVENT_FADE;
  if (!site->is_timed) return fade;
  double doublings = floor(log2(fmax(32, later->time - earlier->time))) + 0.5 -
                     fmax(6, round(log2(shortest_long_gap(site))));
  return doublings > 0 ? pow(fade * OGF_BREAK_FADE, 1 + OGF_LONG_GAP_HARDENING * doublings)
                       : pow(fade, fmax(OGF_LEAST_GAP_POWER, 1 + OGF_SHORT_GAP_EASING * doublings));
}

/* The signals along a path, in one direction. */
static inline void cast_path_votes(ranking_terms *t, uint32_t v, bool is_forwards) {
  const world *site = t->site;
  uint32_t list[ITEMS] = {0}, count = list_of(site, v, list);
  double freshness = 3 * OGF_LATELY / (OGF_LATELY + site->trends[OGF_ALL_VISITS].clock - site->last_clock[v]);
  double from_last = 0, recent = 0, wide = is_forwards ? 0 : freshness;
  for (uint32_t steps = 0; steps < count; steps++) {
    uint32_t k = is_forwards ? steps : count - 1 - steps, i = list[k];
    if (steps > 0) {
      from_last *= across(site, v, list, k - is_forwards, OGF_PATH_SHARP_FADE);
      recent *= across(site, v, list, k - is_forwards, is_forwards ? OGF_VISIT_FADE : OGF_PATH_SHARP_FADE);
      wide *= across(site, v, list, k - is_forwards, OGF_PATH_WIDE_FADE);
    }
    bool is_faint = wide < OGF_FAINTEST_SIGNAL;
    if (is_faint) from_last = recent = wide = 0;
    double root = liking_by(t, v, i) * sqrt(t->s[v]);
    t->votes[AFTER_LAST][i] += is_forwards * root * from_last;
    t->votes[is_forwards ? AFTER_RECENT : BEFORE_RECENT][i] += root * recent;
    t->votes[AROUND][i] += root * sqrt(t->s[v]) * wide;
    if (!t->who->history[i].has || (is_faint && t->r[i] < OGF_FAINTEST_SIGNAL)) continue;
    from_last += t->l_u[i] * (t->visits_ago[i] == 0);
    recent += t->l_u[i] * t->r[i];
    wide += t->l_u[i] * t->r[i];
  }
}

static inline void cast_cohort_vote(ranking_terms *t, uint32_t tag, double *votes) {
  const world *site = t->site;
  EACH_USER(v) {
    if (!site->user_tags[v][tag] || v == t->who->user) continue;
    uint32_t newer = 0, list[ITEMS] = {0}, count = list_of(site, v, list);
    uint32_t newest = count < OGF_LINKS_A_COHORT_MEMBER ? count : OGF_LINKS_A_COHORT_MEMBER;
    EACH_USER(other) newer += site->user_tags[other][tag] && site->last_visit[other] > site->last_visit[v];
    for (uint32_t k = count - newest; k < count && newer < OGF_COHORT_SIZE; k++)
      votes[list[k]] += liking_by(t, v, list[k]) / sqrt(newest);
  }
}

static inline double telling(const world *site, uint32_t tag) {
  return within(site->telling[tag].sum / (site->telling[tag].weight + OGF_TELLING_SHRINKAGE), 0, 1) +
         OGF_LEAST_TELLING;
}

static inline void cast_cohort_votes(ranking_terms *t) {
  for (uint32_t tag = 0; tag < USER_TAGS; tag++) {
    uint32_t place = 0;
    double kappa = telling(t->site, tag);
    for (uint32_t other = 0; other < USER_TAGS; other++)
      place += t->who->tags[other] &&
               (other < tag ? telling(t->site, other) >= kappa : telling(t->site, other) > kappa);
    if (!t->who->tags[tag] || place >= COHORT_VOTES) continue;
    t->kappa[place] = kappa;
    cast_cohort_vote(t, tag, t->votes[COHORT + place]);
  }
}

static inline void find_ranking_terms(const world *site, const visitor *who, ogf_family family,
                                      bool has_repeats, bool is_lesson, ranking_terms *t) {
  *t = (ranking_terms){site, who, family >= OGF_ORDERED, .is_lesson = is_lesson, .off = site->without};
  EACH_OWN(j) {
    t->history_size++;
    t->l_u[j] = liking(site, who->history[j].value);
  }
  EACH_ITEM(i) t->b[i] = bias_of_item(site, i, NOBODY);
  fill_tag_cosines(site, t->cosines);
  if (family == OGF_NO_HISTORY) t->off |= OGF_TAPS_PROFILE | OGF_TAPS_USER_GRAPH;
  if (family == OGF_UNORDERED) t->off |= OGF_TAPS_TRENDS | OGF_TAPS_TRANSITIONS;
  if (t->is_ordered || t->history_size < (double)OGF_SHORTEST_ECHO_HISTORY) t->off |= OGF_TAPS_SECOND_HOP;
  if (!has_repeats) t->off |= OGF_TAPS_AGAIN;
  find_recencies(t);
  if (!(t->off & OGF_TAPS_USER_GRAPH)) find_neighbours(t);
  find_the_nearest(t);
  for (int vote = NEAR; vote <= OVERSHOT; vote++) cast_weighted_votes(t, vote);
  for (int is_forwards = 0; is_forwards < 2 && t->is_ordered; is_forwards++)
    EACH_NEIGHBOUR(v) cast_path_votes(t, v, is_forwards);
  cast_cohort_votes(t);
  if (t->kappa[0] == 0 || t->history_size > OGF_LONGEST_COHORT_HISTORY) t->off |= OGF_TAPS_USER_TAGS;
}

/* ---- The taps ---- */

#define RANKING_TAP(name) static inline double expected_##name(const ranking_terms *t, uint32_t i)

static inline double log_share(const ranking_terms *t, double share) {
  return log1p(fmin(OGF_SHARE_SCALE, OGF_SHARE_SCALE_AN_ITEM * items_held(t->site)) * share);
}

static inline double popular_share(const ranking_terms *t, uint32_t i) {
  return t->site->raters[i] / (t->site->pair_count + 1);
}

static inline double trend(const ranking_terms *t, ogf_trend_kind kind, int steps, uint32_t i) {
  const double *counts = t->site->trends[kind].counts[steps];
  double total = 0, seconded = fmax(0, counts[i] - t->site->trends[kind].latest[steps][i]);
  EACH_ITEM(j) total += counts[j];
  return log_share(t, (seconded + OGF_TREND_SHRINKAGE * popular_share(t, i)) / (total + OGF_TREND_SHRINKAGE));
}

static inline double vote_share(const ranking_terms *t, int vote, uint32_t i) {
  double total = 0;
  EACH_ITEM(j) if (!t->who->history[j].has) total += t->votes[vote][j];
  return t->votes[vote][i] / (total + OGF_VOTE_SHRINKAGE);
}

static inline double votes_or_popularity(const ranking_terms *t, int vote, uint32_t i) {
  return log_share(t, t->trust * vote_share(t, vote, i) + (1 - t->trust) * popular_share(t, i));
}

typedef enum { WHOLE_HISTORY, BY_RECENCY, LAST_VISIT } history_part;

static inline double tag_match(const ranking_terms *t, history_part part, uint32_t i) {
  double weights[ITEMS], product = 0, squares = 0;
  EACH_ITEM(j)
  weights[j] = t->l_u[j] * (part == BY_RECENCY ? t->r[j] : part == WHOLE_HISTORY || t->visits_ago[j] == 0);
  EACH_OWN(j) {
    product += weights[j] * t->cosines[i][j];
    EACH_ITEM(k) squares += weights[j] * weights[k] * t->cosines[j][k];
  }
  return product / sqrt(squares + OGF_TAG_SUM_SHRINKAGE);
}

static inline bool is_repeat(const ranking_terms *t, uint32_t i) {
  return t->who->history[i].has && !(t->off & OGF_TAPS_AGAIN);
}

static inline double log_age(const ranking_terms *t, double since) {
  return log1p((t->site->trends[OGF_ALL_VISITS].clock - since) / OGF_AGE_UNIT);
}

RANKING_TAP(popularity) {
  return log_share(t, popular_share(t, i));
}

RANKING_TAP(quality) {
  return t->b[i];
}

RANKING_TAP(letdown) {
  const world *site = t->site;
  if (t->is_lesson || !is_rated(site)) return 0;
  double gaps = 0, middle = within(standard_score(site, (site->low + site->high) / 2), -OGF_WILDEST_SCORE, 0);
  EACH_OWN(j) gaps += standard_score(site, t->who->history[j].value) - t->b[j];
  double b_u = gaps / (t->history_size + site->model->store.calibration.user_shrinkage);
  return fmin(0, t->b[i] + b_u - OGF_LETDOWN_MARGIN - middle);
}

RANKING_TAP(no_events) {
  return t->site->raters[i] == 0;
}

RANKING_TAP(fastest_trend) {
  return trend(t, OGF_ALL_VISITS, 0, i);
}

RANKING_TAP(fast_trend) {
  return trend(t, OGF_ALL_VISITS, 1, i);
}

RANKING_TAP(slow_trend) {
  return trend(t, OGF_ALL_VISITS, 2, i);
}

RANKING_TAP(slowest_trend) {
  return trend(t, OGF_ALL_VISITS, 3, i);
}

RANKING_TAP(fast_newcomers) {
  return trend(t, OGF_FIRST_VISITS, 0, i);
}

RANKING_TAP(newcomers) {
  return trend(t, OGF_FIRST_VISITS, 1, i);
}

RANKING_TAP(slow_newcomers) {
  return trend(t, OGF_FIRST_VISITS, 2, i);
}

RANKING_TAP(age) {
  return is_repeat(t, i) ? log1p(OGF_AVERAGE_MEMORY / OGF_AGE_UNIT) : log_age(t, t->site->born[i]);
}

RANKING_TAP(idleness) {
  return is_repeat(t, i) ? 0 : log_age(t, fmax(t->site->born[i], t->site->last_counted[i]));
}

RANKING_TAP(new_since_visit) {
  uint32_t u = t->who->user;
  if (is_repeat(t, i) || is_rated(t->site)) return 0;
  return u != NOBODY && t->site->sizes[u] > 0 && t->site->raters[i] > 0 &&
         t->site->born[i] >= t->site->last_clock[u];
}

RANKING_TAP(hour_match) {
  double now = 0, all = 0;
  for (int k = 0; k < 4 && t->site->is_timed; k++) {
    now += nearness_to_quarter(t->who->time, k) * t->site->hours[i][k];
    all += t->site->hours[i][k];
  }
  return log((now + 1) / (all / 4 + 1));
}

RANKING_TAP(seniority) {
  return t->site->seniority[i];
}

RANKING_TAP(seniority_match) {
  return t->site->seniority[i] * (log1p(t->history_size) - 2);
}

RANKING_TAP(popularity_gap) {
  double sum = 0, weights = 0;
  EACH_OWN(j) {
    sum += (t->r[j] + OGF_OLD_ENTRY_WEIGHT) * log_popularity(t->site, t->site->raters[j]);
    weights += t->r[j] + OGF_OLD_ENTRY_WEIGHT;
  }
  return pow(log_popularity(t->site, t->site->raters[i]) - sum / weights, 2);
}

RANKING_TAP(near_votes) {
  return votes_or_popularity(t, NEAR, i);
}

RANKING_TAP(near_voters) {
  return sqrt(t->trust * t->votes[NEAR][i]);
}

RANKING_TAP(wide_votes) {
  return votes_or_popularity(t, WIDE, i);
}

RANKING_TAP(rare_votes) {
  return votes_or_popularity(t, RARE, i);
}

RANKING_TAP(after_last) {
  return sqrt(t->trust * vote_share(t, AFTER_LAST, i));
}

RANKING_TAP(after_recent) {
  return log_share(t, t->trust * vote_share(t, AFTER_RECENT, i));
}

RANKING_TAP(before_recent) {
  return log_share(t, t->trust * vote_share(t, BEFORE_RECENT, i));
}

RANKING_TAP(around) {
  return log_share(t, t->trust * vote_share(t, AROUND, i));
}

RANKING_TAP(surprising) {
  return t->trust * (t->votes[SURPRISING][i] - t->votes[CHOSEN][i]);
}

RANKING_TAP(overshot) {
  return t->trust * (t->votes[OVERSHOT][i] - t->votes[CHOSEN][i]);
}

RANKING_TAP(strongest_tie) {
  double strongest = 0;
  EACH_OWN(j) {
    double with_j = 0, with_both = 0;
    EACH_USER(v) {
      if (!t->is_tied[v] || !t->site->pairs[v][j].has) continue;
      with_j++;
      with_both += t->site->pairs[v][i].has;
    }
    if (t->l_u[j] > OGF_LEAST_TIED_LIKING)
      strongest = fmax(strongest, with_both / (with_j + OGF_TIE_SHRINKAGE));
  }
  return t->is_tie_open ? NAN : strongest;
}

RANKING_TAP(history_tags) {
  return (t->site->raters[i] > 0) * tag_match(t, WHOLE_HISTORY, i);
}

RANKING_TAP(recent_tags) {
  return (t->site->raters[i] > 0) * tag_match(t, BY_RECENCY, i);
}

RANKING_TAP(last_tags) {
  return (t->site->raters[i] > 0) * tag_match(t, LAST_VISIT, i);
}

RANKING_TAP(untagged_favour) {
  double votes = t->trust * vote_share(t, WIDE, i);
  for (uint32_t tag = 0; tag < ITEM_TAGS; tag++)
    if (t->site->item_tags[i][tag]) return 0;
  return votes > 0 ? votes / (votes + popular_share(t, i)) : 0;
}

static inline double mean_power_of_cosines(const ranking_terms *t, double power, uint32_t i) {
  double sum = 0, weights = OGF_FAINTEST;
  EACH_OWN(j) {
    sum += t->l_u[j] * pow(t->cosines[i][j], power);
    weights += t->l_u[j];
  }
  return sum / weights;
}

RANKING_TAP(tag_cosine) {
  return log1p(tag_match(t, WHOLE_HISTORY, i) / OGF_CHANCE_TAG_COSINE);
}

RANKING_TAP(cousins) {
  return log1p(mean_power_of_cosines(t, 2, i) / OGF_CHANCE_COUSIN_MATCH);
}

RANKING_TAP(twins) {
  return log1p(mean_power_of_cosines(t, 4, i) / OGF_CHANCE_TWIN_MATCH);
}

RANKING_TAP(prospect) {
  const world *site = t->site;
  double sum = 0, tags = 0, k = OGF_TAG_POPULARITY_PRIOR_ITEMS;
  for (uint32_t tag = 0; tag < ITEM_TAGS; tag++) {
    if (!site->item_tags[i][tag]) continue;
    double pairs = 0;
    EACH_ITEM(j) pairs += (j != i && site->item_tags[j][tag]) * site->raters[j];
    sum += log((pairs / (site->pair_count / items_held(site)) + k) / (tag_holders(site, tag) - 1 + k));
    tags++;
  }
  return sum / fmax(tags, 1);
}

RANKING_TAP(tag_count) {
  double tags = 0;
  for (uint32_t tag = 0; tag < ITEM_TAGS; tag++) tags += t->site->item_tags[i][tag];
  return log1p(tags);
}

RANKING_TAP(new_item_match) {
  const double *coefficients = t->site->model->bank.ranking[OGF_NEW_ITEM_FILTER].coefficients;
  double output = 0;
#define ADD_TERM(id, name, ...) output += coefficients[OGF_TAP_##name] * expected_##name(t, i);
  OGF_NEW_ITEM_TAPS(ADD_TERM)
#undef ADD_TERM
  return t->site->raters[i] > 0 ? 0 : output;
}

RANKING_TAP(cohort_votes) {
  double sum = 0, weights = 0;
  for (int k = 0; k < COHORT_VOTES; k++) {
    sum += t->kappa[k] * vote_share(t, COHORT + k, i);
    weights += t->kappa[k];
  }
  return log_share(t, sum / weights);
}

RANKING_TAP(owned) {
  return t->who->history[i].has;
}

RANKING_TAP(own_strength) {
  double held = is_rated(t->site) ? t->l_u[i] : t->who->history[i].value;
  return expected_owned(t, i) * log(fmax(held, OGF_LEAST_OWN_STRENGTH));
}

RANKING_TAP(own_last) {
  return expected_owned(t, i) * (t->visits_ago[i] == 0);
}

RANKING_TAP(own_second_last) {
  return expected_owned(t, i) * (t->visits_ago[i] == 1);
}

RANKING_TAP(return_rate) {
  double returners = 0;
  EACH_USER(v) returners += t->site->pairs[v][i].repeats > 0;
  return log((returners + 1) / (t->site->raters[i] + OGF_REPEAT_RATE_SHRINKAGE));
}

RANKING_TAP(own_repeat_rate) {
  return expected_owned(t, i) * expected_return_rate(t, i);
}

RANKING_TAP(own_votes) {
  return expected_owned(t, i) * expected_near_votes(t, i);
}

RANKING_TAP(own_crowding) {
  return expected_owned(t, i) * log1p(t->history_size);
}

RANKING_TAP(own_count) {
  return log1p(t->who->history[i].repeats);
}

RANKING_TAP(own_visits_ago) {
  return log1p(t->visits_ago[i]);
}

static inline double days_ago(const ranking_terms *t, uint32_t i) {
  return t->who->history[i].has && t->site->is_timed ? (t->who->time - t->who->history[i].time) / OGF_DAY : 0;
}

RANKING_TAP(own_time_ago) {
  return log1p(24 * days_ago(t, i));
}

RANKING_TAP(own_hour) {
  return days_ago(t, i) > 0.5 ? 1 / (1 + pow(12 * remainder(days_ago(t, i), 1), 2)) : 0;
}

#endif
