import { OgfError } from "../../dist/js/index.js";
import { DenseGraph } from "../filter/dense.mjs";
import { packed, randomArrivals, randomGraph, randomSource, range } from "../filter/streams.mjs";

export const FILTERS = ["d-ogf", "s-ogf", "ada-ogf", "pc-ogf", "ada2-ogf"];

/** A random stream, with its arrivals also as a list. Weights are small enough to need no normalising. */
export function smallStream(seed, nodeCount = 12, count = 40) {
  const random = randomSource(seed);
  const graph = randomGraph(random, nodeCount);
  const list = randomArrivals(random, nodeCount, count);
  for (const weights of [graph.edges.weight, ...list.map((arrival) => arrival.weights)])
    for (const e of weights.keys()) weights[e] /= 3;
  return { graph, arrivals: packed(list), list };
}

/** What `visit` returns for each arrival, given the dense graph as that arrival found it. */
export function replayDensely({ graph, list }, options, visit) {
  const dense = new DenseGraph(graph, options);
  return list.map((arrival) => {
    const result = visit(dense, arrival);
    dense.attach(arrival, [arrival.value]);
    return result;
  });
}

export const refusal = (code, message) => (error) => {
  if (error instanceof OgfError && error.code === code && message.test(error.message)) return true;
  throw error;
};

/** Epidemics that grow at steady rates, from different sizes. */
export function inventedSeries(places = 80, days = 280) {
  const random = randomSource(4);
  const values = range(places).map(() => {
    const [size, rate] = [1000 * random(), 20 * random()];
    return Float64Array.from(range(days), (day) => Math.round(size + rate * day));
  });
  return { values };
}
