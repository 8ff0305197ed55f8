// The paper's equations, evaluated plainly on a dense matrix. It shares no code with the core.
import assert from "node:assert/strict";
import { range } from "./streams.mjs";

export const sum = (numbers) => numbers.reduce((total, x) => total + x, 0);
export const dot = (a, b) => sum(Array.from(a, (x, i) => x * b[i]));
export const sigmoid = (z) => 1 / (1 + Math.exp(-z));

export function assertClose(actual, expected, tolerance = 1e-9) {
  const [got, wanted] = [actual, expected].map((x) => (typeof x === "number" ? [x] : Array.from(x)));
  assert.equal(got.length, wanted.length);
  wanted.forEach((x, i) => {
    const close = Math.abs(got[i] - x) <= tolerance * Math.max(1, Math.abs(x));
    assert.ok(close, `entry ${i} is ${got[i]}, expected ${x}`);
  });
}

/** Gaussian elimination, for a positive definite matrix. */
export function solve(matrix, right) {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  rows.forEach((pivot, i) => {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[i] / pivot[i];
      for (const j of row.keys()) row[j] -= factor * pivot[j];
    }
  });
  return rows.map((row, i) => row.at(-1) / row[i]);
}

export class DenseGraph {
  constructor({ signal, signalCount = 1, edges }, { order = 5, undirected = false, scale = 1 } = {}) {
    const count = signal.length / signalCount;
    Object.assign(this, { order, undirected, scale, arrivalSizes: [] });
    this.signals = range(signalCount).map((c) => range(count).map((i) => signal[i * signalCount + c]));
    this.matrix = range(count).map(() => Array(count).fill(0));
    this.weights = edges.weight.map((weight) => weight * scale);
    for (const [e, weight] of this.weights.entries()) this.matrix[edges.to[e]][edges.from[e]] += weight;
  }

  get size() {
    return this.matrix.length;
  }

  /** [x, Ax, …], as columns. */
  shifts(signal = 0) {
    const columns = [this.signals[signal]];
    while (columns.length < this.order) columns.push(this.matrix.map((row) => dot(row, columns.at(-1))));
    return columns;
  }

  vector({ nodes, weights }) {
    const a = Array(this.size).fill(0);
    for (const [e, node] of nodes.entries()) a[node] += weights[e] * this.scale;
    return a;
  }

  features(a, signal = 0) {
    return this.shifts(signal).map((column) => dot(a, column));
  }

  attach(attachment, values) {
    const a = this.vector(attachment);
    for (const [i, row] of this.matrix.entries()) row.push(this.undirected ? a[i] : 0);
    this.matrix.push([...a, 0]);
    for (const [c, signal] of this.signals.entries()) signal.push(values[c] ?? 0);
    this.weights.push(...attachment.weights.map((weight) => weight * this.scale));
    this.arrivalSizes.push(attachment.nodes.length);
  }

  /** The uniform rule with the median weight. */
  uniformRule(expectedEdges) {
    const sorted = this.weights.toSorted((a, b) => a - b);
    const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
    const sizes = this.arrivalSizes;
    const edges = expectedEdges ?? (sizes.length ? sum(sizes) / sizes.length : sorted.length / this.size);
    return { p: Array(this.size).fill(Math.min(1, edges / this.size)), w: Array(this.size).fill(median) };
  }

  /** The mean and covariance of the features when edge i has weight w[i] and probability p[i]. */
  moments({ p, w }, signal = 0) {
    const columns = this.shifts(signal);
    const variances = p.map((chance, i) => w[i] ** 2 * chance * (1 - chance));
    const weighted = (factors, column) => column.map((x, i) => factors[i] * x);
    return {
      mean: columns.map((column) => dot(weighted(p, w), column)),
      covariance: columns.map((a) => columns.map((b) => dot(weighted(variances, a), b))),
    };
  }

  /** The moments of a known attachment. */
  certain(attachment, signal = 0) {
    const mean = this.features(this.vector(attachment), signal);
    return { mean, covariance: mean.map(() => mean.map(() => 0)) };
  }
}

export function output(h, { mean }, { loss }) {
  return loss === "logistic" ? sigmoid(dot(h, mean)) : dot(h, mean);
}

export function lossOf(h, moments, value, options) {
  const { regularization = 0, varianceWeight = 1, loss } = options;
  const predicted = output(h, moments, options);
  const variance =
    varianceWeight *
    dot(
      h,
      moments.covariance.map((row) => dot(row, h)),
    );
  const fit =
    loss === "logistic"
      ? variance / 8 - value * Math.log(predicted) - (1 - value) * Math.log(1 - predicted)
      : ((predicted - value) ** 2 + variance) / 2;
  return fit + regularization * dot(h, h);
}

/** One projected gradient step. */
export function descend(h, moments, value, options) {
  const { stepSize, regularization = 0, radius = Infinity, varianceWeight = 1, loss } = options;
  const error = output(h, moments, options) - value;
  const spread = varianceWeight * (loss === "logistic" ? 0.25 : 1);
  const moved = h.map(
    (x, k) =>
      x -
      stepSize * (error * moments.mean[k] + spread * dot(moments.covariance[k], h) + 2 * regularization * x),
  );
  return moved.map((x) => x * Math.min(1, radius / Math.hypot(...moved)));
}
