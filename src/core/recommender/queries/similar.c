/* One row of the item graph, or of the user graph: the shrunk cosine of who chose what, times the cube of
 * (1 + the correlation of the ratings) / 2. An item's tags stand in while it has few raters. */
#include "../stored/statistics.h"
#include "../walks/raters.h"
#include "request.h"

/* The sums are: the count shared, and over those Σ x·y, Σ x² and Σ y². `size` and `other_size` count each
 * side's pairs, of which the fraction `read` were read. */
static double similarity(const ogf_store *store, ogf_f32x4 sums, double size, double other_size,
                         double read) {
  if (!(sums[0] > 0)) return 0;
  double shared = ogf_clamp(sums[0] / read, 0, other_size), prior = OGF_CORRELATION_SHRINKAGE;
  double cosine = shared / sqrt(size * other_size) * sums[0] / (sums[0] + OGF_COSINE_SHRINKAGE);
  double correlation =
      store->calibration.unit > 0 ? sums[1] / sqrt((sums[2] + prior) * (sums[3] + prior)) : 1;
  double concord = (1 + correlation) / 2;
  return ogf_clamp(cosine * concord * concord * concord, 0, 1);
}

/* x and y are the two items' standard scores less the rater's bias. x is centred, or any two good items would
 * seem to agree. Returns how many of the raters it read: the newest, while there are places for their items.
 */
static uint32_t reach_items(ogf_recommender *model, const ogf_item *item, ogf_links audience,
                            ogf_walk *walk) {
  const ogf_store *store = &model->store;
  ogf_f32x4 *sums = model->scratch.votes[0];
  float bias = (float)ogf_item_bias(store, item), unit = (float)store->calibration.unit;
  uint32_t read = 0;
  for (; read < audience.count && (walk->is_dense || walk->count + OGF_LINKS_A_USER <= OGF_MOST_PLACES);
       read++) {
    ogf_link rater = ogf_link_at(audience, audience.count - 1 - read);
    const ogf_user *user = &store->users[rater.node];
    float usual = (float)store->calibration.mean + user->bias, x = (rater.value - usual) * unit - bias;
    ogf_links links = ogf_newest(user->items, OGF_LINKS_A_USER);
    float say = ogf_say_of_list(store, user->items.count);
    for (uint32_t k = 0; k < links.count; k++) {
      float y = (ogf_values(links)[k] - usual) * unit;
      sums[ogf_arrive(walk, links.at[k].node)] += say * (ogf_f32x4){1, x * y, x * x, y * y};
    }
  }
  return read;
}

/* The most rated and the newest items of each of the item's tags. */
static void offer_tagged(ogf_pool *pool, uint32_t item, uint32_t most) {
  ogf_taggings tags = ogf_tags_to_read(pool->store, item);
  for (uint32_t k = 0; k < tags.count; k++) {
    const ogf_tag *tag = &pool->store->item_tags.tags[tags.at[k].tag];
    uint32_t ends = ogf_at_most(most / (2 * tags.count), tag->count);
    for (uint32_t place = 0; place < ends; place++) {
      ogf_offer(pool, tag->members[place]);
      ogf_offer(pool, tag->members[tag->count - 1 - place]);
    }
  }
}

/* The last few known items of a request. The scratch space's scores hold, for each item, the mean of the
 * roots of its similarities to them, so that a tie to all of them beats a strong tie to one. */
typedef struct {
  const ogf_pool *pool;
  uint32_t count, items[OGF_CART_LIMIT];
  uint32_t scored; /* the items with a score, which the scratch space's draws list */
  ogf_tag_sums tags;
} cart;

