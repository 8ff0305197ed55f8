#include "network.h"

enum { UNITS = OGF_UNIT_FOURS, ITEMS = OGF_FINALIST_FOURS, DIRECT = OGF_UNIT_FOURS };

/* Keeps an input that has hardly varied from being blown up, and a gradient that has been 0 likewise. */
static const float LEAST_VARIANCE = 0.01f, LEAST_SQUARE = 1e-6f;
/* Of the first weights into the units. */
static const double FIRST_SPREAD = 0.8;
/* In deviations. */
static const float WILDEST_INPUT = 5;

OGF_COMPACT uint32_t ogf_row_id(uint32_t row) {
  enum { BIAS_ID = 998, FIRST_REQUEST_ID = 1000 };
  if (row < OGF_RANKING_TAP_COUNT) return OGF_RANKING_TABLE[row].id;
  return row < OGF_INPUTS ? FIRST_REQUEST_ID + row - OGF_INPUT_LOG_CHANCE : BIAS_ID + row - OGF_BIAS_ROW;
}

OGF_COMPACT void ogf_init_network(ogf_network *network, uint32_t seed) {
  for (uint32_t row = 0; row < OGF_INPUTS; row++) {
    /* By id, so that a new tap leaves the others' draws as they were. */
    uint64_t random = ogf_mix((uint64_t)seed << 32 | ogf_row_id(row));
    for (uint32_t unit = 0; unit < OGF_UNITS; unit++)
      ogf_set_lane(network->weights[row].at, unit, (float)((ogf_random_unit(&random) - 0.5) * FIRST_SPREAD));
  }
  memcpy(network->averages, network->weights, sizeof network->weights);
}

/* In full once it leads by a standard error. */
float ogf_network_trust(const ogf_network *network) {
  if (!network) return 0;
  const ogf_average *lead = &network->lead;
  if (lead->count < OGF_LEAST_EVIDENCE) return 0;
  return (float)ogf_clamp(lead->mean / sqrt((fabs(lead->variance) + 1e-9) / lead->count), 0, 1);
}

float ogf_input_scale(const ogf_network *network, uint32_t row) {
  const ogf_average *usual = &network->inputs[row];
  return usual->count > 0 ? 1 / sqrtf(fabsf((float)usual->variance) + LEAST_VARIANCE) : 0;
}

static uint32_t fours_of(const ogf_final *final, uint32_t input) {
  return input < final->item_inputs ? ITEMS : 1;
}

void ogf_standardise(const ogf_network *network, ogf_final *final) {
  for (uint32_t i = 0; i < final->input_count; i++) {
    float mean = (float)network->inputs[final->rows[i]].mean,
          scale = ogf_input_scale(network, final->rows[i]);
    for (ogf_f32x4 *x = final->inputs[i], *end = x + fours_of(final, i); x != end; x++)
      *x = ogf_within4((*x - mean) * scale, WILDEST_INPUT);
  }
}

/* Two items at a time, so that each weight is loaded half as often and the sums stay in registers. */
void ogf_run_network(const ogf_weight_row *weights, ogf_final *final) {
  ogf_weight_row start = weights[OGF_BIAS_ROW];
  for (uint32_t i = final->item_inputs; i < final->input_count; i++)
    for (int u = 0; u < UNITS; u++) start.at[u] += final->inputs[i][0] * weights[final->rows[i]].at[u];
  memset(final->corrections, 0, sizeof final->corrections);
  for (uint32_t k = 0; k < final->count; k += 2) {
    ogf_f32x4 first[UNITS], second[UNITS], outputs[2] = {{0}};
    OGF_UNROLLED
    for (int u = 0; u < UNITS; u++) first[u] = second[u] = start.at[u];
    for (uint32_t i = 0; i < final->item_inputs; i++) {
      const ogf_f32x4 *row = weights[final->rows[i]].at;
      ogf_f32x4 x = ogf_splat_f32x4(ogf_lane(final->inputs[i], k)),
                y = ogf_splat_f32x4(ogf_lane(final->inputs[i], k + 1));
      OGF_UNROLLED
      for (int u = 0; u < UNITS; u++) {
        first[u] += x * row[u];
        second[u] += y * row[u];
      }
    }
    OGF_UNROLLED
    for (int u = 0; u < UNITS; u++) {
      outputs[0] += ogf_at_least4(final->sums[k][u] = first[u], 0) * weights[OGF_OUTPUT_ROW].at[u];
      outputs[1] += ogf_at_least4(final->sums[k + 1][u] = second[u], 0) * weights[OGF_OUTPUT_ROW].at[u];
    }
    for (uint32_t j = 0; j < 2; j++) ogf_set_lane(final->corrections, k + j, ogf_sum4(outputs[j]));
  }
  for (uint32_t i = 0; i < final->item_inputs; i++) {
    float direct = weights[final->rows[i]].at[DIRECT][0];
    for (uint32_t k = 0; k < ITEMS; k++) final->corrections[k] += direct * final->inputs[i][k];
  }
}

void ogf_hear_final(const ogf_network *network, const ogf_ranking *ranking, const ogf_f32x4 *outputs,
                    ogf_final *final) {
  ogf_open_final(ranking, outputs, final);
  ogf_standardise(network, final);
  ogf_run_network(network->averages, final);
}

