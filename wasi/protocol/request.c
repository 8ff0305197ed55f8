#include "request.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "json.h"

enum { USER, RATINGS, ITEMS, COUNT, AMONG, EXCLUDE, OP, FIELDS };
static const char *const FIELD_NAMES[FIELDS] = {"user",  "ratings", "items", "count",
                                                "among", "exclude", "op"};

static const struct {
  const char *name, *takes;
  unsigned known, required;
} OPERATIONS[OP_IN_BODY] = {
    {"predict", "user, ratings, items", 1 << USER | 1 << RATINGS | 1 << ITEMS, 1 << ITEMS},
    {"recommend", "user, ratings, count, among, exclude",
     1 << USER | 1 << RATINGS | 1 << COUNT | 1 << AMONG | 1 << EXCLUDE, 0},
    {"observe", "user, ratings", 1 << USER | 1 << RATINGS, 1 << USER | 1 << RATINGS},
    {"forget", "user", 1 << USER, 1 << USER},
};

static const double LARGEST_SAFE_INTEGER = 9007199254740991.0;
enum { DEFAULT_COUNT = 10, QUOTED_BYTES = 40, INTEGER_ROOM = 24 };

/* Where a value stands in the request, such as ratings[3].item. */
typedef struct {
  int field, index;
  const char *key;
} place;

static bool refuse(failure *why, const char *code, place where, const char *complaint) {
  if (where.index < 0) return fail(why, code, "%s %s", FIELD_NAMES[where.field], complaint);
  return fail(why, code, "%s[%d]%s %s", FIELD_NAMES[where.field], where.index, where.key, complaint);
}

/* Of two equal keys the later holds, as in JavaScript. */
static const char *member(const char *object, const char *name) {
  const char *found = NULL;
  for (const char *key = json_first(object); key; key = json_next(json_next(key)))
    if (json_spells(key, name)) found = json_next(key);
  return found;
}

static bool read_id(request *parsed, const char *value, place where, ogf_id *id, failure *why) {
  char *bytes = parsed->id_bytes + parsed->id_length;
  size_t length = 0;
  double number;
  if (value && *value == '"') {
    if (!json_decode(value, bytes, &length))
      return refuse(why, "invalid-id", where, "must be well-formed Unicode");
  } else if (value && json_number(value, &number) && fabs(number) <= LARGEST_SAFE_INTEGER &&
             number == floor(number)) {
    length = (size_t)snprintf(bytes, INTEGER_ROOM, "%lld", (long long)number);
  }
  if (length == 0) return refuse(why, "invalid-id", where, "must be a non-empty string or a safe integer");
  if (length > OGF_MAX_ID_BYTES)
    return refuse(why, "limit-exceeded", where, "must be at most 1024 bytes of UTF-8");
  parsed->id_length += length;
  *id = (ogf_id){bytes, (uint32_t)length};
  return true;
}

static bool make_list(const char *array, int field, uint32_t limit, id_list *list, failure *why) {
  if (*array != '[') return fail(why, "invalid-argument", "%s must be an array", FIELD_NAMES[field]);
  for (const char *entry = json_first(array); entry; entry = json_next(entry))
    if (++list->count > limit)
      return fail(why, "limit-exceeded", "%s is past the limit of %u entries", FIELD_NAMES[field], limit);
  list->at = ogf_allocate(list->count, sizeof *list->at);
  return list->at || fail_with_status(why, OGF_OUT_OF_MEMORY);
}

static bool read_ids(request *parsed, const char *const *values, int field, id_list *list, failure *why) {
  if (!values[field]) return true;
  if (!make_list(values[field], field, MAX_IDS, list, why)) return false;
  int i = 0;
  for (const char *entry = json_first(values[field]); entry; entry = json_next(entry), i++)
    if (!read_id(parsed, entry, (place){field, i, ""}, &list->at[i], why)) return false;
  return true;
}

static bool read_rating(request *parsed, const char *value, int i, failure *why) {
  place where = {RATINGS, i, ".rating"}, entry = {RATINGS, i, ""};
  if (!value)
    return !parsed->ratings || refuse(why, "mixed-feedback", entry, "has no rating, but those before it do");
  double rating;
  if (!json_number(value, &rating)) return refuse(why, "invalid-argument", where, "must be a number");
  if (!isfinite(rating)) return refuse(why, "not-finite", where, "must be finite");
  if (fabs(rating) > OGF_MAX_RATING)
    return refuse(why, "out-of-range", where, "must be between -1e15 and 1e15");
  if (!parsed->ratings) {
    if (i > 0) return refuse(why, "mixed-feedback", entry, "has a rating, but those before it do not");
    parsed->ratings = ogf_allocate(parsed->rated.count, sizeof *parsed->ratings);
    if (!parsed->ratings) return fail_with_status(why, OGF_OUT_OF_MEMORY);
  }
  /* Adding 0 turns -0 into 0, as a trip through a JSON log does. */
  parsed->ratings[i] = rating + 0;
  return true;
}

