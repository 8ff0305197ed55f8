/* Every tuned number of the recommender, apart from those in the table of taps.
 *
 * `npm run tune` builds the core with OGF_TUNED as a variable, and searches those that are declared with it
 * on development data. The enums size arrays, so they are set by hand. Anything that ages
 * is measured in events on the model's clock. */
#ifndef OGF_TUNING_H
#define OGF_TUNING_H

#include <stdint.h>

#ifdef OGF_TUNABLE
#define OGF_TUNED __attribute__((weak)) double
#define OGF_TUNED_TABLE
#else
#define OGF_TUNED static const double
#define OGF_TUNED_TABLE const
#endif

/* ---- Bounds on one request's work ---- */

/* The newest events of a visitor that are read. Older ones are still kept off their list. */
enum { OGF_HISTORY_LIMIT = 512 };
/* The newest links read of any other user. */
enum { OGF_LINKS_A_USER = 1024 };
/* Sparse logs need hundreds of neighbours. */
enum { OGF_NEIGHBOUR_LIMIT = 512 };
/* Links read of all neighbours. With the cohorts' they must fit a walk's 16-bit places. Paths may
 * have half. */
enum { OGF_MOST_VOTES = 56000 };
/* Room for every rule's candidates. A multiple of 4. */
enum { OGF_SHORTLIST_LIMIT = 256 };
/* The items scored in full when the shortlist does not fill a list. */
enum { OGF_WIDEST_SEARCH = 2048 };
/* Of one item's tags, for a comparison. Filters use all of them. */
enum { OGF_ITEM_TAGS_READ = 64 };
/* Of one visitor's tags: the most telling, one to a lane. */
enum { OGF_USER_TAGS_READ = 4 };
/* Enough of a history to tell its popularity, its generosity and its tags. */
enum { OGF_ENTRIES_SUMMARISED = 128 };
/* Each costs an explanation one more prediction. */
enum { OGF_REASONS_TRIED = 10 };
/* The newest raters read to find an item's look-alikes. */
enum { OGF_SIMILAR_AUDIENCE = 512 };
/* The raters read for a whole history, in multiples of `reach`. */
OGF_TUNED OGF_MOST_REACHES = 32;
/* Past about this many pairs the lists outgrow the nearer caches. */
OGF_TUNED OGF_CACHED_PAIRS = 30000;

/* ---- Time ---- */

#define OGF_DAY 8.64e7
/* The visitors whose median time is the present, */
enum { OGF_RECENT_TIMES = 8 };
/* and how many must be past a time before anything older is stale. */
enum { OGF_ROUND_VISITS = 128 };
/* The fewest late visits that can show the model to be wrong about the present. */
OGF_TUNED OGF_MOST_LATE_VISITS = 1024;
/* A step of the present that may have been a wrong clock's. */
OGF_TUNED OGF_LEAP = 2.6e9;
/* Six hours. An event older than this says nothing of what is trending now. */
OGF_TUNED OGF_STALE_EVENT = 2.16e7;
/* A gap is long from this many deviations over the mean of the log gaps. */
OGF_TUNED OGF_LONG_GAP = 0.2;
/* The values that a running average remembers. */
OGF_TUNED OGF_AVERAGE_MEMORY = 20000;

/* ---- One person, one vote ---- */

/* The events in which a visitor's load fades e-fold. */
OGF_TUNED OGF_LOAD_MEMORY = 100;
/* The load that halves their say is this, plus the site's usual one. */
OGF_TUNED OGF_FULL_LOAD = 3;
/* With less say than this, a visitor teaches nothing, makes no trend and has no voice on what time it is. */
OGF_TUNED OGF_LEAST_SAY = 0.05;

/* ---- What was shown ---- */

enum { OGF_MOST_VIEWERS = 8192 };
/* That a click can come from. A page may have several shelves. */
enum { OGF_LISTS_A_VIEWER = 8 };
/* Lower places in a list count as the last of these. */
enum { OGF_PLACES_COUNTED = 16 };
#define OGF_CLICK_WINDOW 3.6e6
/* The shorter one, in lists. */
OGF_TUNED OGF_EXPOSURE_HALF_LIFE = 100;
/* Usual clicks that an item's own are mixed with. */
OGF_TUNED OGF_CLICK_SHRINKAGE = 1;
/* The least that the ranking counts for beside the clicks. */
OGF_TUNED OGF_LEAST_RANKING_WEIGHT = 0.25;

