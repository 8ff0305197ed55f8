// The paper's three synthetic data sets: one random growing graph, and three ways to give its nodes values.
import { checkChoice, checkInteger, checkOptions } from "../../js/checks.js";
import { checkWithin } from "../../js/filter/lists.js";
import { GraphFilter, OgfError } from "../../js/index.js";
import { mean, quantile, standardizer } from "../statistics.js";
import { lowPassSignal } from "./low-pass.js";
import { deriveSeed, MAX_SEED, type PortableMath, portableMath, Random } from "./random.js";
import { type Link, type PlainStream, plainStream, topologyOf } from "./topology.js";

export const SYNTHETIC_KINDS = ["filter", "wmean", "kernel"] as const;
export type SyntheticKind = (typeof SYNTHETIC_KINDS)[number];

export interface SyntheticOptions {
  /** The three kinds share one graph for a seed. Default 0. */
  seed?: number;
  /** From 5 to 500. Default 100. */
  startingNodes?: number;
  /** Up to 10,000. Default 1,000. */
  arrivals?: number;
  /** Of each edge in the starting graph. Default 0.2. */
  edgeProbability?: number;
  /** Default 5. */
  edgesPerArrival?: number;
}

/** Each starting edge is listed both ways. */
export type SyntheticStream = PlainStream;

export const SYNTHETIC_LIMITS = { startingNodes: 500, arrivals: 10_000 };
const BANDWIDTH = 3;
const FILTER_ORDER = 5;

function withDefaults(options: SyntheticOptions): Required<SyntheticOptions> {
  checkOptions(options, "options", [
    "seed",
    "startingNodes",
    "arrivals",
    "edgeProbability",
    "edgesPerArrival",
  ]);
  const {
    seed = 0,
    startingNodes = 100,
    arrivals = 1000,
    edgeProbability = 0.2,
    edgesPerArrival = 5,
  } = options;
  return {
    seed: checkInteger(seed, "seed", 0, MAX_SEED),
    startingNodes: checkInteger(startingNodes, "startingNodes", 5, SYNTHETIC_LIMITS.startingNodes),
    arrivals: checkInteger(arrivals, "arrivals", 0, SYNTHETIC_LIMITS.arrivals),
    edgeProbability: checkWithin(edgeProbability, "edgeProbability", 0, 1),
    edgesPerArrival: checkInteger(edgesPerArrival, "edgesPerArrival", 1, startingNodes),
  };
}

/** An Erdős–Rényi graph with uniform weights, divided by its spectral radius. */
async function startingLinks(count: number, probability: number, random: Random): Promise<Link[][]> {
  const links = Array.from({ length: count }, (): Link[] => []);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) {
      if (random.unit() >= probability) continue;
      const weight = random.unit();
      links[i].push({ node: j, weight });
      links[j].push({ node: i, weight });
    }
  }
  const { edges } = topologyOf(links, count);
  if (edges.from.length === 0)
    throw new OgfError(
      "out-of-range",
      "the starting graph drew no edges: raise startingNodes or edgeProbability",
    );
  const filter = await GraphFilter.create({ signal: new Float64Array(count), edges }, { order: 1 });
  const { weightScale } = filter.info();
  filter.dispose();
  for (const link of links.flat()) link.weight *= weightScale;
  return links;
}

function addArrivals(links: Link[][], arrivals: number, edges: number, random: Random): void {
  const weight = quantile(Float64Array.from(links.flat(), (link) => link.weight).sort(), 0.5);
  for (let t = 0; t < arrivals; t++) {
    const chosen = new Set<number>();
    while (chosen.size < edges) chosen.add(random.below(links.length));
    links.push([...chosen].map((node) => ({ node, weight })));
  }
}

/** Each newcomer takes the output of a filter that was pre-trained on the starting graph. */
async function addFilterValues(
  values: Float64Array,
  links: Link[][],
  start: number,
  seed: number,
): Promise<void> {
  const graph = { signal: values.subarray(0, start), edges: topologyOf(links, start).edges };
  // With a learner's own seed, pre-training would hand that learner the true filter.
  const options = { order: FILTER_ORDER, update: "none", seed: deriveSeed("true filter", seed) } as const;
  const filter = await GraphFilter.create(graph, options);
  for (let i = start; i < links.length; i++) {
    const attachment = {
      nodes: links[i].map(({ node }) => node),
      weights: links[i].map(({ weight }) => weight),
    };
    values[i] = filter.predict(attachment);
    filter.observe(attachment, values[i]);
  }
  filter.dispose();
}

/** A newcomer's edges all weigh the same, so its weighted mean is the plain one. */
function addMeanValues(values: Float64Array, links: Link[][], start: number): void {
  for (let i = start; i < links.length; i++) values[i] = mean(links[i].map(({ node }) => values[node]));
}

/** x = Kα, centred, with K_ij = exp(−‖A_i − A_j‖²) over the rows of the final adjacency. */
function kernelValues(links: Link[][], normal: () => number, math: PortableMath): Float64Array {
  const alpha = Float64Array.from(links, normal);
  const energies = links.map((row) => row.reduce((sum, { weight }) => sum + weight * weight, 0));
  const values = alpha.slice();
  const dense = new Float64Array(links.length);
  for (const [i, row] of links.entries()) {
    for (const { node, weight } of row) dense[node] = weight;
    for (let j = 0; j < i; j++) {
      let overlap = 0;
      for (const { node, weight } of links[j]) overlap += weight * dense[node];
      const kernel = math.exp(2 * overlap - energies[i] - energies[j]);
      values[i] += kernel * alpha[j];
      values[j] += kernel * alpha[i];
    }
    for (const { node } of row) dense[node] = 0;
  }
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** A starting graph and its arrivals, ready for GraphFilter or `runMethods`. */
export async function generateSynthetic(
  kind: SyntheticKind,
  options: SyntheticOptions = {},
): Promise<SyntheticStream> {
  checkChoice(kind, "kind", SYNTHETIC_KINDS);
  const { seed, startingNodes, arrivals, edgeProbability, edgesPerArrival } = withDefaults(options);
  const math = await portableMath();
  const forGraph = new Random("graph", seed);
  const forValues = new Random("values", seed);
  const normal = () => forValues.normal(math);
  const links = await startingLinks(startingNodes, edgeProbability, forGraph);
  addArrivals(links, arrivals, edgesPerArrival, forGraph);

  const values = kind === "kernel" ? kernelValues(links, normal, math) : new Float64Array(links.length);
  if (kind !== "kernel") {
    const smooth = lowPassSignal(links.slice(0, startingNodes), BANDWIDTH, normal);
    values.set(smooth.map(standardizer(smooth)));
    if (kind === "filter") await addFilterValues(values, links, startingNodes, seed);
    else addMeanValues(values, links, startingNodes);
  }
  return plainStream(topologyOf(links, startingNodes), values);
}
