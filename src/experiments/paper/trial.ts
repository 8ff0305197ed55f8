// Everything that is measured on one stream.
import { OgfError } from "../../js/errors.js";
import type { FilterOptions } from "../../js/filter/index.js";
import { type GraphStream, type MethodOptions, measureRegret } from "../../js/research/index.js";
import type { SyntheticStream } from "../data/synthetic.js";
import { candidates, type Grid, ORDERS, type TunedMethod } from "./grids.js";
import { type Dataset, FILTER_METHODS, type Method, PAPER_METHODS, PROPOSED_METHODS } from "./names.js";
import { choose, type Scored, Split } from "./tuning.js";

export interface Choice {
  /** What tuning chose, ready for `runMethods`. */
  options: MethodOptions;
  /** On the test arrivals. Null if the method diverged. */
  nrmse: number | null;
}

export interface MethodResult extends Choice {
  method: Method;
  /** Absent for the methods that are not tuned. */
  paperGrid?: Choice;
  squaredErrors: Float64Array;
}

/** Over the training arrivals. Null stands for a method that diverged. */
export interface MeasuredRegret {
  curve: Float64Array | null;
  bound: number | null;
}

export interface Trial {
  dataset: Dataset;
  methods: MethodResult[];
  /** The last three are empty for real data. */
  orders: { method: Method; order: number; nrmse: number | null }[];
  regrets: ({ method: Method } & Record<Grid, MeasuredRegret>)[];
  stepSizes: { stepSize: number; curve: Float64Array | null }[];
}

export type Progress = (fraction: number) => void;

const FIGURE_STEP_SIZES = [0.01, 0.1, 1, 3, 10, 30];

/** Scores each method's grid once, however often it is asked for. */
class Search {
  readonly #split: Split;
  readonly #scored = new Map<string, Scored>();

  constructor(split: Split) {
    this.#split = split;
  }

  /** Scores in one pass whatever is new. */
  async prepare(wanted: MethodOptions[]): Promise<void> {
    const fresh = new Map(wanted.map((options) => [JSON.stringify(options), options]));
    for (const key of this.#scored.keys()) fresh.delete(key);
    if (fresh.size === 0) return;
    const scored = await this.#split.score([...fresh.values()]);
    for (const [i, key] of [...fresh.keys()].entries()) this.#scored.set(key, scored[i]);
  }

  async best(wanted: MethodOptions[]): Promise<Scored> {
    await this.prepare(wanted);
    return choose(wanted.map((options) => this.#scored.get(JSON.stringify(options)) as Scored));
  }
}

const everyOrder = (method: TunedMethod, grid: Grid) =>
  ORDERS.flatMap((order) => candidates(method, grid, order));

/** Methods that can share a pass over the graph are scored together. */
const PASSES: TunedMethod[][] = [["s-ogf", "pc-ogf"], ["ada-ogf"], ["batch", "pretrained"], ["okl", "omhkl"]];

/** As in the paper, every method takes the order that D-OGF chose. */
async function compare(split: Split, search: Search, progress: Progress): Promise<MethodResult[]> {
  await search.prepare([...everyOrder("d-ogf", "wide"), {}]);
  const orderFor = async (grid: Grid) =>
    (await search.best(everyOrder("d-ogf", grid))).options.order as number;
  const orders = { wide: await orderFor("wide"), paper: await orderFor("paper") };
  const gridOf = (method: TunedMethod, grid: Grid) => candidates(method, grid, orders[grid]);
  for (const [i, methods] of PASSES.entries()) {
    progress((i + 1) / (PASSES.length + 1));
    await search.prepare(
      methods.flatMap((method) => [...gridOf(method, "wide"), ...gridOf(method, "paper")]),
    );
  }

  const choiceOf = (scored: Scored): Choice => ({ options: scored.options, nrmse: split.testNrmse(scored) });
  const resultOf = async (method: Method, wanted: MethodOptions[]): Promise<MethodResult> => {
    const scored = await search.best(wanted);
    return { method, ...choiceOf(scored), squaredErrors: split.testSquaredErrors(scored) };
  };
  const results: MethodResult[] = [];
  for (const method of PAPER_METHODS) {
    const paperGrid = choiceOf(await search.best(gridOf(method, "paper")));
    results.push({ ...(await resultOf(method, gridOf(method, "wide"))), paperGrid });
  }
  return [...results, await resultOf("mean", [{ method: "mean" }]), await resultOf("default", [{}])];
}

/** Table I and the error distributions. */
export async function realTrial(
  dataset: Dataset,
  stream: GraphStream,
  shared: FilterOptions,
  progress: Progress,
): Promise<Trial> {
  const split = new Split(stream, shared);
  const methods = await compare(split, new Search(split), progress);
  return { dataset, methods, orders: [], regrets: [], stepSizes: [] };
}

function firstArrivals({ graph, arrivals }: SyntheticStream, count: number): GraphStream {
  const edges = arrivals.offsets[count];
  return {
    graph,
    arrivals: {
      offsets: arrivals.offsets.subarray(0, count + 1),
      nodes: arrivals.nodes.subarray(0, edges),
      weights: arrivals.weights.subarray(0, edges),
      values: arrivals.values.subarray(0, count),
    },
  };
}

async function regretOf(stream: GraphStream, options: MethodOptions): Promise<MeasuredRegret> {
  try {
    const { curve, bounds } = await measureRegret(stream, options as FilterOptions);
    return { curve, bound: bounds.deterministic ?? bounds.stochastic ?? null };
  } catch (error) {
    if (error instanceof OgfError && error.code === "diverged") return { curve: null, bound: null };
    throw error;
  }
}

/** Both tables and every figure. */
export async function syntheticTrial(
  dataset: Dataset,
  stream: SyntheticStream,
  shared: FilterOptions,
  progress: Progress,
): Promise<Trial> {
  const split = new Split(stream, shared);
  const search = new Search(split);
  const trial: Trial = { dataset, methods: [], orders: [], regrets: [], stepSizes: [] };
  for (const [i, method] of FILTER_METHODS.entries()) {
    await search.prepare(everyOrder(method, "wide"));
    for (const order of ORDERS)
      trial.orders.push({
        method,
        order,
        nrmse: split.testNrmse(await search.best(candidates(method, "wide", order))),
      });
    progress((i + 1) / (FILTER_METHODS.length + 2));
  }
  trial.methods = await compare(split, search, () => undefined);

  const training = firstArrivals(stream, split.trainingArrivals);
  for (const { method, options, paperGrid } of trial.methods.slice(0, PROPOSED_METHODS.length)) {
    const paper = await regretOf(training, (paperGrid as Choice).options);
    trial.regrets.push({ method, wide: await regretOf(training, options), paper });
  }
  for (const stepSize of FIGURE_STEP_SIZES) {
    const { curve } = await regretOf(training, { ...trial.methods[0].options, stepSize });
    trial.stepSizes.push({ stepSize, curve });
  }
  return trial;
}
