// The fast code against the dense equations, to 1e-9.
import assert from "node:assert/strict";
import test from "node:test";
import { GraphFilter } from "../../dist/js/index.js";
import { assertClose, DenseGraph, descend, dot, lossOf, output, solve } from "./dense.mjs";
import { packed, randomArrivals, randomAttachment, randomGraph, randomSource, range } from "./streams.mjs";

const PAPER = { update: "gradient", stepSize: 0.05, regularization: 0.01 };

async function pair(graph, options) {
  const filter = await GraphFilter.create(graph, options);
  const signal = options.loss === "logistic" ? graph.signal.map((label) => 2 * label - 1) : graph.signal;
  return [filter, new DenseGraph({ ...graph, signal }, { ...options, scale: filter.info().weightScale })];
}

/** One step of D-OGF, S-OGF or PC-OGF. */
function denseStep(h, expected, certain, value, options) {
  const first = options.method === "d-ogf" ? certain : expected;
  const moved = descend(h, first, value, options);
  return {
    prediction: output(h, first, options),
    loss: lossOf(h, first, value, options),
    h: options.method === "pc-ogf" ? descend(moved, certain, value, options) : moved,
  };
}

const VARIANTS = [
  { order: 1 },
  { order: 2, normalize: "none", stepSize: 0.001 },
  { order: 5, expectedEdges: 1 },
  { order: 5, radius: 0.1 },
  { order: 4, expectedEdges: 30, stepSize: 0.001 },
  { order: 9, varianceWeight: 0.3 },
  { order: 4, undirected: true, stepSize: 0.01 },
  { order: 3, loss: "logistic" },
];

for (const method of ["d-ogf", "s-ogf", "pc-ogf"]) {
  for (const [seed, variant] of VARIANTS.entries()) {
    test(`${method} follows the equations with ${JSON.stringify(variant)}`, async () => {
      const random = randomSource(seed);
      const options = { ...PAPER, method, ...variant };
      const logistic = options.loss === "logistic";
      const label = (value) => (logistic ? Number(value > 0.3) : value);
      const graph = randomGraph(random, 20);
      graph.signal = graph.signal.map(label);
      const [filter, dense] = await pair(graph, options);
      const bulk = await GraphFilter.create(graph, options);
      const arrivals = randomArrivals(random, 20, 50).map((one) => ({ ...one, value: label(one.value) }));
      const losses = new Float64Array(arrivals.length);
      const predictions = bulk.observeMany(packed(arrivals), { losses });

      let h = [...filter.coefficients];
      for (const [t, { value, ...attachment }] of arrivals.entries()) {
        const expected = dense.moments(dense.uniformRule(options.expectedEdges));
        const certain = dense.certain(attachment);
        assertClose(filter.predict(), output(h, expected, options));
        assertClose(filter.predict(attachment), output(h, certain, options));
        assertClose(filter.features(attachment), certain.mean);
        const step = denseStep(h, expected, certain, value, options);
        assert.equal(filter.observe(attachment, value), predictions[t]);
        assertClose([predictions[t], losses[t]], [step.prediction, step.loss]);
        h = step.h;
        assertClose(filter.coefficients, h);
        dense.attach(attachment, [logistic ? 2 * value - 1 : value]);
      }
      assert.equal(filter.nodeCount, 70);
      assert.deepEqual(bulk.save(), filter.save());
    });
  }

  test(`${method} shares one filter between signals, with one update per value`, async () => {
    const random = randomSource(1);
    const options = { ...PAPER, method, order: 3 };
    const [filter, dense] = await pair(randomGraph(random, 15, 3, 4), options);
    let h = [...filter.coefficients];
    for (const t of range(20)) {
      const attachment = randomAttachment(random, dense.size);
      const targets = { signals: [t % 4, (t + 1) % 4], values: [random(), random()] };
      const stored = { signals: [(t + 2) % 4, t % 4], values: [random(), random()] };
      const asked = [3, 0].map((signal) => dot(h, dense.certain(attachment, signal).mean));
      assertClose(filter.predictSignals(attachment, [3, 0]), asked);
      const wanted = targets.signals.map((signal, i) => {
        const expected = dense.moments(dense.uniformRule(), signal);
        const step = denseStep(h, expected, dense.certain(attachment, signal), targets.values[i], options);
        h = step.h;
        return step.prediction;
      });
      assertClose(filter.observeSignals(attachment, targets, { stored }), wanted);
      dense.attach(attachment, Object.fromEntries(stored.signals.map((c, i) => [c, stored.values[i]])));
    }
    assertClose(filter.coefficients, h);
  });

  for (const undirected of [false, true]) {
    test(`${method} takes late and revised values, ${undirected ? "un" : ""}directed`, async () => {
      const random = randomSource(2);
      const options = { ...PAPER, method, order: 3, undirected, stepSize: 0.01 };
      const [filter, dense] = await pair(randomGraph(random, 80, 1), options);
      let h = [...filter.coefficients];
      for (const t of range(40)) {
        const attachment = randomAttachment(random, dense.size, 2);
        assert.equal(filter.attach(attachment), dense.size);
        dense.attach(attachment, []);
        const [late, old, value] = [dense.size - 3, Math.floor(random() * dense.size), random()];
        const certain = { ...dense.certain(attachment), mean: dense.features(dense.matrix[late]) };
        const step = denseStep(h, dense.moments(dense.uniformRule()), certain, value, options);
        assertClose(filter.reveal(late, value), step.prediction);
        h = step.h;
        dense.signals[0][late] = value;
        // A slip of many digits must leave no trace once it is corrected.
        if (t % 10 === 0) filter.revise(old, 1e15);
        filter.revise(old, -value);
        dense.signals[0][old] = -value;
        assertClose(filter.features(), dense.moments(dense.uniformRule()).mean);
      }
      assertClose(filter.coefficients, h);
    });
  }

  test(`${method} predicts nodes that arrive together from the same filter and graph`, async () => {
    const random = randomSource(3);
    const options = { ...PAPER, method };
    const [filter, dense] = await pair(randomGraph(random, 20), options);
    let h = [...filter.coefficients];
    for (const size of [4, 1, 7]) {
      const group = range(size).map(() => ({ ...randomAttachment(random, dense.size), value: random() }));
      const expected = dense.moments(dense.uniformRule());
      const step = (arrival) => denseStep(h, expected, dense.certain(arrival), arrival.value, options);
      const wanted = group.map((arrival) => step(arrival).prediction);
      assertClose(filter.observeMany(packed(group), { together: true }), wanted);
      for (const arrival of group) h = step(arrival).h;
      for (const arrival of group) dense.attach(arrival, [arrival.value]);
    }
    assertClose(filter.coefficients, h);
  });
}

