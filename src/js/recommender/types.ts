import type { BASES, FEEDBACKS, PARTS, RATING_BASELINES, TAP_GROUPS } from "./abi.js";

/** `1` and `"1"` are one id, and `"01"` is another. Ids come back as strings. */
export type Id = string | number | bigint;

export interface Rating {
  item: Id;
  /** Absent for implicit feedback, such as a click or a purchase. */
  rating?: number | undefined;
}

export interface Row extends Rating {
  user: Id;
}

/** `{}` has no history. With both keys, `ratings` adds to the stored ones and overrides them. */
export interface Who {
  user?: Id | undefined;
  ratings?: Iterable<Rating> | undefined;
}

export interface FitOptions {
  /** Ratings outside it are then refused. By default the scale is the range of the ratings seen. */
  scale?: readonly [low: number, high: number] | undefined;
  /** Set when each user's ratings come in the order they were made, here and in `observe`. */
  chronological?: boolean | undefined;
  /** The most raters read of one item, 1024 by default. More is slower, and more accurate on a large log. */
  reach?: number | undefined;
  seed?: number | undefined;
  /** Groups of taps to switch off, for an ablation. */
  without?: readonly (typeof TAP_GROUPS)[number][] | undefined;
  /** Called with a fraction from 0 to 1 once the rows are read. */
  onProgress?: ((fraction: number) => void) | undefined;
}

export interface PredictOptions {
  /** Scores with a simple baseline instead, for comparison. */
  baseline?: (typeof RATING_BASELINES)[number] | undefined;
}

export interface RecommendOptions {
  /** 10 by default. */
  count?: number | undefined;
  among?: Iterable<Id> | undefined;
  exclude?: Iterable<Id> | undefined;
  baseline?: "popularity" | undefined;
}

export interface ScoredItem {
  item: string;
  score: number;
}

export interface Prediction extends ScoredItem {
  /** Aims to hold the true rating 80% of the time. */
  interval: [low: number, high: number];
  basis: (typeof BASES)[number];
}

export interface Explanation extends Prediction {
  /** They add up to the score. */
  parts: { name: (typeof PARTS)[number]; value: number }[];
  /** The user's own items, weightiest first. A weight is the score, less the score without that rating. */
  because: { item: string; rating?: number; weight: number }[];
}

export interface RecommenderInfo {
  users: number;
  items: number;
  ratings: number;
  mean: number;
  deviation: number;
  scale: [low: number, high: number];
  /** Estimated from the data: a bias is its sum over (its count + this). */
  shrinkage: { user: number; item: number };
  feedback: (typeof FEEDBACKS)[number];
  /** The number of writes that have changed the model since it was fitted. */
  version: number;
}
