// Tables I and II of Das and Isufi, "Online Graph Filtering Over Expanding Graphs".
import { type Dataset, type Method, PAPER_METHODS, PROPOSED_METHODS } from "./names.js";

export type Published<Figure> = Partial<Record<Dataset, Partial<Record<Method, Figure>>>>;

function errors(means: number[], deviations: number[]) {
  return Object.fromEntries(
    PAPER_METHODS.map((method, i) => [method, { nrmse: means[i], sd: deviations[i] }]),
  );
}

function regrets(...means: number[]) {
  return Object.fromEntries(PROPOSED_METHODS.map((method, i) => [method, means[i]]));
}

export const PUBLISHED_NRMSE: Published<{ nrmse: number; sd: number }> = {
  filter: errors(
    [0.02, 0.18, 0.18, 0.18, 0.04, 0.08, 0.17, 0.17],
    [0.003, 0.02, 0.02, 0.02, 0.007, 0.03, 0.01, 0.01],
  ),
  wmean: errors(
    [0.02, 0.26, 0.25, 0.22, 0.09, 0.09, 0.23, 0.32],
    [0.005, 0.06, 0.04, 0.02, 0.04, 0.03, 0.02, 0.1],
  ),
  kernel: errors(
    [0.25, 0.28, 0.28, 0.23, 1.3, 0.53, 0.25, 0.34],
    [0.04, 0.07, 0.05, 0.04, 0.29, 0.28, 0.04, 0.09],
  ),
  movielens: errors(
    [0.26, 0.28, 0.28, 0.27, 6.7, 0.84, 0.27, 0.27],
    [0.01, 0.007, 0.007, 0.01, 0.1, 0.02, 0.01, 0.01],
  ),
  covid: errors(
    [0.21, 0.31, 0.26, 0.26, 0.17, 2.5, 0.25, 0.25],
    [0.02, 0.02, 0.007, 0.003, 0.03, 0.9, 0.02, 0.02],
  ),
};

export const PUBLISHED_REGRET: Published<number> = {
  filter: regrets(1.6e-4, 2.2e-3, 4.1e-3, 1.9e-4),
  wmean: regrets(0.03, 0.84, 0.82, 0.27),
  kernel: regrets(0.01, 0.08, 0.11, 0.02),
};
