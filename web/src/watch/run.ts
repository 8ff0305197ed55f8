// A finished run, as the worker hands it to the page. Step t is the moment after the t-th newcomer; step 0 has none.
export const METHODS = ["d-ogf", "s-ogf", "ada-ogf", "pc-ogf", "mean"] as const;
export type Method = (typeof METHODS)[number];

/** In the order of `GraphFilter.ruleMix`. */
export const RULE_LABELS = ["Degree", "Betweenness", "Eigenvector", "PageRank", "Uniform"];

/** Where the frequency response is sampled. */
export const EIGENVALUES = Array.from({ length: 41 }, (_, i) => i / 20 - 1);

export const ERROR_WINDOW = 50;

export interface Scene {
  startingNodes: number;
  steps: number;
  /** For each node, the nodes with an edge into it. */
  neighbours: number[][];
  /** For each node. With several signals, the mean of those it has. */
  values: Float64Array;
  /** For each step, what the guesses aim at. With several signals, the first target. */
  truths: number[];
  /** What a node is, for one that has no name. */
  noun: string;
  names?: string[];
  /** What a value is, in a sentence. */
  meaning: string;
}

/** Each list is indexed by step, and ends early if the method diverged. */
export interface Trace {
  method: Method;
  predictions: number[];
  errors: number[];
  coefficients: number[][];
  responses: number[][];
  ruleMixes: number[][];
}

export interface Run {
  scene: Scene;
  traces: Trace[];
}

export const newcomerAt = (scene: Scene, step: number): number => scene.startingNodes + step - 1;

/** The range of the values, less a share at each end, so that one spike does not flatten a picture. */
export function usualRange(values: ArrayLike<number>, share: number): [number, number] {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  const skipped = Math.floor(share * sorted.length);
  const [low = 0, high = 0] = [sorted[skipped], sorted.at(-1 - skipped)];
  return low < high ? [low, high] : [low - 1, high + 1];
}
