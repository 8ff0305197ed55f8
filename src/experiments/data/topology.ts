// A growing graph as each node's incoming links, and its conversion to the arrays that the filters take.
export interface Link {
  node: number;
  weight: number;
}

export interface Topology {
  edges: { from: Uint32Array; to: Uint32Array; weight: Float64Array };
  attachments: { offsets: Uint32Array; nodes: Uint32Array; weights: Float64Array };
}

/** A stream with one signal, which GraphFilter and `runMethods` take as it is. */
export interface PlainStream {
  graph: { signal: Float64Array; edges: Topology["edges"] };
  arrivals: Topology["attachments"] & { values: Float64Array };
}

export function plainStream({ edges, attachments }: Topology, values: Float64Array): PlainStream {
  const startingNodes = values.length - (attachments.offsets.length - 1);
  return {
    graph: { signal: values.slice(0, startingNodes), edges },
    arrivals: { ...attachments, values: values.slice(startingNodes) },
  };
}

export function offsetsOf(rows: readonly ArrayLike<unknown>[]): Uint32Array {
  const offsets = new Uint32Array(rows.length + 1);
  for (const [i, row] of rows.entries()) offsets[i + 1] = offsets[i] + row.length;
  return offsets;
}

/** The first `startingNodes` make the starting graph. The others may link only to earlier nodes. */
export function topologyOf(links: readonly Link[][], startingNodes: number): Topology {
  const starting = links.slice(0, startingNodes);
  const arriving = links.slice(startingNodes);
  const nodesOf = (rows: Link[][]) => Uint32Array.from(rows.flat(), ({ node }) => node);
  const weightsOf = (rows: Link[][]) => Float64Array.from(rows.flat(), ({ weight }) => weight);
  const to = Uint32Array.from(starting.flatMap((row, node) => row.map(() => node)));
  return {
    edges: { from: nodesOf(starting), to, weight: weightsOf(starting) },
    attachments: { offsets: offsetsOf(arriving), nodes: nodesOf(arriving), weights: weightsOf(arriving) },
  };
}

/** Each node's `count` highest scores among the nodes that are there when it joins. Ties go to the earlier. */
export function nearestLinks(
  nodeCount: number,
  startingNodes: number,
  count: number,
  score: (node: number, other: number) => number,
): Link[][] {
  return Array.from({ length: nodeCount }, (_, node) => {
    const best: Link[] = [];
    for (let other = 0; other < Math.max(node, startingNodes); other++) {
      if (other === node) continue;
      const weight = score(node, other);
      let place = best.length;
      while (place > 0 && best[place - 1].weight < weight) place--;
      if (place < count) best.splice(place, 0, { node: other, weight });
      if (best.length > count) best.pop();
    }
    return best;
  });
}
