// The fast centralities against their definitions, on graphs large enough to span lanes and chunks.
import test from "node:test";
import { GraphFilter } from "../../dist/js/index.js";
import { assertClose, DenseGraph, dot, sum } from "./dense.mjs";
import { graphOf, randomArrivals, randomGraph, randomSource, range } from "./streams.mjs";

const shares = (numbers) => numbers.map((x) => x / sum(numbers));

/** |A| + |A|ᵀ without loops. */
function symmetrised({ matrix }) {
  return matrix.map((row, i) =>
    row.map((weight, j) => (i === j ? 0 : Math.abs(weight) + Math.abs(matrix[j][i]))),
  );
}

/** The hops from `source` to each node, and the number of shortest paths. */
function shortestPaths(matrix, source) {
  const hops = matrix.map((_, node) => (node === source ? 0 : Number.NaN));
  const paths = matrix.map((_, node) => +(node === source));
  const queue = [source];
  for (const node of queue) {
    for (const next of range(matrix.length).filter((other) => matrix[node][other])) {
      if (Number.isNaN(hops[next])) {
        hops[next] = hops[node] + 1;
        queue.push(next);
      }
      if (hops[next] === hops[node] + 1) paths[next] += paths[node];
    }
  }
  return { hops, paths };
}

function betweenness(matrix) {
  const nodes = range(matrix.length);
  const from = nodes.map((source) => shortestPaths(matrix, source));
  const through = (via, s, t) =>
    via !== s && via !== t && from[s].hops[via] + from[via].hops[t] === from[s].hops[t]
      ? (from[s].paths[via] * from[via].paths[t]) / from[s].paths[t]
      : 0;
  return shares(nodes.map((via) => sum(nodes.map((s) => sum(nodes.map((t) => through(via, s, t)))))));
}

const random = randomSource(3);
const ladder = range(148).flatMap((i) => [[i, i + 2, 1 + random()], ...(i % 6 ? [] : [[i, i + 1, -1]])]);
const GRAPHS = {
  "a small world": randomGraph(random, 131, 3),
  "a graph in pieces": randomGraph(random, 150, 0.6),
  "a long ladder": graphOf(Array(150).fill(1), ladder),
};

for (const [name, graph] of Object.entries(GRAPHS)) {
  for (const undirected of [false, true]) {
    test(`betweenness and PageRank of ${name}, ${undirected ? "undirected" : "directed"}`, async () => {
      const filter = await GraphFilter.create(graph, { undirected, normalize: "none", order: 1 });
      const dense = new DenseGraph(graph, { undirected, order: 1 });
      for (const { value, ...attachment } of randomArrivals(randomSource(4), dense.size, 4)) {
        filter.observe(attachment, value);
        dense.attach(attachment, [value]);
      }
      const matrix = symmetrised(dense);
      assertClose(filter.centrality("betweenness"), betweenness(matrix), 1e-14);

      const rank = [...filter.centrality("pagerank")];
      const sent = rank.map((score, node) => score / (sum(matrix[node]) || Number.POSITIVE_INFINITY));
      const received = matrix.map((row) => 0.85 * dot(row, sent));
      assertClose(
        rank,
        received.map((score) => score + (1 - sum(received)) / dense.size),
        1e-11,
      );
    });
  }
}
