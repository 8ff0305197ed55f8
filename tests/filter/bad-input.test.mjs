// Bad input names its cause, and leaves the filter as it was.
import assert from "node:assert/strict";
import test from "node:test";
import { GraphFilter, OgfError } from "../../dist/js/index.js";
import { graphOf, packed, randomArrivals, randomGraph, randomSource, range } from "./streams.mjs";

const graph = graphOf(
  [1, 0, 0.5],
  [
    [0, 1],
    [1, 2],
    [2, 0],
  ],
);
const edge = { nodes: [0], weights: [1] };
const stream = { offsets: [0, 1, 2], nodes: [0, 3], weights: [1, 1], values: [1, 0] };
const withEdges = (change) => ({ ...graph, edges: { ...graph.edges, ...change } });

function refusal(code, message) {
  return (error) => {
    assert.ok(error instanceof OgfError, error);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  };
}

// biome-ignore format: one case a row
const BAD_STARTS = [
  [undefined, {}, "invalid-argument", /the starting graph must be an object/],
  [{ signal: [1] }, {}, "invalid-argument", /edges must be an object/],
  [{ ...graph, signal: "123" }, {}, "invalid-argument", /signal must be an array/],
  [{ ...graph, signal: [1, null, 3] }, {}, "invalid-argument", /signal\[1\] must be a number, but is null/],
  [{ ...graph, signal: Float64Array.of(1, 2, NaN) }, {}, "not-finite", /signal\[2\]/],
  [{ ...graph, signal: [1, 1e308, 3] }, {}, "out-of-range", /signal\[1\] must be from -1e\+60 to 1e\+60/],
  [{ ...graph, signal: [1, -1, 1] }, { loss: "logistic" }, "out-of-range", /signal\[1\] must be from 0 to 1/],
  [{ ...graph, signalCount: 2 }, {}, "invalid-argument", /length of signal must be a multiple of 2/],
  [{ ...graph, signalCount: 2e6 }, {}, "out-of-range", /signalCount/],
  [{ ...graph, signal: Array(2e8) }, {}, "limit-exceeded", /200000000 nodes; the limit is 100000000/],
  [withEdges({ to: [1, 2] }), {}, "invalid-argument", /length of edges.to must be 3/],
  [withEdges({ to: [1, 3, 0] }), {}, "out-of-range", /edges.to\[1\] must be a whole number below 3/],
  [withEdges({ from: Int32Array.of(0, -1, 2) }), {}, "out-of-range", /edges.from\[1\].*below 3.*is -1/],
  [withEdges({ weight: [1, 1, Infinity] }), {}, "not-finite", /edges.weight\[2\]/],
  [withEdges({ weight: [1e40, 1e40, 1e40] }), { normalize: "none" }, "diverged", /smaller weights/],
  [graph, null, "invalid-argument", /options must be an object/],
  [graph, { stepsize: 1 }, "invalid-argument", /has no "stepsize"/],
  [graph, { method: "ogf" }, "invalid-argument", /method must be one of d-ogf/],
  [graph, { order: 33 }, "out-of-range", /order must be an integer from 1 to 32/],
  [graph, { stepSize: -1 }, "out-of-range", /stepSize/],
  [graph, { stepSize: NaN }, "not-finite", /stepSize/],
  [graph, { expectedEdges: 0 }, "out-of-range", /expectedEdges/],
  [graph, { undirected: "yes" }, "invalid-argument", /undirected must be one of false, true/],
  [graph, { order: 3, coefficients: [1] }, "invalid-argument", /length of coefficients must be 3/],
  [graph, { coefficients: Float64Array.of(1, NaN) }, "not-finite", /coefficients\[1\]/],
  [graph, { forgetting: 0.9, stepSize: 0.1 }, "invalid-argument", /"rls" to use forgetting/],
  [graph, { method: "ada-ogf", rule: "degree" }, "invalid-argument", /mixes all the rules/],
];

