// How the recommender's time and memory grow, on generated power-law data.
import { Recommender } from "../../dist/js/index.js";
import { recommenderPool } from "../../dist/js/recommender/abi.js";
import { powerLawUsers } from "./power-law.mjs";
import { faster, interleaved, nanoseconds, within } from "./timing.mjs";

const SIZES = { "10⁵": 1e5, "10⁶": 1e6, "10⁷": 1e7 };
const REQUESTS = 1000;

const nextSample = powerLawUsers(1e5, 4);
/** The same at every scale, so that only the model differs. They follow the log's own power law. */
const PROFILE_SIZES = Array.from({ length: REQUESTS }, () => nextSample().length);

const quantile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];

/** Generated beforehand and kept compact, so that the clock and the collector see `fit` alone. */
function generateLog(count) {
  const nextUser = powerLawUsers(count);
  const [users, items, ratings] = [new Uint32Array(count), new Uint32Array(count), new Uint8Array(count)];
  for (let user = 0, row = 0; row < count; user++) {
    for (const { item, rating } of nextUser().slice(0, count - row)) {
      [users[row], items[row], ratings[row]] = [user, item, rating];
      row++;
    }
  }
  return function* rows() {
    for (let row = 0; row < count; row++) yield { user: users[row], item: items[row], rating: ratings[row] };
  };
}

async function fitAtSize(count) {
  const rows = generateLog(count);
  const engine = await recommenderPool.engine();
  // Below the first free address lie the instance's stack and scratch space, which are no part of a model.
  const fixed = engine.exports.ogf_alloc(8);
  const start = performance.now();
  const model = await Recommender.fit(rows());
  const fit = (1e6 * (performance.now() - start)) / count;
  const nextUser = powerLawUsers(count, 2);

  return {
    model,
    fit,
    memory: (engine.bytes.length - fixed) / count,
    short: PROFILE_SIZES.map(() => nextUser(20)),
    any: PROFILE_SIZES.map((size) => nextUser(size)),
  };
}

const tenItems = (ratings) => ratings.slice(-10).map(({ item }) => item);
const KINDS = {
  "top 10 from 10 ratings": ["short", (model, ratings) => model.recommend({ ratings: ratings.slice(0, 10) })],
  "top 10 from a whole profile": ["any", (model, ratings) => model.recommend({ ratings })],
  "10 predictions from 10 ratings": [
    "short",
    (model, ratings) => model.predict({ ratings: ratings.slice(0, 10) }, tenItems(ratings)),
  ],
  "10 predictions from a whole profile": [
    "any",
    (model, ratings) => model.predict({ ratings: ratings.slice(0, -10) }, tenItems(ratings)),
  ],
};

async function latencyRows(small, large) {
  const rows = [];
  for (const [kind, [profiles, request]] of Object.entries(KINDS)) {
    const p99 = (fitted) => () =>
      quantile(
        fitted[profiles].map((ratings) => nanoseconds(() => request(fitted.model, ratings))),
        0.99,
      ) / 1e3;
    const times = await interleaved({ ours: p99(large), theirs: p99(small) }, { rounds: 15 });
    rows.push(
      within(3, { work: `p99 of ${kind}, 10⁷ ratings`, against: "10⁵ ratings", ...times, unit: "µs" }),
    );
  }
  return rows;
}

/** A tenth more users of 100 ratings each, so that the tables and the long lists have to grow. */
function observeTimes({ model }, count) {
  const nextUser = powerLawUsers(count, 3);
  return Array.from({ length: count / 1000 }, (_, k) => {
    const ratings = nextUser(100);
    return nanoseconds(() => model.observe(`newcomer ${k}`, ratings)) / 1e6;
  });
}

export async function measure() {
  // Each model gets an instance of its own, whose size is then the model's peak.
  recommenderPool.sharedBytes = 0;
  const fitted = {};
  for (const [name, count] of Object.entries(SIZES)) fitted[name] = await fitAtSize(count);
  const { "10⁵": small, "10⁶": middle, "10⁷": large } = fitted;
  const rows = await latencyRows(small, large);
  for (const [size, { fit }] of Object.entries({ "10⁶": middle, "10⁷": large })) {
    rows.push(
      within(1.5, {
        work: `Fit ${size} ratings`,
        against: "10⁵ ratings",
        ours: fit,
        theirs: small.fit,
        unit: "ns a rating",
      }),
    );
  }
  for (const [size, { memory }] of Object.entries(fitted)) {
    const work = `Peak wasm memory, fitting ${size} ratings`;
    rows.push(within(1, { work, against: "The budget", ours: memory, theirs: 32, unit: "bytes a rating" }));
  }
  const times = { ours: quantile(observeTimes(large, 1e7), 1), theirs: (large.fit * 1e7) / 1e6, unit: "ms" };
  rows.push(
    faster(undefined, { work: "The slowest of 10,000 observes, 10⁷ ratings", against: "A refit", ...times }),
  );
  return rows;
}