/* What an item loses for each e-fold of its showings, and at least for each of a visitor's passes. */
OGF_TUNED OGF_WEAR = 0.6;

/* ---- The second stage ---- */

/* The best of the shortlist that it scores again, and its units. Twice as many of either gained nothing. */
enum { OGF_FINALISTS = 48, OGF_UNITS = 16 };
/* Of RMSprop, in the end. Steps start larger, and are about halfway down after so many. */
OGF_TUNED OGF_STEP_SIZE = 0.003;
OGF_TUNED OGF_YOUNG_STEPS = 2000;
/* The lessons over which requests average its weights. It is judged over twice as many. */
OGF_TUNED OGF_AVERAGED_STEPS = 1000;

/* ---- Trends ---- */

/* Of each trend. A regular may already have most of the first few dozen. */
enum { OGF_LEADERS = 96 };
/* A news feed turns over within a few dozen events. */
OGF_TUNED OGF_SHORTEST_HALF_LIFE = 24;
/* The same, in events of first visits. */
OGF_TUNED OGF_SHORTEST_NEWCOMER_HALF_LIFE = 32;
/* From each half-life to the next: the slowest then spans a shop's season. */
OGF_TUNED OGF_HALF_LIFE_STEP = 9;
/* Each of a visit's n events counts n to the minus this. */
OGF_TUNED OGF_VISIT_DAMPING = 0.3;
/* A repeat moves the clock on by this much. */
OGF_TUNED OGF_REPEAT_TICK = 0.5;
/* A weight under this counts as 0. */
#define OGF_FAINTEST 1e-4f
/* The events of plain popularity that a trend is mixed with, so that a young one does not jump. */
OGF_TUNED OGF_TREND_SHRINKAGE = 200;
/* Ages under this are all new. */
OGF_TUNED OGF_AGE_UNIT = 64;

/* ---- Liking and strength ---- */

/* Stars spread over at least this much of their range. Counts do not. */
OGF_TUNED OGF_BOUNDED_SCALE_SPREAD = 0.15;
/* No single event is over e² times as strong as the usual one. */
OGF_TUNED OGF_MOST_LOG_STRENGTH = 2;
/* In which a pair's strength fades e-fold, between repeats. */
OGF_TUNED OGF_REPEAT_DAYS = 60;
/* A stronger pair is liked no more. */
OGF_TUNED OGF_MOST_LIKED_STRENGTH = 14;
/* A stronger event counts for more, but every event counts. */
OGF_TUNED OGF_LIKING_PER_STRENGTH = 0.1;
/* A history with nothing liked this much leans on popularity. */
OGF_TUNED OGF_TRUSTED_LIKING = 0.6;
/* In deviations over the middle of the scale: biases alone miss some of a rating. */
OGF_TUNED OGF_LETDOWN_MARGIN = 0.25;

/* ---- The history, for ranking ---- */

/* Of an entry's recency with each later visit, and of a signal along a neighbour's path likewise. */
OGF_TUNED OGF_VISIT_FADE = 0.75;
/* And with each event of those visits. */
OGF_TUNED OGF_EVENT_FADE = 0.99;
/* And with each long gap between them. */
OGF_TUNED OGF_BREAK_FADE = 0.3;
/* What an entry still counts for once its recency is gone. */
OGF_TUNED OGF_OLD_ENTRY_WEIGHT = 0.1;

/* ---- Neighbours of an ordered history ---- */

