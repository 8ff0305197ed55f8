import assert from "node:assert/strict";
import test from "node:test";
import { nrmse, runMethods } from "../../dist/experiments/index.js";
import { GraphFilter } from "../../dist/js/index.js";
import { assertClose, dot, solve, sum } from "../filter/dense.mjs";
import { graphOf, packed, randomAttachment, randomGraph, randomSource, range } from "../filter/streams.mjs";
import { FILTERS, refusal, replayDensely, smallStream } from "./support.mjs";

const runOne = async (stream, options) => (await runMethods(stream, [options]))[0];

test("filters that run together give the bits that each GraphFilter gives alone", async () => {
  const stream = smallStream(1);
  const variations = [
    {},
    { order: 2 },
    { order: 7, stepSize: 0.05, regularization: 0.01 },
    { stepSize: 0.05, pretrainRidge: 0.1 },
    { stepSize: 0.2, radius: 0.5, expectedEdges: 1 },
    { coefficients: [0.5, -0.25] },
    { seed: 9, refreshGrowth: 0 },
    { undirected: true },
    { undirected: true, order: 2 },
    { normalize: "none", forgetting: 0.9, expectedWeight: 0.3 },
  ];
  const methods = FILTERS.flatMap((method) => variations.map((options) => ({ method, ...options })));
  methods.push({ method: "s-ogf", rule: "pagerank" }, { method: "pc-ogf", rule: "degree" });
  const runs = await runMethods(stream, methods);
  for (const [i, options] of methods.entries()) {
    const filter = await GraphFilter.create(stream.graph, options);
    const predictions = filter.observeMany(stream.arrivals);
    const alone = { predictions, coefficients: filter.coefficients, diverged: false };
    assert.deepEqual(runs[i], alone, JSON.stringify(options));
  }
});

test("many signals share one filter, and a node keeps only what is stored", async () => {
  const random = randomSource(2);
  const graph = randomGraph(random, 10, 4, 3);
  const list = range(20).map((t) => ({ ...randomAttachment(random, 10 + t), value: 0 }));
  const rows = (signals) => ({
    offsets: range(21).map((t) => t * signals.length),
    signals: list.flatMap(() => signals),
    values: list.flatMap(() => signals.map(() => random())),
  });
  const { values: _, ...edges } = packed(list);
  const [targets, stored] = [rows([2, 0]), rows([1])];
  const rowOf = ({ offsets, signals, values }, t) => ({
    signals: signals.slice(offsets[t], offsets[t + 1]),
    values: values.slice(offsets[t], offsets[t + 1]),
  });
  for (const method of FILTERS) {
    const filter = await GraphFilter.create(graph, { method });
    const expected = list.flatMap((arrival, t) => [
      ...filter.observeSignals(arrival, rowOf(targets, t), { stored: rowOf(stored, t) }),
    ]);
    const { predictions } = await runOne({ graph, arrivals: { ...edges, targets, stored } }, { method });
    assert.deepEqual([...predictions], expected);
  }
});

test("Batch solves the ridge regression over the arrivals that it is fitted to", async () => {
  const stream = smallStream(3);
  const features = replayDensely(stream, { order: 3 }, (dense, arrival) => dense.certain(arrival).mean);
  const column = (k) => features.slice(0, 25).map((row) => row[k]);
  const gram = range(3).map((i) => range(3).map((j) => dot(column(i), column(j)) + (i === j ? 0.3 : 0)));
  const h = solve(
    gram,
    range(3).map((k) => dot(column(k), stream.arrivals.values)),
  );
  const options = { method: "batch", order: 3, regularization: 0.3, fitArrivals: 25, normalize: "none" };
  const { coefficients, predictions } = await runOne(stream, options);
  assertClose(coefficients, h);
  assertClose(
    predictions,
    features.map((row) => dot(row, h)),
  );

  // On the sphere, the gradient must point straight inwards.
  const radius = Math.hypot(...h) / 2;
  const bounded = (await runOne(stream, { ...options, radius })).coefficients;
  const gradient = range(3).map((k) => dot(gram[k], bounded) - dot(column(k), stream.arrivals.values));
  assertClose(
    bounded,
    gradient.map((g) => (-radius * g) / Math.hypot(...gradient)),
  );
});

