import assert from "node:assert/strict";
import test from "node:test";
import { generateSynthetic, measureRegret, SYNTHETIC_KINDS } from "../../dist/experiments/index.js";
import { GraphFilter } from "../../dist/js/index.js";
import { assertClose, descend, dot, lossOf, solve, sum } from "../filter/dense.mjs";
import { packed, range } from "../filter/streams.mjs";
import { FILTERS, refusal, replayDensely, smallStream } from "./support.mjs";

const OPTIONS = {
  order: 3,
  stepSize: 0.1,
  regularization: 0.02,
  coefficients: [0.2, -0.1, 0],
  normalize: "none",
};
const average = (numbers) => sum(numbers) / numbers.length;
const distance = (a, b) => Math.hypot(...Array.from(a, (x, k) => x - b[k]));

/** Steps a GraphFilter, and takes every quantity of the paper's analysis from the dense equations. */
async function analyse(stream, method) {
  const filter = await GraphFilter.create(stream.graph, {
    ...OPTIONS,
    method,
    refreshGrowth: 0,
    expectedEdges: 1,
  });
  let twin = OPTIONS.coefficients;
  const steps = replayDensely(stream, OPTIONS, (dense, arrival) => {
    const [h, hd, known] = [[...filter.coefficients], twin, dense.certain(arrival)];
    const { probabilities, weights } = filter.expectedAttachment();
    const rule = { p: [...probabilities], w: [...weights] };
    const rules = ["degree", "betweenness", "eigenvector", "pagerank", "uniform"].map((name) =>
      filter.centrality(name),
    );
    const loss = lossOf(h, method === "d-ogf" ? known : dense.moments(rule), arrival.value, OPTIONS);
    const outputs = range(dense.size).map((i) =>
      dot(
        h,
        dense.shifts().map((column) => column[i]),
      ),
    );
    twin = descend(twin, known, arrival.value, OPTIONS);
    filter.observe(arrival, arrival.value);
    return { h, hd, known, ...rule, rules, loss, outputs, a: dense.vector(arrival), x: arrival.value };
  });
  const T = steps.length;
  const column = (k) => steps.map(({ known }) => known.mean[k]);
  const gram = range(3).map((i) =>
    range(3).map((j) => dot(column(i), column(j)) + (i === j) * 2 * OPTIONS.regularization * T),
  );
  const best = solve(
    gram,
    range(3).map((k) => dot(column(k), stream.arrivals.values)),
  );
  const most = (of) => Math.max(...steps.flatMap(of));
  const R = most(({ h, hd, known, x }) => [h, hd].map((taps) => Math.abs(dot(taps, known.mean) - x)));
  const C = most(({ known }) => Math.hypot(...known.mean));
  const H = most(({ h, hd }) => [Math.hypot(...h), Math.hypot(...hd)]);
  const L = R * C + 2 * OPTIONS.regularization * H;
  const wY = most(({ a, w }) => [...a, ...w]) * most(({ outputs }) => Math.hypot(...outputs));
  const M = most(({ a }) => a.filter(Boolean).length);
  const descent =
    distance(best, OPTIONS.coefficients) ** 2 / (2 * OPTIONS.stepSize * T) + (OPTIONS.stepSize * L * L) / 2;
  const shared = descent + L * average(steps.map(({ h, hd }) => distance(h, hd)));
  const excess = steps.map(({ loss, known, x }) => loss - lossOf(best, known, x, OPTIONS));
  return { steps, best, excess, R, L, wY, M, descent, shared };
}

function spectralSquare(columns) {
  let vector = columns.map(() => 1);
  for (let step = 0; step < 100; step++) {
    const length = Math.hypot(...vector);
    vector = columns.map(
      (a) =>
        dot(
          columns.map((b) => dot(a, b)),
          vector,
        ) / length,
    );
  }
  return Math.hypot(...vector);
}

