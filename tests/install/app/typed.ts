import { type Prediction, Recommender } from "online-graph-filter";
import { readRatings } from "online-graph-filter/tables";

export async function predict(text: string): Promise<Prediction[]> {
  const model = await Recommender.fit(readRatings(text));
  // @ts-expect-error: a rating is a number, so this fails unless the types have resolved to `any`.
  model.observe("ann", [{ item: "tea", rating: "5" }]);
  return model.predict({}, ["tea"]);
}