for (const [start, options, code, message] of BAD_STARTS) {
  test(`create refuses with ${message}`, () =>
    assert.rejects(GraphFilter.create(start, options), refusal(code, message)));
}

// biome-ignore format: one case a row
const BAD_CALLS = [
  [(f) => f.predict(null), "invalid-argument", /the attachment must be an object/],
  [(f) => f.predict({ nodes: [0] }), "invalid-argument", /weights must be an array/],
  [(f) => f.predict({ nodes: [0, 1], weights: [1] }), "invalid-argument", /length of weights must be 2/],
  [(f) => f.predict({ nodes: [3], weights: [1] }), "out-of-range", /nodes\[0\] must be a whole number below 3/],
  [(f) => f.predict({ nodes: [0.5], weights: [1] }), "out-of-range", /nodes\[0\].*below 3.*is 0.5/],
  [(f) => f.predict({ nodes: [2 ** 32], weights: [1] }), "out-of-range", /below 3.*is 4294967296/],
  [(f) => f.predict({ nodes: ["0"], weights: [1] }), "invalid-argument", /nodes\[0\] must be a number/],
  [(f) => f.predict({ nodes: BigInt64Array.of(0n), weights: [1] }), "invalid-argument", /must be a number/],
  [(f) => f.predict({ probabilities: [1.5], weights: [1] }), "out-of-range", /probabilities\[0\] must be from 0 to 1/],
  [(f) => f.observe(undefined, 1), "invalid-argument", /the attachment must be an object/],
  [(f) => f.observe(edge), "invalid-argument", /value must be a number, but is undefined/],
  [(f) => f.observe(edge, NaN), "not-finite", /value must be finite/],
  [(f) => f.observe(edge, 1e308), "out-of-range", /value must be from/],
  [(f) => f.observe({ nodes: [0], weights: Float64Array.of(-Infinity) }, 1), "not-finite", /weights\[0\]/],
  [(f) => f.observe({ ...edge, probabilities: [1] }, 1), "invalid-argument", /absent from real edges/],
  [(f) => f.observeMany(), "invalid-argument", /arrivals must be an object/],
  [(f) => f.observeMany({ ...stream, offsets: [0, 2] }), "invalid-argument", /length of offsets must be 3/],
  [(f) => f.observeMany({ ...stream, offsets: [1, 1, 2] }), "out-of-range", /offsets\[0\]/],
  [(f) => f.observeMany({ ...stream, offsets: [0, 1, 1] }), "out-of-range", /offsets\[2\]/],
  [(f) => f.observeMany({ ...stream, offsets: Uint32Array.of(0, 9, 2) }), "out-of-range", /offsets\[1\]/],
  [(f) => f.observeMany({ ...stream, nodes: [0, 4] }), "out-of-range", /nodes\[1\] must be a whole number below 4/],
  [(f) => f.observeMany(stream, { together: true }), "out-of-range", /nodes\[1\] must be a whole number below 3/],
  [(f) => f.observeMany({ ...stream, values: Float64Array.of(1, NaN) }), "not-finite", /values\[1\]/],
  [(f) => f.observeMany(stream, { losses: new Float64Array(1) }), "invalid-argument", /length of losses/],
  [(f) => f.observeMany(stream, { losses: new BigInt64Array(2) }), "invalid-argument", /a Float64Array/],
  [(f) => f.observeSignals(edge, { signals: [1], values: [1] }), "out-of-range", /targets.signals\[0\]/],
  [(f) => f.revise(3, 1), "out-of-range", /node must be a whole number below 3/],
  [(f) => f.reveal(0, Infinity), "not-finite", /value/],
  [(f) => f.reveal(0, 1, 1), "out-of-range", /signal/],
  [(f) => f.centrality("closeness"), "invalid-argument", /rule must be one of/],
  [(f) => f.frequencyResponse(NaN), "not-finite", /eigenvalue/],
];