/* The newest entries that look for neighbours. */
OGF_TUNED OGF_ORDERED_ENTRIES = 50;
/* The newest raters read of each, at the default reach, as are the next three. */
OGF_TUNED OGF_ORDERED_RATERS = 256;
/* And of all of them together. */
OGF_TUNED OGF_ORDERED_RATER_LINKS = 5000;
/* The links that the neighbours may cost. */
OGF_TUNED OGF_ORDERED_BUDGET = 10000;
/* The links of the nearest of those that are walked as paths. */
OGF_TUNED OGF_PATH_BUDGET = 4500;
/* What a neighbour costs beside their links. */
OGF_TUNED OGF_ORDERED_OVERHEAD = 20;
/* The newest links read of each, */
OGF_TUNED OGF_ORDERED_LINKS_A_NEIGHBOUR = 80;
/* or of one who is walked as a path. A film log's sittings run to hundreds of events. */
OGF_TUNED OGF_LONGEST_PATH = 200;
/* Added to a list's length in the cosine, or the lightest users would always be nearest. */
OGF_TUNED OGF_LENGTH_OFFSET = 12;
/* Of the signal from the last visit, and of the backward one, with each visit along a path. */
OGF_TUNED OGF_PATH_SHARP_FADE = 0.3;
/* Of the signal that spreads both ways over a whole sitting. */
OGF_TUNED OGF_PATH_WIDE_FADE = 0.93;
/* A gap along a path fades a signal less, by this power for each halving under the shortest long gap, */
OGF_TUNED OGF_SHORT_GAP_EASING = 0.12;
/* down to this power, */
OGF_TUNED OGF_LEAST_GAP_POWER = 0.1;
/* and more for each doubling over it. */
OGF_TUNED OGF_LONG_GAP_HARDENING = 0.2;
/* Once the widest signal along a path is under this, none is carried further. */
OGF_TUNED OGF_FAINTEST_SIGNAL = 0.06;
/* What a neighbour chose lately counts half once they have been away for this many events. */
OGF_TUNED OGF_LATELY = 300;

/* ---- Neighbours of an unordered history ---- */

/* A shorter history says too little to repay the second hop. It starts a kind of filter. */
enum { OGF_SHORTEST_ECHO_HISTORY = 16 };
/* What a neighbour costs beside their links. The budget is OGF_NEIGHBOUR_LIMIT times that. With the second
 * hop, which needs more neighbours, it is OGF_MOST_VOTES. */
OGF_TUNED OGF_SHORT_HISTORY_OVERHEAD = 48;
/* How much more a shared rare item counts. */
OGF_TUNED OGF_RARITY_EXPONENT = 0.3;
/* Keeps a neighbour with no echo from being infinitely surprising. */
OGF_TUNED OGF_ECHO_OFFSET = 0.5;
/* An audience of a few users makes no strong tie. */
OGF_TUNED OGF_TIE_SHRINKAGE = 5;
/* Items liked less than this draw nothing in by their ties. */
OGF_TUNED OGF_LEAST_TIED_LIKING = 0.5;

/* ---- Neighbours of either ---- */

/* For each unit of the product of two standard scores. */
OGF_TUNED OGF_AGREEMENT_WEIGHT = 0.08;
/* Added to a rule's total, so that a handful of votes is no certainty. */
OGF_TUNED OGF_VOTE_SHRINKAGE = 5;
/* A share under 1 / this is no better than chance, */
OGF_TUNED OGF_SHARE_SCALE = 2000;
/* or in a small catalogue under 1 / (this times the items). */
OGF_TUNED OGF_SHARE_SCALE_AN_ITEM = 2;

/* ---- Tags ---- */

/* The most recently active users who speak for a user tag. */
enum { OGF_COHORT_SIZE = 64 };
/* The newest choices that each of them votes for. */
enum { OGF_LINKS_A_COHORT_MEMBER = 16 };
/* The newest raters of a chosen item that are asked whether they share the chooser's tags. */
enum { OGF_RATERS_COMPARED = 4 };
/* Visits that told nothing, which a user tag's own are mixed with. */
OGF_TUNED OGF_TELLING_SHRINKAGE = 10;
/* What a user tag counts for when it tells nothing, or nothing is known of it yet. */
OGF_TUNED OGF_LEAST_TELLING = 0.02;
/* A longer history says more than its owner's tags. */
OGF_TUNED OGF_LONGEST_COHORT_HISTORY = 6;
/* Added to the squared length of a history's tags, which may be 0. */
OGF_TUNED OGF_TAG_SUM_SHRINKAGE = 0.01;
/* What two unrelated items' tags have in common. */
OGF_TUNED OGF_CHANCE_TAG_COSINE = 0.05;
/* The same for the mean square of the cosine. */
OGF_TUNED OGF_CHANCE_COUSIN_MATCH = 0.003;
/* The same for the mean fourth power of the cosine. */
OGF_TUNED OGF_CHANCE_TWIN_MATCH = 0.0003;
/* Usual items that a tag's own are mixed with. */
OGF_TUNED OGF_TAG_POPULARITY_PRIOR_ITEMS = 1;
/* From so many raters on, an item needs neither its tags to be rated nor exploring. */
OGF_TUNED OGF_FEW_RATERS = 10;
/* Of a tag's items, to tell their mean bias. */
enum { OGF_TAG_ITEMS_SAMPLED = 32 };
/* Items of no bias that they are mixed with. */
OGF_TUNED OGF_TAG_QUALITY_SHRINKAGE = 3;
/* The sum of cosines at which a user's residuals count half. */
OGF_TUNED OGF_TAG_RESIDUAL_SHRINKAGE = 2;