float ogf_final_loss(const ogf_final *final, float trust, const ogf_f32x4 *labels, ogf_f32x4 *pulls) {
  ogf_f32x4 outputs[ITEMS];
  for (uint32_t k = 0; k < ITEMS; k++) outputs[k] = final->outputs[k] + trust * final->corrections[k];
  memset(pulls, 0, sizeof outputs);
  float log_total = ogf_softmax(outputs, final->count, pulls);
  for (uint32_t k = 0; k < ITEMS; k++) pulls[k] -= labels[k];
  return log_total - ogf_dot4(labels, outputs, ITEMS);
}

void ogf_network_gradient(const ogf_weight_row *weights, const ogf_final *final, const ogf_f32x4 *pulls,
                          ogf_weight_row *gradient) {
  ogf_f32x4 by_sum[OGF_FINALISTS][UNITS];
  ogf_weight_row biases = {0}, outputs = {0};
  for (uint32_t k = 0; k < final->count; k++) {
    float pull = ogf_lane(pulls, k);
    for (int u = 0; u < UNITS; u++) {
      outputs.at[u] += pull * ogf_at_least4(final->sums[k][u], 0);
      biases.at[u] += by_sum[k][u] =
          ogf_choose4(final->sums[k][u] > 0, pull * weights[OGF_OUTPUT_ROW].at[u], (ogf_f32x4){0});
    }
  }
  gradient[OGF_BIAS_ROW] = biases;
  gradient[OGF_OUTPUT_ROW] = outputs;
  for (uint32_t i = 0; i < final->input_count; i++) {
    ogf_weight_row row = {0};
    if (i < final->item_inputs) {
      for (uint32_t k = 0; k < final->count; k++) {
        OGF_UNROLLED
        for (int u = 0; u < UNITS; u++) row.at[u] += ogf_lane(final->inputs[i], k) * by_sum[k][u];
      }
      row.at[DIRECT][0] = ogf_dot4(pulls, final->inputs[i], ITEMS);
    } else {
      for (int u = 0; u < UNITS; u++) row.at[u] = final->inputs[i][0] * biases.at[u];
    }
    gradient[final->rows[i]] = row;
  }
}

static OGF_COMPACT void note_inputs(ogf_network *network, const ogf_final *final) {
  for (uint32_t i = 0; i < final->input_count; i++) {
    uint32_t count = i < final->item_inputs ? final->count : 1;
    float sum = 0, squares = 0;
    for (uint32_t k = 0; k < count; k++) {
      float x = ogf_lane(final->inputs[i], k);
      sum += x;
      squares += x * x;
    }
    ogf_average *usual = &network->inputs[final->rows[i]];
    double mean = sum / (float)count;
    ogf_average_add(usual, mean, 1);
    usual->variance += (squares / (float)count - mean * mean) / usual->count;
  }
}

static void step_row(ogf_network *network, uint32_t row, const ogf_weight_row *gradient) {
  float fresh = (float)(1 / ogf_clamp(network->steps, 1, OGF_AVERAGED_STEPS));
  float averaged = (float)(1 / ogf_clamp(network->steps / 4, 1, OGF_AVERAGED_STEPS));
  float size = (float)(OGF_STEP_SIZE * sqrt(1 + OGF_YOUNG_STEPS / (network->steps + OGF_YOUNG_STEPS / 20)));
  for (int u = 0; u <= DIRECT; u++) {
    ogf_f32x4 slope = gradient[row].at[u], *square = &network->squares[row].at[u],
              *value = &network->weights[row].at[u];
    *square += fresh * (slope * slope + LEAST_SQUARE - *square);
    *value = ogf_within4(*value - size * slope / ogf_sqrt4(*square), OGF_LARGEST_WEIGHT);
    network->averages[row].at[u] += averaged * (*value - network->averages[row].at[u]);
  }
}

OGF_LARGE_FRAME void ogf_teach_network(ogf_network *network, const ogf_ranking *ranking,
                                       const ogf_f32x4 *outputs, const ogf_f32x4 *shortlist_labels) {
  ogf_final final;
  ogf_f32x4 labels[ITEMS] = {{0}}, pulls[ITEMS];
  ogf_weight_row gradient[OGF_ROWS];
  ogf_open_final(ranking, outputs, &final);
  float hits = 0;
  for (uint32_t k = 0; k < final.count; k++) {
    ogf_set_lane(labels, k, ogf_lane(shortlist_labels, final.places[k]));
    hits += ogf_lane(labels, k);
  }
  if (!(hits > 0)) return;
  for (uint32_t k = 0; k < ITEMS; k++) labels[k] /= hits;
  note_inputs(network, &final);
  ogf_standardise(network, &final);

  /* Judging costs another pass, so once there is a record, every other lesson will do. */
  if (network->lead.count < OGF_AVERAGED_STEPS || (uint64_t)network->steps % 2) {
    ogf_run_network(network->averages, &final);
    double lead = ogf_final_loss(&final, 0, labels, pulls) - ogf_final_loss(&final, 1, labels, pulls);
    network->lead.count = ogf_clamp(network->lead.count, 0, 2 * OGF_AVERAGED_STEPS);
    ogf_average_add(&network->lead, ogf_clamp(lead, -OGF_WILDEST_SCORE, OGF_WILDEST_SCORE), 1);
  }

  ogf_run_network(network->weights, &final);
  ogf_final_loss(&final, 1, labels, pulls);
  ogf_network_gradient(network->weights, &final, pulls, gradient);
  network->steps++;
  for (uint32_t i = 0; i < final.input_count + 2; i++)
    step_row(network, i < final.input_count ? final.rows[i] : OGF_BIAS_ROW + i - final.input_count, gradient);
}