for (const [call, code, message] of BAD_CALLS) {
  test(`${String(call).slice(9)} is refused`, async () => {
    for (const method of ["d-ogf", "ada-ogf"]) {
      const filter = await GraphFilter.create(graph, { method });
      const before = filter.save();
      assert.throws(() => call(filter), refusal(code, message));
      assert.deepEqual(filter.save(), before);
    }
  });
}

test("calls that do not fit the filter say what would", async () => {
  const many = await GraphFilter.create({ ...graph, signal: range(6), signalCount: 2 });
  assert.throws(() => many.observe(edge, 1), refusal("invalid-argument", /use observeSignals/));
  assert.throws(() => many.predict(), refusal("invalid-argument", /use predictSignals/));
  const plain = await GraphFilter.create(graph);
  assert.throws(
    () => plain.observe(edge, 1, { ...edge, probabilities: [1] }),
    refusal("invalid-argument", /s-ogf, pc-ogf/),
  );
});

for (const method of ["d-ogf", "s-ogf", "pc-ogf", "ada-ogf"]) {
  for (const undirected of [false, true]) {
    test(`${method}, ${undirected ? "un" : ""}directed, undoes a stream that diverges part way`, async () => {
      const random = randomSource(1);
      const start = randomGraph(random, 20);
      const [filter, twin] = await Promise.all(
        range(2).map(() => GraphFilter.create(start, { method, undirected, stepSize: 1e-4 })),
      );
      const arrivals = randomArrivals(random, 20, 60);
      const blowUp = range(6).map((t) => ({ nodes: [79 + t], weights: [1e30], value: 1e30 }));
      assert.throws(
        () => filter.observeMany(packed([...arrivals, ...blowUp])),
        refusal("diverged", /step size/),
      );
      assert.deepEqual(filter.save(), twin.save());
      assert.deepEqual(filter.observeMany(packed(arrivals)), twin.observeMany(packed(arrivals)));
      assert.deepEqual(filter.save(), twin.save());
    });
  }

  test(`${method} refuses a step size that diverges, and stays finite`, async () => {
    const random = randomSource(2);
    const filter = await GraphFilter.create(randomGraph(random, 20), { method, stepSize: 1e3 });
    let before;
    assert.throws(
      () => {
        for (const arrival of randomArrivals(random, 20, 50)) {
          before = filter.save();
          filter.observe(arrival, arrival.value);
        }
      },
      refusal("diverged", /smaller step size/),
    );
    assert.deepEqual(filter.save(), before);
    assert.ok(Number.isFinite(filter.predict()));
  });

  test(`${method} undoes a revision whose shifts overflow`, async () => {
    const filter = await GraphFilter.create(withEdges({ weight: [1e9, 1e9, 1e9] }), {
      method,
      normalize: "none",
    });
    const before = [filter.save(), filter.features(edge), filter.predict()];
    assert.throws(() => filter.revise(0, 1e55), refusal("diverged", /smaller weights/));
    assert.deepEqual([filter.save(), filter.features(edge), filter.predict()], before);
  });
}

test("every use after dispose is refused, and disposing twice is harmless", async () => {
  const filter = await GraphFilter.create(graph);
  filter.dispose();
  filter.dispose();
  const members = Object.getOwnPropertyNames(GraphFilter.prototype).filter(
    (name) => !/constructor|dispose/.test(name),
  );
  const parameters = {
    centrality: ["degree"],
    observeMany: [stream],
    predictSignals: [edge, [0]],
    observeSignals: [edge, { signals: [] }],
  };
  for (const name of members)
    assert.throws(
      () => filter[name](...(parameters[name] ?? [])),
      refusal("disposed", /after dispose/),
      name,
    );
});

test("a stack too large for wasm memory is refused, and other filters live on", async () => {
  const filter = await GraphFilter.create(graph);
  const before = filter.save();
  const huge = { ...graphOf([], []), signalCount: 1e6 };
  await assert.rejects(GraphFilter.create(huge, { method: "ada-ogf" }), refusal("out-of-memory", /memory/));
  assert.deepEqual(filter.save(), before);
});
