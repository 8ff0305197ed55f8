import { checkChoice, checkInteger, checkOptions, invalid } from "../checks.js";
import { MAX_MAGNITUDE, MAX_NODES } from "./abi.js";
import { checkLength, checkWithin } from "./lists.js";
import type { FilterOptions } from "./types.js";

export const RULES = ["degree", "betweenness", "eigenvector", "pagerank", "uniform"] as const;

/** Choices, which travel as their index, or a range. Where a range starts above 0, the core reads 0 as "work it out". */
type Domain = readonly unknown[] | { low: number; high: number; whole?: true };

const FLAG = [false, true];
const NOT_NEGATIVE = { low: 0, high: MAX_MAGNITUDE };
const POSITIVE = { low: 1e-300, high: MAX_MAGNITUDE };

// In the ABI's order.
const DOMAINS: Record<Exclude<keyof FilterOptions, "coefficients">, Domain> = {
  method: ["d-ogf", "s-ogf", "ada-ogf", "pc-ogf", "ada2-ogf"],
  update: ["rls", "gradient", "none"],
  loss: ["squared", "logistic"],
  rule: RULES,
  order: { low: 1, high: 32, whole: true },
  normalize: ["none", "spectral"],
  undirected: FLAG,
  zeroIsMissing: FLAG,
  pivots: { low: 1, high: MAX_NODES, whole: true },
  seed: { low: 0, high: Number.MAX_SAFE_INTEGER, whole: true },
  stepSize: { low: 0, high: Number.MAX_VALUE },
  regularization: NOT_NEGATIVE,
  radius: { low: 1e-300, high: Number.MAX_VALUE },
  forgetting: { low: 1e-300, high: 1 },
  varianceWeight: NOT_NEGATIVE,
  expectedEdges: POSITIVE,
  expectedWeight: POSITIVE,
  refreshGrowth: NOT_NEGATIVE,
  pretrainRidge: POSITIVE,
};

const NAMES = Object.keys(DOMAINS) as (keyof typeof DOMAINS)[];
export const OPTION_COUNT = NAMES.length;

/** Checks the options and lists them as the core takes them, with NaN for a default. */
export function encodeOptions(given: FilterOptions): number[] {
  checkOptions(given, "options", [...NAMES, "coefficients"]);
  const options = { ...given };
  if (options.update === undefined && options.stepSize !== undefined) options.update = "gradient";
  if (options.radius === Infinity) options.radius = undefined;
  if (options.coefficients !== undefined && options.order === undefined)
    options.order = checkInteger(
      checkLength(options.coefficients, "coefficients"),
      "coefficients.length",
      1,
      32,
    );

  const numbers = NAMES.map((name) => {
    const value = options[name];
    const domain = DOMAINS[name];
    if (value === undefined) return NaN;
    if ("low" in domain)
      return (domain.whole ? checkInteger : checkWithin)(value, name, domain.low, domain.high);
    return domain.indexOf(checkChoice(value, name, domain as string[]));
  });
  if (options.coefficients !== undefined)
    checkLength(options.coefficients, "coefficients", options.order, "order");
  if ((options.forgetting ?? 1) < 1 && options.update === "gradient")
    throw invalid("update", '"rls" to use forgetting', options.update);
  if ((options.rule ?? "uniform") !== "uniform" && options.method?.startsWith("ada"))
    throw invalid("rule", `absent, because ${options.method} mixes all the rules`, options.rule);
  return numbers;
}

export function decodeOptions(numbers: Float64Array): FilterOptions {
  const options: Record<string, unknown> = {};
  NAMES.forEach((name, i) => {
    const domain = DOMAINS[name];
    if (!("low" in domain)) options[name] = domain[numbers[i]];
    else if (numbers[i] >= domain.low && numbers[i] < Number.MAX_VALUE) options[name] = numbers[i];
  });
  return options;
}
