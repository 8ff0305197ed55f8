// `online-graph-filter/experiments`: baselines, regret and the paper's experiments. See docs/research-api.md.
export * from "../js/research/index.js";
export {
  generateSynthetic,
  SYNTHETIC_KINDS,
  type SyntheticKind,
  type SyntheticOptions,
  type SyntheticStream,
} from "./data/synthetic.js";
export * from "./evaluation/index.js";
