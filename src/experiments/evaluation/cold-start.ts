// Cold-start accuracy: fit some users, then score each newcomer before the model learns from them.
import { OgfError, Recommender } from "../../js/index.js";
import type { RatingRow } from "../../js/tables/index.js";
import type { CollectedRatings } from "./collect.js";
import { uniformHash } from "./hash.js";
import { type Order, planArrivals, type Shuffler } from "./schedule.js";

/** How many of a newcomer's ratings the model is shown. Never more than half: the rest are the targets. */
export const PROFILES = [0, 3, 10, "half"] as const;
export const DEFAULT_MAX_SCORED = 1000;
const TOP = 10;

export interface ProfileAccuracy {
  profile: (typeof PROFILES)[number];
  /** Null, as is the coverage, for implicit feedback. */
  rmse: { model: number; itemMean: number; biases: number } | null;
  /** The share of targets inside the 80% interval. */
  coverage: number | null;
  /** NDCG@10 over all items, where any target is a hit. */
  ndcg: { model: number; popularity: number };
}

export interface ColdStartReport {
  order: Order;
  fittedUsers: number;
  newcomers: number;
  /** The newcomers who were scored, and their held-out ratings. */
  scored: number;
  targets: number;
  profiles: ProfileAccuracy[];
}

export interface ColdStartOptions {
  /** "time" needs `timed` ratings. */
  order?: Order;
  /** Past this many, newcomers are scored at even intervals. The model still learns from them all. */
  maxScored?: number;
  shuffler?: Shuffler;
  /** Awaited, so that a page can draw between newcomers. Throw to stop. */
  onProgress?: (fraction: number) => void | Promise<void>;
}

type Rated = { item: string; rating?: number };

function rated({ item, rating }: RatingRow): Rated {
  return rating === undefined ? { item } : { item, rating };
}

/** Each user's ratings, in the form that `observe` takes. */
export function groupByUser(
  rows: Iterable<RatingRow>,
  groups = new Map<string, Rated[]>(),
): Map<string, Rated[]> {
  for (const row of rows) {
    const ratings = groups.get(row.user) ?? [];
    ratings.push(rated(row));
    groups.set(row.user, ratings);
  }
  return groups;
}

function ndcg(top: readonly { item: string }[], wanted: ReadonlySet<string>): number {
  let gain = 0;
  let ideal = 0;
  for (let rank = 0; rank < TOP; rank++) {
    const discount = 1 / Math.log2(rank + 2);
    if (rank < top.length && wanted.has(top[rank].item)) gain += discount;
    if (rank < wanted.size) ideal += discount;
  }
  return gain / ideal;
}

/** The running sums of one profile size. */
class Tally {
  readonly #squared = { model: 0, itemMean: 0, biases: 0 };
  readonly #gain = { model: 0, popularity: 0 };
  #covered = 0;
  #targets = 0;
  #users = 0;

  add(model: Recommender, known: Rated[], targets: Rated[], implicit: boolean): void {
    const who = known.length ? { ratings: known } : {};
    const items = targets.map(({ item }) => item);
    const wanted = new Set(items);
    this.#users++;
    this.#gain.model += ndcg(model.recommend(who, { count: TOP }), wanted);
    this.#gain.popularity += ndcg(model.recommend(who, { count: TOP, baseline: "popularity" }), wanted);
    if (implicit) return;

    const predictions = {
      model: model.predict(who, items),
      itemMean: model.predict(who, items, { baseline: "item-mean" }),
      biases: model.predict(who, items, { baseline: "biases" }),
    };
    for (const [i, { rating = 0 }] of targets.entries()) {
      for (const method of ["model", "itemMean", "biases"] as const)
        this.#squared[method] += (predictions[method][i].score - rating) ** 2;
      const [low, high] = predictions.model[i].interval;
      this.#covered += Number(low <= rating && rating <= high);
    }
    this.#targets += targets.length;
  }

  accuracy(): Omit<ProfileAccuracy, "profile"> {
    const root = (sum: number): number => Math.sqrt(sum / this.#targets);
    const { model, itemMean, biases } = this.#squared;
    return {
      rmse: this.#targets ? { model: root(model), itemMean: root(itemMean), biases: root(biases) } : null,
      coverage: this.#targets ? this.#covered / this.#targets : null,
      ndcg: { model: this.#gain.model / this.#users, popularity: this.#gain.popularity / this.#users },
    };
  }
}

export async function evaluateColdStart(
  collected: CollectedRatings,
  {
    order = "random",
    maxScored = DEFAULT_MAX_SCORED,
    shuffler = uniformHash,
    onProgress,
  }: ColdStartOptions = {},
): Promise<ColdStartReport> {
  if (order === "time" && !collected.timed)
    throw new OgfError("invalid-argument", "time order needs a time on every rating, and times that differ");
  const { fitted, fittedUsers, newcomers, arrivals } = planArrivals(collected, order, shuffler, maxScored);
  if (arrivals.length === 0) {
    const cause = newcomers
      ? "none of those held out as newcomers has two ratings"
      : "there is only one user";
    throw new OgfError("too-few-ratings", `there are too few ratings to measure accuracy: ${cause}`);
  }

  const model = await Recommender.fit(fitted, { chronological: order === "time" });
  try {
    const tallies = PROFILES.map(() => new Tally());
    let targets = 0;
    for (const [index, arrival] of arrivals.entries()) {
      for (const [user, ratings] of groupByUser(arrival.before)) model.observe(user, ratings);
      const ratings = arrival.ratings.map(rated);
      const half = ratings.length >> 1;
      for (const [i, profile] of PROFILES.entries()) {
        const size = profile === "half" ? half : Math.min(profile, half);
        tallies[i].add(model, ratings.slice(0, size), ratings.slice(half), collected.implicit);
      }
      targets += ratings.length - half;
      await onProgress?.((index + 1) / arrivals.length);
    }
    const profiles = PROFILES.map((profile, i) => ({ profile, ...tallies[i].accuracy() }));
    return { order, fittedUsers, newcomers, scored: arrivals.length, targets, profiles };
  } finally {
    model.dispose();
  }
}