static void add_to_scores(ogf_recommender *model, ogf_pool *pool, uint32_t slot, cart *chosen) {
  uint32_t cart_size = chosen->count;
  const ogf_store *store = &model->store;
  ogf_scratch *scratch = &model->scratch;
  double users = ogf_visible_users(store, scratch, slot);
  uint32_t most = cart_size > 2 ? 2 * OGF_SIMILAR_AUDIENCE / cart_size : OGF_SIMILAR_AUDIENCE;
  ogf_links audience = ogf_newest(store->items[slot].raters, users > 0 ? most : 0);
  uint64_t links = ogf_at_most(audience.count * OGF_LINKS_A_USER, OGF_MOST_PLACES);
  ogf_walk walk = ogf_begin_walk(scratch->to_items, store->item_ids.count, links);
  double read = reach_items(model, &store->items[slot], audience, &walk) / (users + 1e-9);
  for (uint32_t place = ogf_first_place(&walk); place < walk.count; place++) {
    uint32_t other = ogf_node_at(&walk, place);
    double others = scratch->votes[0][place][0] > 0 ? ogf_visible_users(store, scratch, other) : 0;
    if (others > 0 && !pool->selection->among) ogf_offer(pool, other);
    if (others == 0 || !(scratch->marks[other] & OGF_MARK_TAKEN)) continue;
    if (scratch->scores[other] == 0) scratch->draws[chosen->scored++] = other;
    scratch->scores[other] +=
        (float)(sqrt(similarity(store, scratch->votes[0][place], users, others, read)) / cart_size + 1e-30);
  }
  ogf_clear_sums(&walk, scratch->votes[0]);
  ogf_end_walk(&walk);
}

static void score_by_cart(const void *subject, const uint32_t *items, uint32_t count, float *scores) {
  const cart *chosen = subject;
  for (uint32_t k = 0; k < count; k++) {
    double root = chosen->pool->scratch->scores[items[k]],
           by_tags = ogf_match_tags(&chosen->tags, items[k])[0];
    scores[k] = (float)ogf_clamp(root * root + (1 - root * root) * by_tags, 0, 1);
  }
}

static uint32_t list_for_cart(ogf_recommender *model, ogf_pool *pool, bool is_filtered, cart *chosen) {
  ogf_scratch *scratch = &model->scratch;
  bool is_open = !pool->selection->among;
  if (!is_open) ogf_offer_among(pool);
  for (const uint32_t *item = chosen->items; item < chosen->items + chosen->count; item++) {
    double weight = OGF_SIMILAR_TAG_WEIGHT /
                    (1 + ogf_visible_users(&model->store, scratch, *item) / OGF_SIMILAR_TAG_RATERS);
    ogf_add_item_tags(&chosen->tags, *item, (ogf_f32x4){(float)(weight / chosen->count)});
    if (is_open) offer_tagged(pool, *item, OGF_WIDEST_SEARCH / chosen->count);
    add_to_scores(model, pool, *item, chosen);
  }
  if (is_open && is_filtered) ogf_offer_widely(pool, OGF_WIDEST_SEARCH);
  uint32_t count = ogf_arrange(pool, (ogf_judge){score_by_cart, chosen}, is_open);
  for (uint32_t k = 0; k < chosen->scored; k++) scratch->scores[scratch->draws[k]] = 0;
  for (uint32_t k = 0; k < chosen->count; k++) ogf_clear_item_tags(&chosen->tags, chosen->items[k]);
  return count;
}