test("Pre-trained keeps the filter that the starting graph gave", async () => {
  const stream = smallStream(4);
  const options = { order: 3, pretrainRidge: 0.1, seed: 5, normalize: "none" };
  const h = (await GraphFilter.create(stream.graph, options)).coefficients;
  const { predictions, coefficients } = await runOne(stream, { method: "pretrained", ...options });
  assert.deepEqual(coefficients, h);
  assertClose(
    predictions,
    replayDensely(stream, options, (dense, arrival) => dot(dense.certain(arrival).mean, h)),
  );
});

test("the running mean starts from the starting values, then follows the arrivals", async () => {
  const arrivals = packed([2, 4, 9].map((value) => ({ nodes: [], weights: [], value })));
  const [plain, sparse] = await runMethods({ graph: graphOf([0, 6], []), arrivals }, [
    { method: "mean" },
    { method: "mean", zeroIsMissing: true },
  ]);
  assert.deepEqual(
    [[...plain.predictions], [...sparse.predictions]],
    [
      [3, 2, 3],
      [6, 2, 3],
    ],
  );
});

/** After one step of size 1 towards the value 1, a kernel learner predicts z(a)·z(a′): the kernel's estimate. */
async function estimateKernel(graph, first, second, options) {
  const arrivals = packed([
    { ...first, value: 1 },
    { ...second, value: 0 },
  ]);
  const seeds = range(1500).map((seed) => ({ ...options, seed, stepSize: 1, normalize: "none" }));
  return sum((await runMethods({ graph, arrivals }, seeds)).map(({ predictions }) => predictions[1])) / 1500;
}

test("OKL's features estimate the Gaussian kernel of the attachments", async () => {
  const [first, second] = [
    { nodes: [0, 1], weights: [1, 0.5] },
    { nodes: [1, 2], weights: [1, 0.8] },
  ];
  for (const kernelVariance of [0.3, 1, 10]) {
    const estimate = await estimateKernel(graphOf([7, 7], []), first, second, {
      method: "okl",
      order: 16,
      kernelVariance,
    });
    assertClose(estimate, Math.exp(-(1 + 0.25 + 0.64) / (2 * kernelVariance)), 0.025);
  }
});

test("OMHKL averages the kernels of each hop", async () => {
  // Nodes 1 and 2 differ, but both hear from node 0, which hears from nobody.
  const graph = graphOf(
    [0, 0, 0],
    [
      [0, 1, 1],
      [0, 2, 2],
    ],
  );
  const estimate = await estimateKernel(
    graph,
    { nodes: [1], weights: [1] },
    { nodes: [2], weights: [1] },
    { method: "omhkl", order: 3 },
  );
  assertClose(estimate, (Math.exp(-1) + Math.exp(-0.5) + 1) / 3, 0.04);
});

test("the kernel methods learn a value that depends on the attachment alone, labels included", async () => {
  const list = range(900).map((t) => ({ nodes: [t % 3], weights: [2], value: Number(t % 3 === 0) }));
  const ring = graphOf(
    [0, 0, 0],
    [
      [0, 1],
      [1, 2],
      [2, 0],
    ],
  );
  for (const method of ["okl", "omhkl"]) {
    for (const [loss, stepSize] of [
      ["squared", 0.2],
      ["logistic", 2],
    ]) {
      const { predictions } = await runOne(
        { graph: ring, arrivals: packed(list) },
        { method, loss, stepSize, order: 12 },
      );
      assertClose(predictions.slice(-3), [1, 0, 0], 0.02);
    }
  }
});