/* ---- The shortlist: how many items each rule may put on it ---- */

/* Those with the most votes. */
OGF_TUNED OGF_VOTED_CANDIDATES = 88;
/* For any other rule, and each half-life of a trend. Twice as many when there are no neighbours to trust. */
OGF_TUNED OGF_RULE_CANDIDATES = 24;
/* The user's own, for repeats, */
OGF_TUNED OGF_OWN_CANDIDATES = 64;
/* by squared liking over (visits ago + this). */
OGF_TUNED OGF_OWN_VISITS_OFFSET = 5;
/* The best matches by tags come from this many tags, */
enum { OGF_LEADING_TAGS = 8 };
/* out of those that the newest entries have, */
enum { OGF_TAGS_CONSIDERED = 48 };
/* and from so many of each tag's most rated items, and of its newest. */
OGF_TUNED OGF_TAG_ENDS = 12;

/* ---- Repeats ---- */

/* The floor under the log, for a disliked item. */
OGF_TUNED OGF_LEAST_OWN_STRENGTH = 0.01;
/* Raters who never came back that an item's own are mixed with. */
OGF_TUNED OGF_REPEAT_RATE_SHRINKAGE = 3;

/* ---- Exploring ---- */

/* The items looked at of each kind: with no events, and with few. */
enum { OGF_EXPLORED_SAMPLE = 256 };

/* ---- Biases ---- */

/* The variance within a user's or an item's ratings over that between them, on film ratings. */
OGF_TUNED OGF_USUAL_SHRINKAGE = 5;
/* The ratings that it takes to move the estimate halfway from there. */
OGF_TUNED OGF_SHRINKAGE_PRIOR_RATINGS = 30;
/* Limits on the estimate, for logs too small or too odd to give one. */
OGF_TUNED OGF_LEAST_SHRINKAGE = 0.25;
/* The same. */
OGF_TUNED OGF_MOST_SHRINKAGE = 100;
/* Gauss-Seidel has all but converged by then. */
enum { OGF_BIAS_SWEEPS = 3 };
/* Of a very heavy user's ratings: a smaller write does not refit them. */
OGF_TUNED OGF_SHARE_THAT_MOVES_A_BIAS = 0.0625;
/* Of a user's residuals, in standard scores. It gives a precision of 1. */
OGF_TUNED OGF_USUAL_RATER_VARIANCE = 0.65;
/* Usual ratings that a user's own are mixed with. */
OGF_TUNED OGF_PRECISION_PRIOR_RATINGS = 5;
/* No rater is ignored, */
OGF_TUNED OGF_LEAST_PRECISION = 0.1;
/* and none outweighs many. */
OGF_TUNED OGF_MOST_PRECISION = 4;
/* Usual ratings that an item's own are mixed with. */
OGF_TUNED OGF_ITEM_VARIANCE_PRIOR_RATINGS = 8;

/* ---- Rating taps. A shrinkage is added to the count or the weight that a sum is divided by ---- */