for (const method of ["s-ogf", "pc-ogf"]) {
  test(`${method} follows the caller's own p and w`, async () => {
    const random = randomSource(4);
    const options = { ...PAPER, method };
    const [filter, dense] = await pair(randomGraph(random, 12), options);
    let h = [...filter.coefficients];
    for (const { value, ...attachment } of randomArrivals(random, 12, 20)) {
      const own = {
        probabilities: range(dense.size).map(() => random() / 4),
        weights: range(dense.size).map(random),
      };
      const expected = dense.moments({ p: own.probabilities, w: own.weights.map((w) => w * dense.scale) });
      const step = denseStep(h, expected, dense.certain(attachment), value, options);
      assertClose(
        [filter.predict(own), filter.observe(attachment, value, own)],
        [step.prediction, step.prediction],
      );
      h = step.h;
      dense.attach(attachment, [value]);
    }
    assertClose(filter.coefficients, h);
  });

  test(`${method} with RLS solves the ridge problem that the manual states`, async () => {
    const random = randomSource(5);
    const options = { method, order: 3, forgetting: 0.98, varianceWeight: 0.5 };
    const [filter, dense] = await pair(randomGraph(random, 20), options);
    const prior = [...filter.coefficients];
    const energy = dense
      .shifts()
      .map((column) => dense.matrix.map((row) => dot(row, column)))
      .map((f) => dot(f, f) / 20);
    let samples = [];
    for (const { value, ...attachment } of randomArrivals(random, 20, 30)) {
      samples = samples.map((sample) => ({ ...sample, weight: sample.weight * options.forgetting }));
      const seen = [dense.moments(dense.uniformRule()), dense.certain(attachment)].slice(
        0,
        method === "s-ogf" ? 1 : 2,
      );
      for (const one of seen)
        samples.push({ ...one, value, weight: 1, error: dot(filter.coefficients, one.mean) - value });
      filter.observe(attachment, value);
      dense.attach(attachment, [value]);

      const total = (term) => samples.reduce((all, sample) => all + sample.weight * term(sample), 0);
      const noise = Math.min(1, total((s) => s.error ** 2) / total((s) => s.value ** 2));
      const gram = range(3).map((k) =>
        range(3).map((l) => total((s) => s.mean[k] * s.mean[l] + 0.5 * s.covariance[k][l])),
      );
      const ridge = range(3).map((k) => noise * (gram[k][k] / total(() => 1) + energy[k] / 100));
      const right = range(3).map((k) => total((s) => s.mean[k] * s.value) + ridge[k] * prior[k]);
      for (const k of range(3)) gram[k][k] += ridge[k];
      assertClose(filter.coefficients, solve(gram, right));
    }
  });
}

test("pre-training is the ridge regression of one hidden fifth on the rest", async () => {
  const graph = randomGraph(randomSource(6), 10);
  const dense = new DenseGraph(graph, { order: 3 });
  const fit = (hidden, ridge) => {
    dense.signals = [graph.signal.map((x, i) => (hidden.includes(i) ? 0 : x))];
    const rows = hidden.map((i) => dense.features(dense.matrix[i]));
    const column = (k) => rows.map((row) => row[k]);
    const gram = range(3).map((k) => range(3).map((l) => dot(column(k), column(l)) + (k === l ? ridge : 0)));
    return solve(
      gram,
      range(3).map((k) =>
        dot(
          column(k),
          hidden.map((i) => graph.signal[i]),
        ),
      ),
    );
  };
  const everyPair = range(10).flatMap((i) => range(i).map((j) => [j, i]));
  const chosen = new Set();
  for (const [seed, pretrainRidge] of [undefined, 0.01, 10, undefined].entries()) {
    const options = { order: 3, normalize: "none", update: "gradient", seed, pretrainRidge };
    const { coefficients } = await GraphFilter.create(graph, options);
    const matches = everyPair.filter((hidden) =>
      fit(hidden, pretrainRidge ?? 1).every((x, k) => Math.abs(x - coefficients[k]) < 1e-9),
    );
    assert.equal(matches.length, 1);
    chosen.add(String(matches[0]));
  }
  assert.ok(chosen.size > 1, "the seed picks the hidden nodes");
});
