// The flags that choose a filter or a baseline, and set its options.
import { OgfError } from "../js/errors.js";
import { RULES } from "../js/filter/options.js";
import type { BaselineOptions, MethodOptions } from "../js/research/index.js";
import { BASELINES, encodeMethod, isBaseline, METHODS } from "../js/research/methods.js";
import type { OptionValues } from "./command.js";
import { UsageError } from "./errors.js";
import { choiceOption, numberOption } from "./options.js";

const NUMBER_OPTIONS = {
  order: { value: "K", help: "How many hops the filter reaches (default 5)" },
  "step-size": {
    value: "X",
    help: "η: selects the paper's gradient update (default 0.01 for okl and omhkl)",
  },
  regularization: { value: "X", help: "μ of the gradient update, or Batch's ridge (default 0)" },
  radius: { value: "X", help: "H: the largest norm of the coefficients (default: none)" },
  forgetting: { value: "X", help: "Below 1, RLS follows a stream that drifts (default 1)" },
  "expected-edges": {
    value: "X",
    help: "Edges that a newcomer is expected to form (default: the mean so far)",
  },
  "expected-weight": { value: "X", help: "The weight of an expected edge (default: the median so far)" },
  "variance-weight": { value: "X", help: "Multiplies the variance in the stochastic loss (default 1)" },
  "refresh-growth": { value: "X", help: "Growth between centrality updates; 0 is exact (default 0.25)" },
  "pretrain-ridge": { value: "X", help: "The ridge of pre-training" },
  "kernel-variance": { value: "X", help: "σ² for okl and omhkl (default 1)" },
  "fit-arrivals": { value: "N", help: "Fit batch to the first N arrivals (default: all, in hindsight)" },
  seed: { value: "N", help: "Other random draws (default 0)" },
} as const;

export const METHOD_OPTIONS = {
  method: { value: "NAME", short: "m", help: `${METHODS.join(", ")} (default d-ogf)` },
  update: { value: "RULE", help: "rls (the default, which needs no tuning), gradient or none" },
  rule: { value: "NAME", help: `For s-ogf and pc-ogf: ${RULES.join(", ")} (the default)` },
  loss: { value: "NAME", help: "squared (the default), or logistic for labels from 0 to 1" },
  normalize: { value: "HOW", help: "spectral (the default) or none" },
  undirected: { help: "Every edge points both ways" },
  ...NUMBER_OPTIONS,
} as const;

const camelCase = (flag: string) => flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Checks the flags before any file is read. */
export function methodOptions(flags: OptionValues<typeof METHOD_OPTIONS>): MethodOptions {
  const entries = Object.entries({
    method: choiceOption(flags.method, "--method", METHODS) ?? "d-ogf",
    update: flags.update,
    rule: flags.rule,
    loss: flags.loss,
    normalize: flags.normalize,
    undirected: flags.undirected,
  }) as [string, unknown][];
  for (const flag of Object.keys(NUMBER_OPTIONS) as (keyof typeof NUMBER_OPTIONS)[])
    entries.push([camelCase(flag), numberOption(flags[flag], `--${flag}`)]);
  const options: MethodOptions = Object.fromEntries(entries.filter(([, value]) => value !== undefined));

  const applies = (name: string) =>
    isBaseline(options)
      ? name === "method" || BASELINES[(options as BaselineOptions).method].takes.includes(name)
      : name !== "kernelVariance" && name !== "fitArrivals";
  const unused = Object.keys(options).find((name) => !applies(name));
  if (unused) throw new UsageError(`${flagOf(unused)} does not apply to ${options.method}`);
  try {
    encodeMethod(options, Number.MAX_SAFE_INTEGER);
  } catch (error) {
    throw error instanceof OgfError ? new UsageError(error.message.replace(/^\w+/, flagOf)) : error;
  }
  return options;
}
