/* Learns from three users, then recommends to a newcomer who has rated one item. From the package's root:
 *   gcc -std=c11 -O2 -ffp-contract=off -Isrc/core examples/recommend.c $(find src/core -name '*.c') -lm */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ogf.h"

static ogf_id id(const char *text) {
  return (ogf_id){text, (uint32_t)strlen(text)};
}

static void check(ogf_status status) {
  if (status == OGF_OK) return;
  fprintf(stderr, "%s\n", ogf_status_message(status));
  exit(EXIT_FAILURE);
}

int main(void) {
  ogf_recommender *model;
  check(ogf_recommender_create(NULL, &model));
  ogf_who users[] = {
      {id("ann"), (ogf_id[]){id("tea"), id("scones")}, (double[]){5, 5}, 2},
      {id("bob"), (ogf_id[]){id("tea"), id("scones"), id("coffee")}, (double[]){4, 5, 1}, 3},
      {id("cy"), (ogf_id[]){id("coffee"), id("bagels")}, (double[]){5, 3}, 2},
  };
  for (int i = 0; i < 3; i++) check(ogf_recommender_observe(model, &users[i]));

  ogf_who newcomer = {.items = (ogf_id[]){id("tea")}, .ratings = (double[]){5}, .count = 1};
  ogf_scored_item best[3];
  uint32_t found;
  check(ogf_recommender_recommend(model, &newcomer, &(ogf_selection){.count = 3}, best, &found));
  for (uint32_t i = 0; i < found; i++) {
    ogf_prediction rating;
    check(ogf_recommender_predict(model, &newcomer, &best[i].item, 1, OGF_SCORER_FILTER, &rating));
    /* An id is not terminated, so it is printed with its length. */
    printf("%.*s %.2f\n", (int)best[i].item.length, best[i].item.bytes, rating.score);
  }
  ogf_recommender_destroy(model);
  return 0;
}
