import type { Link } from "./topology.js";

const MOST_STEPS = 20_000;
const SETTLED = 1e-9;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Takes out of `vector` its parts along an orthonormal basis, and returns the length of what is left. */
function reject(vector: Float64Array, basis: Float64Array[]): number {
  for (const axis of basis) {
    const part = dot(vector, axis);
    for (let i = 0; i < vector.length; i++) vector[i] -= part * axis[i];
  }
  return Math.sqrt(dot(vector, vector));
}

function orthonormal(vectors: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const length = reject(vector, basis);
    basis.push(vector.map((entry) => entry / length));
  }
  return basis;
}

/**
 * A random mix of the `bandwidth` lowest eigenvectors of a symmetric graph's Laplacian L.
 * Any orthonormal basis of their span gives the same distribution, so subspace iteration on cI − L is enough.
 */
export function lowPassSignal(links: Link[][], bandwidth: number, normal: () => number): Float64Array {
  const degrees = links.map((row) => row.reduce((sum, { weight }) => sum + weight, 0));
  // Above every eigenvalue, by Gershgorin's theorem.
  const ceiling = 2.01 * Math.max(...degrees) || 1;
  const smooth = (vector: Float64Array) =>
    vector.map((entry, i) => {
      let sum = (ceiling - degrees[i]) * entry;
      for (const { node, weight } of links[i]) sum += weight * vector[node];
      return sum / ceiling;
    });

  let basis = orthonormal(Array.from({ length: bandwidth }, () => Float64Array.from(links, normal)));
  for (let step = 0, moved = 1; step < MOST_STEPS && moved > SETTLED; step++) {
    const before = basis;
    basis = orthonormal(before.map(smooth));
    moved = Math.max(...before.map((vector) => reject(vector, basis)));
  }
  const mix = basis.map(normal);
  return Float64Array.from(links, (_, i) => basis.reduce((sum, axis, k) => sum + mix[k] * axis[i], 0));
}