/* As a share of the most rated item's: all rarer items are alike. */
OGF_TUNED OGF_LEAST_POPULARITY = 0.004;
/* Centres the popularity tap, to keep it apart from the constant. */
OGF_TUNED OGF_USUAL_LOG_POPULARITY = -2;
/* To Σ of the squared item biases of a profile. */
OGF_TUNED OGF_QUALITY_SLOPE_SHRINKAGE = 5;
/* To Σ of its squared log popularities. */
OGF_TUNED OGF_POPULARITY_SLOPE_SHRINKAGE = 30;
/* Of a newcomer's residuals, for the interval. */
OGF_TUNED OGF_USUAL_USER_VARIANCE = 0.7;
/* Usual ratings that their own are mixed with. */
OGF_TUNED OGF_USER_VARIANCE_PRIOR_RATINGS = 8;
/* Added to an item's raters before its rarity is taken. */
OGF_TUNED OGF_RARITY_OFFSET = 5;
/* To the items that two users share. */
OGF_TUNED OGF_AGREEMENT_SHRINKAGE = 15;
/* To a user's count of ratings. */
OGF_TUNED OGF_ACTIVITY_SHRINKAGE = 20;
/* To the items shared, when residuals are carried through a rater. */
OGF_TUNED OGF_CARRY_SHRINKAGE = 5;
/* To an item's raters. */
OGF_TUNED OGF_AGREEING_USERS_SHRINKAGE = 15;
/* The same, under a root. */
OGF_TUNED OGF_LIGHT_USERS_SHRINKAGE = 10;
/* In typical edges. */
OGF_TUNED OGF_OVERLAPPING_USERS_SHRINKAGE = 10;
/* To an item's raters, or in typical edges. */
OGF_TUNED OGF_CO_RATED_SHRINKAGE = 3;
/* The floor under the log, for an item whose raters share nothing with the profile. */
OGF_TUNED OGF_LEAST_AUDIENCE_MATCH = 0.1;
/* The raters read for a history with no order, or a prediction: `reach`, and this many times it for each
 * entry. */
OGF_TUNED OGF_REACH_AN_ITEM = 0.5;
/* The share of `reach` that is read of a target, once the profile's lists are cut. */
OGF_TUNED OGF_CUT_ITEM_REACH = 0.25;
/* Of the users reached, to tell the typical edge. */
enum { OGF_WEIGHTS_SAMPLED = 200 };
/* Making every edge first pays when each will be read this often. */
OGF_TUNED OGF_READS_TO_REPAY_AN_EDGE = 1.5;

/* ---- Learning ---- */

/* Among fewer, a user's own kind is missing just because they are, which teaches the opposite. */
OGF_TUNED OGF_LEAST_USERS = 16;
/* A standard score past this is taken as this. */
OGF_TUNED OGF_WILDEST_SCORE = 8;
/* A fit takes lessons from this many of its last events, */
OGF_TUNED OGF_TAUGHT_EVENTS = 100000;
/* and never from over this share, so that the first lesson has a graph. */
OGF_TUNED OGF_MOST_TAUGHT_SHARE = 0.6;
/* Few, as a host may open an old file for every request. */
OGF_TUNED OGF_MIGRATION_TAUGHT_EVENTS = 15000;

/* ---- Learning to rate ---- */

/* The smallest history of each band, growing about threefold. The last entry bounds a lesson's history. */
enum { OGF_RATING_BANDS = 7 };
static const uint32_t OGF_RATING_BAND_STARTS[OGF_RATING_BANDS + 1] = {0, 1, 3, 7, 16, 40, 100, 300};
/* Of the histogram behind the interval: three expected errors, in sixteenths. */
enum { OGF_ERROR_BINS = 48 };
/* A lesson's. More from one user would add little. */
enum { OGF_RATING_TARGETS = 48 };
/* They cost far less. */
enum { OGF_NO_HISTORY_RATING_TARGETS = 384 };
/* The most of a user's coming ratings that a fit makes one lesson of. */
OGF_TUNED OGF_RATING_TARGETS_AHEAD = 1000;
/* The targets after which a filter takes only a trickle of lessons, */
OGF_TUNED OGF_RATING_SATURATION = 12000;
/* which is this share of them. */
OGF_TUNED OGF_LEAST_RATING_CHANCE = 0.03125;
/* A write that adds under 1 / this of a user's ratings gives a lesson that much less often. */
OGF_TUNED OGF_RATING_PACE = 32;
/* The targets that a filter remembers. */
OGF_TUNED OGF_RATING_MEMORY = 20000;
/* With no history each tells less, so the memory and the prior are this much larger. */
OGF_TUNED OGF_NO_HISTORY_STRENGTH = 10;
/* The targets between its solutions. */
OGF_TUNED OGF_NO_HISTORY_SOLVE_PERIOD = 16;
/* Errors fade faster than sums: the early ones were made with poorer coefficients. */
OGF_TUNED OGF_ERROR_FADE_SPEED = 4;
/* The share of the adjacent bands' evidence that a band borrows. */
OGF_TUNED OGF_RATING_BORROWED = 0.6;
/* Keeps taps that are nearly the same from cancelling each other with huge coefficients. */
OGF_TUNED OGF_RATING_RELATIVE_RIDGE = 1e-3;