ogf_status ogf_recommender_similar_arranged(ogf_recommender *model, const ogf_id *ids, uint32_t count,
                                            const ogf_context *given, const ogf_selection *selection,
                                            const ogf_arrangement *arrangement, ogf_scored_item *results,
                                            uint32_t *found) {
  ogf_context plain = given ? *given : (ogf_context){0};
  const ogf_context *context = &plain;
  ogf_history history;
  plain.times = plain.weights = NULL;
  *found = 0;
  ogf_status status = ogf_open_request(model, ogf_check_selection(selection, &arrangement),
                                       &(ogf_who){.items = ids, .count = count}, &context, &history);
  if (status) return status;
  ogf_pool pool;
  cart chosen = {&pool, .tags = ogf_begin_tag_sums(&model->store, model->scratch.tag_sums)};
  while (count-- > 0 && chosen.count < OGF_CART_LIMIT) {
    uint32_t item = chosen.items[chosen.count] = ogf_find_item(model, ids[count]), first = 0;
    while (chosen.items[first] != item) first++;
    chosen.count += item != OGF_NO_SLOT && first == chosen.count;
  }
  ogf_open_pool(model, context, selection, arrangement, OGF_MARK_GIVEN, &pool);
  bool is_filtered = plain.with_tags.count + plain.without_tags.count + arrangement->any_tags.count +
                     arrangement->one_per.length;
  if (chosen.count) *found = list_for_cart(model, &pool, is_filtered, &chosen);
  ogf_report(model, *found, results);
  ogf_close_pool(&pool);
  ogf_close_request(model, &history);
  return OGF_OK;
}

ogf_status ogf_recommender_similar_items_with(ogf_recommender *model, const ogf_id *item,
                                              const ogf_context *context, const ogf_selection *selection,
                                              ogf_scored_item *results, uint32_t *found) {
  return ogf_recommender_similar_arranged(model, item, 1, context, selection, NULL, results, found);
}

ogf_status ogf_recommender_similar_items(ogf_recommender *model, const ogf_id *item, uint32_t count,
                                         ogf_scored_item *results, uint32_t *found) {
  return ogf_recommender_similar_items_with(model, item, NULL, &(ogf_selection){.count = count}, results,
                                            found);
}

/* x and y are the two users' standard scores, and Σ y² is taken to be the count shared. */
ogf_status ogf_recommender_similar_users(ogf_recommender *model, const ogf_id *id, uint32_t count,
                                         ogf_scored_item *results, uint32_t *found) {
  const ogf_store *store = &model->store;
  ogf_scratch *scratch = &model->scratch;
  ogf_status status = ogf_check_id(*id);
  uint32_t slot = status ? OGF_NO_SLOT : ogf_ids_find(&store->user_ids, *id), keys = 0;
  *found = 0;
  if (slot == OGF_NO_SLOT) return status;

  ogf_history history;
  ogf_open_stored_history(store, scratch, slot, OGF_NOW, &history);
  double reach = store->options.reach, size = store->users[slot].items.count;
  uint32_t window = ogf_rater_window(store, history.entries, history.count, OGF_MOST_REACHES * reach, reach);
  ogf_walk walk = ogf_begin_walk_to_raters(store, scratch, history.entries, history.count, window);
  for (const ogf_history_entry *entry = history.entries; entry < history.entries + history.count; entry++) {
    float x = (float)ogf_standard_score(store, entry->link.value);
    ogf_send(store, scratch, &walk, ogf_newest(ogf_raters_of(store, entry), window),
             (ogf_f32x4){1, 0, x * x, 1}, (ogf_f32x4){0, x});
  }
  ogf_leave_out(scratch, &walk, slot);
  for (uint32_t place = ogf_first_place(&walk); place < walk.count; place++) {
    uint32_t other = ogf_node_at(&walk, place);
    double score = similarity(store, scratch->user_sums[place], size, store->users[other].items.count,
                              history.count / size);
    if (scratch->user_sums[place][0] > 0 && store->activity[other])
      scratch->keys[keys++] = ogf_key((float)score, other);
  }
  ogf_end_walk_to_raters(scratch, &walk);
  ogf_close_history(store, scratch, &history);

  *found = ogf_keep_best(scratch->keys, keys, count);
  ogf_sort_keys(scratch->keys, *found);
  for (uint32_t k = 0; k < *found; k++)
    results[k] = (ogf_scored_item){ogf_ids_get(&store->user_ids, ogf_key_index(scratch->keys[k])),
                                   ogf_key_score(scratch->keys[k])};
  return OGF_OK;
}