static bool read_ratings(request *parsed, const char *array, failure *why) {
  if (!array) return true;
  if (!make_list(array, RATINGS, MAX_RATINGS, &parsed->rated, why)) return false;
  int i = 0;
  for (const char *entry = json_first(array); entry; entry = json_next(entry), i++) {
    if (*entry != '{') return refuse(why, "invalid-argument", (place){RATINGS, i, ""}, "must be an object");
    if (!read_id(parsed, member(entry, "item"), (place){RATINGS, i, ".item"}, &parsed->rated.at[i], why) ||
        !read_rating(parsed, member(entry, "rating"), i, why))
      return false;
  }
  return true;
}

static bool read_count(request *parsed, const char *value, failure *why) {
  double count = DEFAULT_COUNT;
  if (value && !json_number(value, &count)) return fail(why, "invalid-argument", "count must be a number");
  if (!isfinite(count)) return fail(why, "not-finite", "count must be finite");
  if (count < 0 || count != floor(count)) return fail(why, "out-of-range", "count must be a whole number");
  if (count > (double)MAX_COUNT)
    return fail(why, "limit-exceeded", "count is past the limit of %d items", MAX_COUNT);
  parsed->count = (uint32_t)count;
  return true;
}

static bool read_operation(request *parsed, const char *object, failure *why) {
  const char *value = member(object, "op");
  for (parsed->op = OP_PREDICT; value && parsed->op < OP_IN_BODY; parsed->op++)
    if (json_spells(value, OPERATIONS[parsed->op].name)) return true;
  return fail(why, "invalid-argument", "op must be one of predict, recommend, observe, forget");
}

/* How much of a key to quote: up to its end, and never half of a character. */
static int quoted_length(const char *key) {
  int length = 0;
  while (length < QUOTED_BYTES && key[length] != '"') length++;
  while ((key[length] & 0xC0) == 0x80) length--;
  return length;
}

static bool find_fields(operation op, unsigned extra, const char *object, const char **values, failure *why) {
  for (const char *key = json_first(object), *value; key; key = json_next(value)) {
    value = json_next(key);
    int field = 0;
    while (field < FIELDS && !json_spells(key, FIELD_NAMES[field])) field++;
    if (!((OPERATIONS[op].known | extra) >> field & 1))
      return fail(why, "invalid-argument", "the request has no \"%.*s\"; it takes %s", quoted_length(key + 1),
                  key + 1, OPERATIONS[op].takes);
    /* Many languages write an absent field as null. */
    values[field] = *value == 'n' ? NULL : value;
  }
  for (int field = 0; field < FIELDS; field++)
    if (OPERATIONS[op].required >> field & 1 && !values[field])
      return fail(why, "invalid-argument", "%s is missing", FIELD_NAMES[field]);
  return true;
}

bool request_parse(request *parsed, operation op, const char *body, size_t length, failure *why) {
  *parsed = (request){.op = op};
  if (length > MAX_BODY_BYTES)
    return fail(why, "body-too-large", "the request is past the limit of %d bytes", MAX_BODY_BYTES);
  if (json_is_deeper(body, length, MAX_NESTING))
    return fail(why, "limit-exceeded", "the nesting is past the limit of %d levels", MAX_NESTING);
  size_t offset;
  const char *object = json_check(body, length, &offset), *values[FIELDS] = {0};
  if (!object)
    return fail(why, "invalid-json", "the request is not valid JSON in UTF-8, at byte %zu", offset);
  if (*object != '{') return fail(why, "invalid-argument", "the request must be an object");
  if (op == OP_IN_BODY && !read_operation(parsed, object, why)) return false;
  if (!find_fields(parsed->op, op == OP_IN_BODY ? 1 << OP : 0, object, values, why)) return false;

  /* An id is at most four times as long as its text: 9e15 has sixteen digits. */
  parsed->id_bytes = malloc(4 * length + INTEGER_ROOM);
  if (!parsed->id_bytes) return fail_with_status(why, OGF_OUT_OF_MEMORY);
  return (!values[USER] || read_id(parsed, values[USER], (place){USER, -1, ""}, &parsed->user, why)) &&
         read_ratings(parsed, values[RATINGS], why) && read_ids(parsed, values, ITEMS, &parsed->items, why) &&
         read_count(parsed, values[COUNT], why) && read_ids(parsed, values, AMONG, &parsed->among, why) &&
         read_ids(parsed, values, EXCLUDE, &parsed->exclude, why);
}

void request_release(request *parsed) {
  free(parsed->rated.at);
  free(parsed->items.at);
  free(parsed->among.at);
  free(parsed->exclude.at);
  free(parsed->ratings);
  free(parsed->id_bytes);
  *parsed = (request){0};
}
