/* One row of the item graph: the cosine of two audiences, scaled by how far their ratings agree. */
#include <math.h>

#include "../base/elementary.h"
#include "model.h"

enum { AUDIENCE = 512 };

/* The lanes: shared raters, then over them Σ x·y, Σ x² and Σ y², for x and y the two items' standard scores
 * less the rater's bias. x is centred, or any two good items would seem to agree. */
static uint32_t reach_items(ogf_recommender *model, ogf_links audience, float item_bias) {
  const ogf_calibration *calibration = &model->graph.calibration;
  ogf_f32x4 *lanes = model->workspace.to_items.lanes;
  uint32_t touched = 0;
  ogf_link room[OGF_ROW_LIMIT];
  for (const ogf_link *rater = audience.at; rater < audience.at + audience.count; rater++) {
    const ogf_user *user = &model->graph.users[rater->node];
    float usual = (float)calibration->mean + user->bias, unit = (float)calibration->unit;
    float x = (rater->rating - usual) * unit - item_bias;
    ogf_links row = ogf_row_to_read(user, room);
    for (uint32_t k = 0; k < row.count; k++) {
      uint32_t item = row.at[k].node;
      float y = (row.at[k].rating - usual) * unit;
      model->workspace.to_items.nodes[touched] = item;
      touched += !ogf_is_reached(&lanes[item]);
      lanes[item] += (ogf_f32x4){1, x * y, x * x, y * y};
    }
  }
  return touched;
}

ogf_status ogf_recommender_similar_items(ogf_recommender *model, const ogf_id *id, uint32_t count,
                                         ogf_scored_item *results, uint32_t *found) {
  ogf_status status = ogf_check_id(*id);
  uint32_t slot = status ? OGF_NO_SLOT : ogf_find_item(model, *id), keys = 0;
  *found = 0;
  if (slot == OGF_NO_SLOT) return status;
  const ogf_item *items = model->graph.items;
  ogf_workspace *work = &model->workspace;
  ogf_links audience = ogf_newest_raters(&items[slot], AUDIENCE);
  double raters = items[slot].raters.count;
  uint32_t touched = reach_items(model, audience, (float)ogf_item_bias(&model->graph, &items[slot], raters));
  for (uint32_t k = 0; k < touched; k++) {
    uint32_t other = work->to_items.nodes[k];
    ogf_f32x4 sums = work->to_items.lanes[other];
    work->to_items.lanes[other] = (ogf_f32x4){0};
    double other_raters = items[other].raters.count;
    double shared = ogf_clamp(sums[0] * raters / audience.count, 0, other_raters);
    double cosine = shared / sqrt(raters * other_raters) * sums[0] / (sums[0] + 2);
    double agreement =
        model->graph.calibration.unit > 0 ? sums[1] / sqrt((sums[2] + 3.0) * (sums[3] + 3.0)) : 1;
    double concord = (1 + agreement) / 2;
    if (other != slot)
      work->keys[keys++] =
          ogf_key((float)ogf_clamp(cosine * concord * concord * concord, 0, 1), items[other].rank);
  }
  *found = ogf_report_best(model, keys, count, results);
  return OGF_OK;
}
