// The data sets and methods of the reports.
export const DATASET_LABELS = {
  filter: "Filter",
  wmean: "WMean",
  kernel: "Kernel",
  movielens: "MovieLens",
  covid: "COVID",
  "covid-log": "COVID, log counts",
} as const;

export const METHOD_LABELS = {
  "d-ogf": "D-OGF",
  "s-ogf": "S-OGF",
  "ada-ogf": "Ada-OGF",
  "pc-ogf": "PC-OGF",
  "ada2-ogf": "Ada2-OGF",
  batch: "Batch",
  pretrained: "Pre-trained",
  okl: "OKL",
  omhkl: "OMHKL",
  mean: "Running mean",
  default: "Untuned default",
} as const;

export type Dataset = keyof typeof DATASET_LABELS;
export type Method = keyof typeof METHOD_LABELS;

export const PROPOSED_METHODS = ["d-ogf", "s-ogf", "ada-ogf", "pc-ogf"] as const;
export const PAPER_METHODS = [...PROPOSED_METHODS, "batch", "pretrained", "okl", "omhkl"] as const;
/** The rows of Table I. "default" is GraphFilter with no option tuned: D-OGF of order 5, by RLS. */
export const TABLE_METHODS = [...PAPER_METHODS, "mean", "default"] as const;
/** The lines of the filter-order figure. */
export const FILTER_METHODS = [...PROPOSED_METHODS, "ada2-ogf"] as const;