/* ---- Learning to rank ---- */

/* Of a lesson that cuts a visit in two. */
enum { OGF_LONGEST_SPLIT_HISTORY = 200 };
/* The items that a new-item lesson picks from. */
enum { OGF_NEW_ITEM_LESSON = 128 };
/* The lessons after which a filter takes only a trickle. */
OGF_TUNED OGF_RANKING_SATURATION = 2200;
/* What a lesson costs that reads no links, beside one that reads all that it may. */
OGF_TUNED OGF_LEAST_LESSON_COST = 0.2;
/* The trickle's share of them. More is a little more accurate, and much slower. */
OGF_TUNED OGF_LEAST_RANKING_CHANCE = 0.02;
/* Fewer of those that cut a visit in two, as each has many targets. */
OGF_TUNED OGF_SPLIT_SATURATION = 800;
/* Where visits have more than two events, saturation and trickle grow in proportion, up to this factor. */
OGF_TUNED OGF_MOST_VISIT_PACE = 6;
/* As OGF_RATING_PACE, for a visit that is cut in two. */
OGF_TUNED OGF_SPLIT_PACE = 4;
/* What a lesson counts for when no target was on the shortlist. */
OGF_TUNED OGF_MISS_EVIDENCE = 0.25;
/* Added to the label of whatever someone with no history chose. With nothing known of their taste, how much
 * others liked an item should count for less than how many chose it. */
OGF_TUNED OGF_STRANGERS_CHOICE = 2;
/* The lessons that a filter remembers. */
OGF_TUNED OGF_RANKING_MEMORY = 3000;
/* The share of the labels in a step's curvature. */
OGF_TUNED OGF_NEWTON_DAMPING = 0.2;
/* A filter is solved about this often while its lessons double. */
OGF_TUNED OGF_SOLVES_A_DOUBLING = 100;
/* The most weight that a filter borrows from one next to it, */
OGF_TUNED OGF_RANKING_LOAN = 150;
/* The lessons that it takes for the ordered filters, the second stage or the filter of shown lists to be
 * used. */
OGF_TUNED OGF_LEAST_EVIDENCE = 200;

/* ---- Keeping within `keep` ---- */

/* A user with over 1 / this of the pairs gives up their own before anyone else's. */
enum { OGF_FAIR_SHARES = 8 };

/* ---- Arranging a list ---- */

/* The places that variety fills, */
enum { OGF_VARIED_PLACES = 48 };
/* each from this many more of the best items. */
enum { OGF_VARIED_CHOICES = 5 };
/* The newest raters read to tell how alike two of them are. */
enum { OGF_VARIETY_AUDIENCE = 256 };
/* The items looked at, beyond the list's length, to find it more families. */
enum { OGF_FAMILY_SEARCH = 65536 };
/* The last of a cart's items that are walked from. */
enum { OGF_CART_LIMIT = 16 };

/* ---- Explanations and similar items ---- */

/* A list longer than this many usual ones ties its items together less. */
OGF_TUNED OGF_MOST_USUAL_LISTS = 8;
/* One or two shared raters make no likeness. */
OGF_TUNED OGF_COSINE_SHRINKAGE = 2;
/* Nor do they make an agreement. */
OGF_TUNED OGF_CORRELATION_SHRINKAGE = 3;
/* The likeness of two items with the same tags, if the first has no raters. */
OGF_TUNED OGF_SIMILAR_TAG_WEIGHT = 0.5;
/* That has halved once it has this many. */
OGF_TUNED OGF_SIMILAR_TAG_RATERS = 3;

#endif
