// The accuracy targets of docs/accuracy.md, on real data.
import assert from "node:assert/strict";
import test from "node:test";
import { Recommender } from "../../dist/js/index.js";
import { DATA, readUsers, rowsOf, split, stream } from "../bench/protocol.mjs";

/** The best tuned reference at each profile size. */
const REFERENCES = {
  "ml-100k": { rmse: [1.0175, 0.9854, 0.9551, 0.9143], ndcg: [0.2785, 0.3483, 0.4283, 0.6409] },
  "ml-latest-small": { rmse: [0.9916, 0.9668, 0.9281, 0.8826], ndcg: [0.2298, 0.2694, 0.3454, 0.5527] },
};
const RMSE_LIMITS = [1.002, 1, 1, 0.985];
const NDCG_FLOORS = [0.98, 1, 1, 0.98];

for (const [name, { path, skip }] of Object.entries(DATA)) {
  test(`${name}: the accuracy targets hold, fed whole or a rating at a time`, { skip }, async () => {
    const { fitted, newcomers } = split(readUsers(path));
    const whole = await Recommender.fit(rowsOf(fitted));
    const single = await Recommender.load(whole.save());
    const { rmse, ndcg, coverage } = stream(whole, newcomers);
    const observe = (user, ratings) => {
      for (const rating of ratings) single.observe(user, [rating]);
    };
    const singly = stream(single, newcomers, { observe });
    for (const size of rmse.keys()) {
      assert.ok(rmse[size] <= RMSE_LIMITS[size] * REFERENCES[name].rmse[size], `RMSE ${rmse}`);
      assert.ok(ndcg[size] >= NDCG_FLOORS[size] * REFERENCES[name].ndcg[size], `NDCG ${ndcg}`);
      assert.ok(coverage[size] >= 0.75 && coverage[size] <= 0.87, `coverage ${coverage}`);
      assert.ok(Math.abs(singly.rmse[size] / rmse[size] - 1) <= 0.005, `${singly.rmse} against ${rmse}`);
    }
  });
}