test("an unknown value is predicted, but neither learned from nor kept", async () => {
  const { graph, arrivals, list } = smallStream(5);
  const unknown = [3, 17];
  const methods = [...FILTERS, "batch", "pretrained", "okl", "omhkl", "mean"].map((method) => ({ method }));
  const runs = await runMethods({ graph, arrivals: { ...arrivals, unknown } }, methods);
  const values = arrivals.values.map((value, t) => (unknown.includes(t) ? 1e6 : value));
  assert.deepEqual(await runMethods({ graph, arrivals: { ...arrivals, values, unknown } }, methods), runs);
  const filter = await GraphFilter.create(graph);
  for (const [t, arrival] of list.entries()) {
    assert.equal(runs[0].predictions[t], filter.predict(arrival));
    if (unknown.includes(t)) filter.attach(arrival);
    else filter.observe(arrival, arrival.value);
  }
});

test("a method that diverges says so, and spoils no other", async () => {
  const stream = smallStream(6);
  const [wild, kernel, calm] = await runMethods(stream, [
    { stepSize: 1e4 },
    { method: "okl", stepSize: 1e4 },
    { stepSize: 0.1 },
  ]);
  for (const run of [wild, kernel])
    assert.ok(run.diverged && Number.isFinite(run.predictions[0]) && Number.isNaN(run.predictions.at(-1)));
  assert.deepEqual(calm, await runOne(stream, { stepSize: 0.1 }));
});

test("an empty graph and an empty stream are fine", async () => {
  const methods = [...FILTERS, "batch", "pretrained", "okl", "omhkl", "mean"].map((method) => ({ method }));
  const graph = graphOf([], []);
  for (const run of await runMethods({ graph, arrivals: packed([]) }, methods))
    assert.equal(run.predictions.length, 0);
  for (const run of await runMethods(
    { graph, arrivals: packed([{ nodes: [], weights: [], value: 1 }]) },
    methods,
  ))
    assertClose(run.predictions, [0]);
});

test("bad input is refused with its name", async () => {
  const { graph, arrivals } = smallStream(7);
  const rows = { offsets: range(41), signals: Array(40).fill(0), values: arrivals.values };
  const cases = [
    [{}, { method: "knn" }, "invalid-argument", /method must be one of .*omhkl/],
    [{}, { method: "batch", stepSize: 1 }, "invalid-argument", /batch has no "stepSize"/],
    [{}, { method: "batch", fitArrivals: 41 }, "out-of-range", /fitArrivals .* 0 to 40/],
    [{}, { method: "okl", kernelVariance: 0 }, "out-of-range", /kernelVariance/],
    [{}, { coefficients: [Number.NaN] }, "not-finite", /coefficients\[0\]/],
    [{}, { loss: "logistic" }, "out-of-range", /signal\[\d+\] must be from 0 to 1/],
    [{ nodes: arrivals.nodes.with(0, 12) }, {}, "out-of-range", /nodes\[0\] .* below 12/],
    [{ values: arrivals.values.with(2, Number.NaN) }, {}, "not-finite", /values\[2\]/],
    [{ unknown: [40] }, {}, "out-of-range", /unknown\[0\]/],
    [{ targets: { ...rows, signals: rows.signals.with(1, 1) } }, {}, "out-of-range", /targets.signals\[1\]/],
    [{ targets: { ...rows, offsets: rows.offsets.with(5, 2) } }, {}, "out-of-range", /targets.offsets\[5\]/],
    [{ targets: rows, stored: { ...rows, offsets: [0] } }, {}, "invalid-argument", /stored.offsets/],
  ];
  for (const [change, options, code, message] of cases)
    await assert.rejects(
      runOne({ graph, arrivals: { ...arrivals, ...change } }, options),
      refusal(code, message),
    );
  await assert.rejects(
    runMethods({ graph, arrivals }, {}),
    refusal("invalid-argument", /methods must be an array/),
  );
});

test("NRMSE is the root mean square over the range", () => {
  assertClose(nrmse([1, 2, 7], [1, 5, 3]), Math.sqrt(25 / 3) / 4);
  assert.throws(() => nrmse([1, 2], [3, 3]), refusal("invalid-argument", /two different values/));
});
