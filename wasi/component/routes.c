#include "routes.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char SPACES[] = " \t\r\n";

typedef enum { PREDICT, RECOMMEND, OBSERVE, USERS, MODEL, HEALTH, ROUTES } route;

static const struct {
  const char *path, *method, *other_method, *allowed;
} ROUTE_TABLE[ROUTES] = {
    {"/v1/predict", "POST", "POST", "POST"}, {"/v1/recommend", "POST", "POST", "POST"},
    {"/v1/observe", "POST", "POST", "POST"}, {"/v1/users/", "DELETE", "DELETE", "DELETE"},
    {"/v1/model", "GET", "PUT", "GET, PUT"}, {"/healthz", "GET", "HEAD", "GET, HEAD"},
};

static bool equals(const char *a, const char *b) {
  return strcmp(a, b) == 0;
}

static void add_header(http_response *response, const char *name, const char *value) {
  response->headers[response->header_count].name = name;
  response->headers[response->header_count++].value = value;
}

static uint16_t status_of(const char *code) {
  static const struct {
    const char *code;
    uint16_t status;
  } known[] = {{"unauthorized", 401}, {"disabled", 403},           {"read-only", 403},
               {"not-found", 404},    {"method-not-allowed", 405}, {"body-too-large", 413},
               {"out-of-memory", 503}};
  for (size_t i = 0; i < sizeof known / sizeof *known; i++)
    if (equals(code, known[i].code)) return known[i].status;
  return 400;
}

static route find_route(const char *path) {
  route found = PREDICT;
  for (; found < ROUTES; found++) {
    size_t length = strlen(ROUTE_TABLE[found].path);
    if (strncmp(path, ROUTE_TABLE[found].path, length) != 0) continue;
    if (found == USERS) length += strcspn(path + length, "/?");
    if (path[length] == '\0' || path[length] == '?') break;
  }
  return found;
}

static size_t trimmed_length(const char *string) {
  size_t length = strlen(string);
  while (length > 0 && strchr(SPACES, string[length - 1])) length--;
  return length;
}

/* The time taken depends on the length of the guess alone. */
static bool is_secret(const char *guess, size_t length, const char *secret, size_t secret_length) {
  volatile size_t difference = length ^ secret_length;
  for (size_t i = 0; i < length; i++) difference |= (unsigned char)(guess[i] ^ secret[i % secret_length]);
  return difference == 0;
}

static bool authorize(const http_request *asked, const char *what, failure *why) {
  const char *secret = asked->token + strspn(asked->token, SPACES), *guess = "";
  size_t secret_length = trimmed_length(secret);
  if (secret_length == 0)
    return fail(why, "disabled", "%s is off, because the server has no OGF_TOKEN", what);
  if (strncasecmp(asked->authorization, "Bearer ", strlen("Bearer ")) == 0)
    guess = asked->authorization + strlen("Bearer ");
  guess += strspn(guess, " ");
  return is_secret(guess, trimmed_length(guess), secret, secret_length) ||
         fail(why, "unauthorized", "%s needs the header \"Authorization: Bearer\" with the token", what);
}

static bool lists_origin(const char *list, const char *origin) {
  for (size_t length; *(list += strspn(list, ", \t\r\n")); list += length) {
    length = strcspn(list, ", \t\r\n");
    size_t bare = length - (list[length - 1] == '/');
    if (bare > 0 && bare == strlen(origin) && strncasecmp(list, origin, bare) == 0) return true;
  }
  return false;
}

static void add_cors(const http_request *asked, http_response *response) {
  if (trimmed_length(asked->cors) == 0) return;
  add_header(response, "vary", "origin");
  const char *origin = lists_origin(asked->cors, "*") ? "*" : asked->origin;
  if (!lists_origin(asked->cors, origin)) return;
  add_header(response, "access-control-allow-origin", origin);
  if (!equals(asked->method, "OPTIONS")) return;
  add_header(response, "access-control-allow-methods", "GET, POST, PUT, DELETE");
  add_header(response, "access-control-allow-headers", "authorization, cache-control, content-type");
  add_header(response, "access-control-max-age", "86400");
}

static void query(ogf_recommender *model, operation op, const http_request *asked, text *out, failure *why) {
  request parsed;
  if (request_parse(&parsed, op, asked->body.bytes ? asked->body.bytes : "", asked->body.length, why) &&
      (parsed.user.length == 0 || authorize(asked, "naming a user", why)))
    answer_request(model, &parsed, out, why);
  request_release(&parsed);
}

static bool download(const ogf_recommender *model, text *out, failure *why) {
  size_t size = ogf_recommender_saved_size(model);
  out->bytes = malloc(size);
  ogf_status status =
      out->bytes ? ogf_recommender_save(model, (uint8_t *)out->bytes, size) : OGF_OUT_OF_MEMORY;
  if (status) return fail_with_status(why, status);
  out->length = out->capacity = size;
  return true;
}

/* Returns the type of the body, or NULL if there is none. */
static const char *serve(ogf_recommender *model, const http_request *asked, http_response *response,
                         failure *why) {
  static const char healthy[] = "{\"status\":\"ok\"}";
  route found = find_route(asked->path);
  if (found == ROUTES) {
    fail(why, "not-found", "there is no such route");
  } else if (!equals(asked->method, ROUTE_TABLE[found].method) &&
             !equals(asked->method, ROUTE_TABLE[found].other_method)) {
    add_header(response, "allow", ROUTE_TABLE[found].allowed);
    if (equals(asked->method, "OPTIONS")) return NULL;
    fail(why, "method-not-allowed", "this route takes %s", ROUTE_TABLE[found].allowed);
  } else if (found == HEALTH) {
    text_append(&response->body, healthy, strlen(healthy));
  } else if (found == PREDICT || found == RECOMMEND) {
    query(model, found == PREDICT ? OP_PREDICT : OP_RECOMMEND, asked, &response->body, why);
  } else if (authorize(asked, "this route", why)) {
    if (!equals(asked->method, "GET"))
      fail(why, "read-only", "this server's model is read-only");
    else if (download(model, &response->body, why))
      return "application/octet-stream";
  }
  return "application/json";
}

void http_route(ogf_recommender *model, const http_request *asked, http_response *response) {
  failure why = {0};
  *response = (http_response){0};
  const char *type = serve(model, asked, response, &why);
  response->status = why.code ? status_of(why.code) : type ? 200 : 204;
  if (why.code) answer_failure(&why, &response->body);
  if (response->status == 401) add_header(response, "www-authenticate", "Bearer");
  if (type) {
    add_header(response, "content-type", type);
    add_header(response, "cache-control", "no-store");
    add_header(response, "x-content-type-options", "nosniff");
  }
  if (equals(asked->method, "HEAD")) response->body.length = 0;
  add_cors(asked, response);
}