for (const method of FILTERS) {
  test(`${method}: the regret and its bounds match the dense equations`, async () => {
    const stream = smallStream(11, 10, 25);
    const found = await measureRegret(stream, { ...OPTIONS, method, refreshGrowth: 0, expectedEdges: 1 });
    const { steps, best, excess, R, L, wY, M, descent, shared } = await analyse(stream, method);
    assertClose(found.batch.coefficients, best);
    assertClose(
      found.curve,
      excess.map((_, t) => average(excess.slice(0, t + 1))),
    );
    assertClose(
      [found.regret, found.constants.lipschitz, found.constants.mostEdges],
      [average(excess), L, M],
    );

    const meanOf = (term) => average(steps.map(term));
    const stochastic =
      shared +
      meanOf(
        ({ p }) =>
          wY ** 2 * (dot(p, p) + M + Math.max(...p.map((q) => q * (1 - q)))) +
          2 * R * wY * Math.sqrt(dot(p, p) + M),
      );
    const uniform = shared + wY ** 2 * M + R * wY * (M + 1);
    const adaptive =
      uniform +
      meanOf(({ rules, p }) => {
        const largestRow = Math.max(...p.map((_, i) => Math.hypot(...rules.map((rule) => rule[i]))));
        return (
          wY ** 2 * (sum(rules.map((rule) => dot(rule, rule))) + largestRow) + R * wY * spectralSquare(rules)
        );
      });
    const expected =
      method === "d-ogf"
        ? { deterministic: descent }
        : method.startsWith("ada")
          ? { stochastic, adaptive }
          : { stochastic, uniform };
    assert.deepEqual(Object.keys(found.bounds), Object.keys(expected));
    assertClose(Object.values(found.bounds), Object.values(expected), 1e-7);
  });
}

test("regret stays under every bound, on the paper's data and on noise", async () => {
  const streams = [smallStream(12, 20, 200)];
  for (const kind of SYNTHETIC_KINDS)
    streams.push(await generateSynthetic(kind, { startingNodes: 40, arrivals: 200 }));
  const settings = [
    { stepSize: 1e-4 },
    { stepSize: 0.01, regularization: 0.1, expectedEdges: 1 },
    { stepSize: 0.3, radius: 0.2, varianceWeight: 3 },
    { stepSize: 0.1, coefficients: [5, -5] },
  ];
  const checked = new Set();
  for (const stream of streams) {
    for (const options of FILTERS.flatMap((method) => settings.map((setting) => ({ method, ...setting })))) {
      const { regret, bounds, batch } = await measureRegret(stream, options);
      assert.ok(Math.hypot(...batch.coefficients) <= (options.radius ?? Infinity) + 1e-12);
      for (const [name, bound] of Object.entries(bounds)) {
        assert.ok(regret <= bound, `${name}: ${regret} > ${bound} for ${JSON.stringify(options)}`);
        checked.add(name);
      }
    }
  }
  assert.equal(checked.size, 4);
});

test("with a step of 1/√T, D-OGF's regret and its bound both fall as the stream grows", async () => {
  const measure = async (arrivals) =>
    measureRegret(await generateSynthetic("wmean", { startingNodes: 40, arrivals }), {
      stepSize: 3 / Math.sqrt(arrivals),
    });
  const [short, long] = [await measure(100), await measure(3000)];
  assert.ok(long.regret < short.regret / 2 && long.bounds.deterministic < short.bounds.deterministic / 2);
});

test("RLS has a regret but no bound, and one rule alone has no corollary", async () => {
  const stream = await generateSynthetic("wmean", { startingNodes: 40, arrivals: 200 });
  const { regret, bounds } = await measureRegret(stream);
  assert.ok(regret > 0 && regret < (await measureRegret(stream, { stepSize: 0.1 })).regret);
  assert.deepEqual(bounds, {});
  const byDegree = await measureRegret(stream, { method: "s-ogf", rule: "degree", stepSize: 0.1 });
  assert.deepEqual(Object.keys(byDegree.bounds), ["stochastic"]);
});

test("regret is refused where it has no meaning", async () => {
  const { graph, arrivals } = smallStream(13);
  const cases = [
    [arrivals, { loss: "logistic" }, "invalid-argument", /loss must be one of squared/],
    [packed([]), {}, "invalid-argument", /at least 1/],
    [{ ...arrivals, unknown: [1] }, {}, "invalid-argument", /unknown values/],
    [arrivals, { stepSize: 1e4 }, "diverged", /./],
  ];
  for (const [given, options, code, message] of cases)
    await assert.rejects(measureRegret({ graph, arrivals: given }, options), refusal(code, message));
});
