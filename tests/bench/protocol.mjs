// The cold-start protocol of docs/accuracy.md, for every accuracy benchmark and test.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { realData } from "../support/paths.mjs";

export const SIZES = [0, 3, 10, "half"];
export const DATA = {
  "ml-100k": realData("ml-100k/u.data"),
  "ml-latest-small": realData("ml-latest-small/ratings.csv"),
};
const FITTED_SHARE = 0.53;

function shuffled(list, label) {
  const keys = new Map(list.map((entry) => [entry, createHash("sha256").update(label(entry)).digest("hex")]));
  return list.toSorted((a, b) => (keys.get(a) < keys.get(b) ? -1 : 1));
}

/** Users and their ratings in the order of a salted hash. The empty salt gives the published split. */
export function reorder(users, salt = "") {
  return shuffled(users, ({ user }) => salt + user).map(({ user, ratings }) => ({
    user,
    ratings: shuffled(ratings, ({ item }) => `${salt}${user}\t${item}`),
  }));
}

export function readUsers(path) {
  const byUser = new Map();
  for (const [, user, item, rating] of readFileSync(path, "utf8").matchAll(
    /^(\d+)[,\t](\d+)[,\t]([\d.]+)/gm,
  )) {
    if (!byUser.has(user)) byUser.set(user, { user, ratings: [] });
    byUser.get(user).ratings.push({ item, rating: Number(rating) });
  }
  return reorder([...byUser.values()]);
}

/** The rows of ml-100k, oldest first. */
export function readInTimeOrder(path) {
  const lines = readFileSync(path, "utf8").trim().split("\n");
  return lines
    .map((line) => line.split("\t"))
    .sort((a, b) => a[3] - b[3])
    .map(([user, item, rating]) => ({ user, item, rating: Number(rating) }));
}

export function split(users, share = FITTED_SHARE) {
  const cut = Math.round(share * users.length);
  return { fitted: users.slice(0, cut), newcomers: users.slice(cut) };
}

/** Splits of the fitted users alone, for choosing taps and constants without seeing a benchmark target. */
export function developmentSplits(users, count) {
  return Array.from({ length: count }, (_, k) =>
    split(reorder(split(users).fitted, `development ${k}`), 0.7),
  );
}

export const rowsOf = (users) =>
  users.flatMap(({ user, ratings }) => ratings.map((entry) => ({ user, ...entry })));

export function ndcg(top, targets) {
  const wanted = new Set(targets.map(({ item }) => item));
  let gain = 0;
  let ideal = 0;
  for (let rank = 0; rank < 10; rank++) {
    if (wanted.has(top[rank]?.item)) gain += 1 / Math.log2(rank + 2);
    if (rank < wanted.size) ideal += 1 / Math.log2(rank + 2);
  }
  return gain / ideal;
}

/** Scores each newcomer at each profile size, then observes them. Each figure is an array by size. */
export function stream(model, newcomers, { predictWith, recommendWith, observe } = {}) {
  const sums = SIZES.map(() => ({ squares: 0, inside: 0, gain: 0 }));
  let ratingCount = 0;
  let userCount = 0;
  for (const { user, ratings } of newcomers) {
    const shown = ratings.slice(0, ratings.length >> 1);
    const targets = ratings.slice(shown.length);
    if (shown.length > 0) {
      userCount++;
      ratingCount += targets.length;
      SIZES.forEach((size, s) => {
        const who = { ratings: size === "half" ? shown : shown.slice(0, size) };
        const predictions = model.predict(
          who,
          targets.map(({ item }) => item),
          predictWith,
        );
        predictions.forEach(({ score, interval: [low, high] }, k) => {
          sums[s].squares += (score - targets[k].rating) ** 2;
          if (targets[k].rating >= low && targets[k].rating <= high) sums[s].inside++;
        });
        sums[s].gain += ndcg(model.recommend(who, recommendWith), targets);
      });
    }
    if (observe) observe(user, ratings);
    else model.observe(user, ratings);
  }
  return {
    rmse: sums.map(({ squares }) => Math.sqrt(squares / ratingCount)),
    ndcg: sums.map(({ gain }) => gain / userCount),
    coverage: sums.map(({ inside }) => inside / ratingCount),
  };
}
