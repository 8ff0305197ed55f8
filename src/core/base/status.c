#include "../ogf/status.h"

#include <stddef.h>

typedef struct {
  const char *code;
  const char *message;
} description;

static description describe(ogf_status status) {
  static const description known[] = {
      [OGF_OK] = {"ok", "no error"},
      [OGF_OUT_OF_MEMORY] = {"out-of-memory", "there is not enough memory"},
      [OGF_INVALID_ARGUMENT] = {"invalid-argument", "an argument is not valid"},
      [OGF_NOT_FINITE] = {"not-finite", "a number is NaN or infinite"},
      [OGF_OUT_OF_RANGE] = {"out-of-range", "a number is outside its allowed range"},
      [OGF_LIMIT_EXCEEDED] = {"limit-exceeded", "a size is past its limit"},
      [OGF_DIVERGED] = {"diverged", "the update diverged; use a smaller step size or smaller weights"},
      [OGF_INVALID_ID] = {"invalid-id", "an id is missing, empty or not UTF-8"},
      [OGF_MIXED_FEEDBACK] = {"mixed-feedback", "a model holds either ratings or unrated events, not both"},
      [OGF_NOT_A_MODEL] = {"not-a-model", "this is not an online-graph-filter model file"},
      [OGF_MODEL_TRUNCATED] = {"model-truncated", "the model file is truncated"},
      [OGF_MODEL_DAMAGED] = {"model-damaged", "the model file is damaged"},
      [OGF_MODEL_TOO_NEW] = {"model-too-new",
                             "the model file has a newer format; upgrade online-graph-filter"},
      [OGF_WRONG_MODEL_KIND] = {"wrong-model-kind", "the file holds another kind of model"},
  };
  if ((size_t)status < sizeof known / sizeof *known) return known[status];
  return (description){"unknown", "unknown status"};
}

const char *ogf_status_code(ogf_status status) {
  return describe(status).code;
}

const char *ogf_status_message(ogf_status status) {
  return describe(status).message;
}
