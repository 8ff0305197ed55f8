#include "answer.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"

void text_append(text *out, const char *bytes, size_t length) {
  out->is_cut = out->is_cut || !ogf_reserve(&out->bytes, &out->capacity, out->length + length, 1);
  if (out->is_cut || length == 0) return;
  memcpy(out->bytes + out->length, bytes, length);
  out->length += length;
}

static void put(text *out, const char *literal) {
  text_append(out, literal, strlen(literal));
}

static void put_string(text *out, const char *bytes, size_t length) {
  put(out, "\"");
  for (size_t i = 0; i < length; i++) {
    char escape[8];
    if ((unsigned char)bytes[i] < 0x20) {
      snprintf(escape, sizeof escape, "\\u%04x", (unsigned)bytes[i]);
      put(out, escape);
    } else {
      if (bytes[i] == '"' || bytes[i] == '\\') put(out, "\\");
      text_append(out, &bytes[i], 1);
    }
  }
  put(out, "\"");
}

/* With no more digits than it takes to read back as the same double. */
static void put_number(text *out, const char *before, double number) {
  char digits[32];
  for (int precision = 15; precision <= 17; precision++) {
    snprintf(digits, sizeof digits, "%.*g", precision, number + 0);
    if (precision == 17 || strtod(digits, NULL) == number) break;
  }
  put(out, before);
  put(out, digits);
}

static void put_scored_item(text *out, uint32_t index, ogf_id item, double score) {
  put(out, index ? ",{\"item\":" : "{\"item\":");
  put_string(out, item.bytes, item.length);
  put_number(out, ",\"score\":", score);
}

static ogf_recommender_summary summary_of(const ogf_recommender *model) {
  ogf_recommender_summary summary;
  ogf_recommender_info(model, &summary);
  return summary;
}

static ogf_status predict(ogf_recommender *model, const ogf_who *who, id_list items, text *out) {
  static const char *const bases[] = {"neighbours", "prior", "unknown-item"};
  ogf_prediction *results = ogf_allocate(items.count, sizeof *results);
  if (!results) return OGF_OUT_OF_MEMORY;
  ogf_status status = ogf_recommender_predict(model, who, items.at, items.count, OGF_SCORER_FILTER, results);
  put(out, "{\"results\":[");
  for (uint32_t i = 0; i < items.count && !status; i++) {
    put_scored_item(out, i, items.at[i], results[i].score);
    put_number(out, ",\"interval\":[", results[i].low);
    put_number(out, ",", results[i].high);
    put(out, "],\"basis\":\"");
    put(out, bases[results[i].basis]);
    put(out, "\"}");
  }
  put(out, "]}");
  free(results);
  return status;
}

static ogf_status recommend(ogf_recommender *model, const ogf_who *who, const request *asked, text *out) {
  ogf_selection selection = {asked->count,       OGF_SCORER_FILTER, asked->among.at,
                             asked->among.count, asked->exclude.at, asked->exclude.count};
  ogf_scored_item *results = ogf_allocate(asked->count, sizeof *results);
  if (!results) return OGF_OUT_OF_MEMORY;
  uint32_t found = 0;
  ogf_status status = ogf_recommender_recommend(model, who, &selection, results, &found);
  put(out, "{\"results\":[");
  for (uint32_t i = 0; i < found && !status; i++) {
    put_scored_item(out, i, results[i].item, results[i].score);
    put(out, "}");
  }
  put(out, "]}");
  free(results);
  return status;
}

static ogf_status change(ogf_recommender *model, const ogf_who *who, operation op, text *out) {
  ogf_status status = op == OP_OBSERVE ? ogf_recommender_observe(model, who)
                                       : ogf_recommender_forget(model, &who->user, NULL);
  put_number(out, "{\"version\":", summary_of(model).version);
  put(out, "}");
  return status;
}

static bool explain_status(const ogf_recommender *model, const ogf_who *who, ogf_status status,
                           failure *why) {
  ogf_recommender_summary scale = summary_of(model);
  for (uint32_t i = 0; status == OGF_OUT_OF_RANGE && who->ratings && i < who->count; i++)
    if (who->ratings[i] < scale.low || who->ratings[i] > scale.high)
      return fail(why, ogf_status_code(status), "ratings[%u].rating must be within the scale, %g to %g", i,
                  scale.low, scale.high);
  return fail_with_status(why, status);
}

bool answer_request(ogf_recommender *model, const request *asked, text *out, failure *why) {
  ogf_who who = {asked->user, asked->rated.at, asked->ratings, asked->rated.count};
  size_t start = out->length;
  bool was_cut = out->is_cut;
  ogf_status status = asked->op == OP_PREDICT     ? predict(model, &who, asked->items, out)
                      : asked->op == OP_RECOMMEND ? recommend(model, &who, asked, out)
                                                  : change(model, &who, asked->op, out);
  if (!status && !out->is_cut) return true;
  out->length = start;
  out->is_cut = was_cut;
  return explain_status(model, &who, status ? status : OGF_OUT_OF_MEMORY, why);
}

void answer_failure(const failure *why, text *out) {
  put(out, "{\"error\":{\"code\":\"");
  put(out, why->code);
  put(out, "\",\"message\":");
  put_string(out, why->message, strlen(why->message));
  put(out, "}}");
}
