import { encodeOptions } from "../../dist/js/filter/options.js";

/** A run as the native and NumPy programs read it: lists of doubles, each after its length. */
export function streamFile({ signal, edges }, options, { offsets, nodes, weights, values }) {
  const lists = [
    encodeOptions(options),
    signal,
    edges.from,
    edges.to,
    edges.weight,
    offsets,
    nodes,
    weights,
    values,
  ];
  const parts = lists.flatMap((list) => [Float64Array.of(list.length), new Float64Array(list)]);
  return Buffer.concat(parts.map((part) => new Uint8Array(part.buffer)));
}
