// Seeded graphs and streams for the filter's tests and benchmarks.

/** Uniform on [0, 1), by Marsaglia's xorshift. */
export function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** A graph from [from, to, weight?] triples. */
export function graphOf(signal, triples) {
  const column = (i) => triples.map((triple) => triple[i] ?? 1);
  return { signal, edges: { from: column(0), to: column(1), weight: column(2) } };
}

export function randomGraph(random, nodeCount, degree = 4, signalCount = 1) {
  const pick = () => Math.floor(random() * nodeCount);
  const triples = range(nodeCount * degree).map(() => [pick(), pick(), 0.1 + random()]);
  const signal = range(nodeCount * signalCount).map(() => 2 * random() - 0.7);
  return { ...graphOf(signal, triples), signalCount };
}

export function randomAttachment(random, nodeCount, count = 1 + Math.floor(random() * 5)) {
  return {
    nodes: range(count).map(() => Math.floor(random() * nodeCount)),
    weights: range(count).map(() => 0.1 + random()),
  };
}

export function randomArrivals(random, nodeCount, count) {
  return range(count).map((t) => ({ ...randomAttachment(random, nodeCount + t), value: 2 * random() - 0.7 }));
}

/** Arrivals in the form that observeMany takes. */
export function packed(arrivals) {
  const offsets = [0];
  for (const { nodes } of arrivals) offsets.push(offsets.at(-1) + nodes.length);
  return {
    offsets,
    nodes: arrivals.flatMap(({ nodes }) => nodes),
    weights: arrivals.flatMap(({ weights }) => weights),
    values: arrivals.map(({ value }) => value),
  };
}

/** A long stream in typed arrays: each arrival has `degree` uniform edges and a random value. */
export function longStream(random, nodeCount, count, degree = 5) {
  return {
    offsets: Uint32Array.from({ length: count + 1 }, (_, t) => t * degree),
    nodes: Uint32Array.from(
      { length: count * degree },
      (_, e) => random() * (nodeCount + Math.floor(e / degree)),
    ),
    weights: Float64Array.from({ length: count * degree }, () => 0.1 + random()),
    values: Float64Array.from({ length: count }, () => 2 * random() - 0.7),
  };
}
