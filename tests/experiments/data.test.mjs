import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { portableMath, Random } from "../../dist/experiments/data/random.js";
import {
  covidStream,
  generateSample,
  generateSynthetic,
  movielensStream,
  nrmse,
  runMethods,
} from "../../dist/experiments/index.js";
import { readRatings, readTimeSeries } from "../../dist/js/tables/index.js";
import { assertClose, DenseGraph, dot, solve, sum } from "../filter/dense.mjs";
import { range } from "../filter/streams.mjs";
import { realData } from "../support/paths.mjs";
import { inventedSeries, refusal } from "./support.mjs";

const SMALL = { startingNodes: 30, arrivals: 60, edgeProbability: 0.4, seed: 3 };
const row = (offsets, list, t) => [...list.slice(offsets[t], offsets[t + 1])];
const moments = (values) => [sum([...values]) / values.length, dot(values, values) / values.length];
const matrixOf = ({ signal, edges }) =>
  new DenseGraph({ signal, edges: { ...edges, weight: [...edges.weight] } }).matrix;

test("the generator's normal deviates have the right moments", async () => {
  const [math, random] = [await portableMath(), new Random(1)];
  const draws = range(100_000).map(() => random.normal(math));
  assertClose([...moments(draws), moments(draws.map((x) => x * x))[1] / 3], [0, 1, 1], 0.03);
});

test("the synthetic graph is symmetric with radius 1, and newcomers take five edges of the median weight", async () => {
  const { graph, arrivals } = await generateSynthetic("wmean");
  assert.deepEqual([graph.signal.length, arrivals.values.length], [100, 1000]);
  assertClose(graph.edges.from.length / (100 * 99), 0.2, 0.02);
  const matrix = matrixOf(graph);
  assert.ok(matrix.every((entries, i) => entries.every((entry, j) => entry === matrix[j][i])));
  let vector = matrix.map(() => 1);
  for (let step = 0; step < 60; step++) vector = matrix.map((entries) => dot(entries, vector));
  assertClose(
    matrix.map((entries) => dot(entries, vector)),
    vector,
    1e-5,
  );

  const sorted = graph.edges.weight.toSorted();
  assertClose(
    [...new Set(arrivals.weights)],
    [(sorted[sorted.length / 2 - 1] + sorted[sorted.length / 2]) / 2],
  );
  const values = [...graph.signal, ...arrivals.values];
  for (const t of range(1000)) {
    const nodes = new Set(row(arrivals.offsets, arrivals.nodes, t));
    assert.equal(nodes.size, 5);
    assertClose(arrivals.values[t], sum([...nodes].map((node) => values[node])) / 5);
  }
});

test("the starting signal is a z-scored mix of the Laplacian's second and third eigenvectors", async () => {
  const { graph } = await generateSynthetic("filter", SMALL);
  assertClose(moments(graph.signal), [0, 1]);
  const laplacian = matrixOf(graph).map((entries, i) =>
    entries.map((entry, j) => (i === j ? sum(entries) : -entry)),
  );
  const apply = (vector) => laplacian.map((entries) => dot(entries, vector));
  // Two eigenvalues, so L²x = sLx − px, where s is their sum and p their product.
  const powers = [[...graph.signal], apply(graph.signal)];
  const square = apply(powers[1]);
  const [negativeProduct, total] = solve(
    powers.map((a) => powers.map((b) => dot(a, b))),
    powers.map((a) => dot(a, square)),
  );
  assertClose(
    square,
    powers[0].map((x, i) => negativeProduct * x + total * powers[1][i]),
    1e-6,
  );
  // By Sylvester's law, L − λI has as many negative pivots as L has eigenvalues under λ.
  const above = total / 2 + Math.sqrt(total ** 2 / 4 + negativeProduct) + 1e-4;
  const rows = laplacian.map((entries, i) => entries.with(i, entries[i] - above));
  for (const [i, pivot] of rows.entries())
    for (let j = i + 1; j < rows.length; j++)
      rows[j] = rows[j].map((entry, k) => entry - (rows[j][i] / pivot[i]) * pivot[k]);
  assert.equal(rows.filter((entries, i) => entries[i] < 0).length, 3);
});

test("Filter data follows a filter of order 5 that pre-training does not give away", async () => {
  const stream = await generateSynthetic("filter", SMALL);
  const runs = await runMethods(stream, [
    { method: "batch" },
    { method: "batch", order: 3 },
    { method: "pretrained", seed: SMALL.seed },
  ]);
  const [exact, short, pretrained] = runs.map(({ predictions }) =>
    nrmse(predictions, stream.arrivals.values),
  );
  assert.ok(exact < 1e-9 && short > 1e-4 && pretrained > 1e-3, `${[exact, short, pretrained]}`);
});

test("Kernel data is Kα, centred, over the rows of the final adjacency", async () => {
  const { graph, arrivals } = await generateSynthetic("kernel", SMALL);
  const rows = [...matrixOf(graph), ...range(60).map(() => [])].map((entries) =>
    range(90).map((j) => entries[j] ?? 0),
  );
  for (const [e, node] of arrivals.nodes.entries()) rows[30 + Math.floor(e / 5)][node] = arrivals.weights[e];
  const [math, random] = [await portableMath(), new Random("values", SMALL.seed)];
  const alpha = rows.map(() => random.normal(math));
  const values = rows.map((a) =>
    dot(
      alpha,
      rows.map((b) => Math.exp(2 * dot(a, b) - dot(a, a) - dot(b, b))),
    ),
  );
  assertClose(
    [...graph.signal, ...arrivals.values],
    values.map((value) => value - sum(values) / 90),
  );
});

test("a seed fixes a synthetic stream, and bad sizes are refused", async () => {
  assert.deepEqual(await generateSynthetic("kernel", SMALL), await generateSynthetic("kernel", SMALL));
  assert.notDeepEqual(
    await generateSynthetic("kernel", SMALL),
    await generateSynthetic("kernel", { ...SMALL, seed: 4 }),
  );
  await assert.rejects(
    generateSynthetic("filter", { edgesPerArrival: 101 }),
    refusal("out-of-range", /edgesPerArrival/),
  );
  await assert.rejects(
    generateSynthetic("filter", { edgeProbability: 0 }),
    refusal("out-of-range", /no edges/),
  );
  await assert.rejects(generateSynthetic("noise"), refusal("invalid-argument", /filter, wmean, kernel/));
});

test("a newcomer's attachment is the cosine 31-NN of its stored half, and never sees its targets", async () => {
  const { ratings } = generateSample({ users: 120 });
  const stream = await movielensStream(ratings);
  assert.deepEqual(await movielensStream(ratings.toReversed()), stream);
  const { graph, arrivals } = stream;
  const { signalCount: items, signal } = graph;
  const { targets, stored, offsets } = arrivals;
  assertClose(moments(signal.filter(Boolean)), [0, 1]);
  const users = range(signal.length / items).map((node) => signal.slice(node * items, (node + 1) * items));
  for (const t of range(offsets.length - 1)) {
    const [kept, hidden] = [stored, targets].map((rows) => row(rows.offsets, rows.signals, t));
    assert.ok([0, 1].includes(hidden.length - kept.length) && !hidden.some((item) => kept.includes(item)));
    const user = new Float64Array(items);
    for (const [i, item] of kept.entries()) user[item] = stored.values[stored.offsets[t] + i];
    const cosines = users.map((other) => dot(user, other) / Math.sqrt(dot(user, user) * dot(other, other)));
    const weights = row(offsets, arrivals.weights, t);
    assertClose(
      weights,
      cosines
        .filter((cosine) => cosine > 0)
        .sort((a, b) => b - a)
        .slice(0, 31),
    );
    assertClose(
      weights,
      row(offsets, arrivals.nodes, t).map((node) => cosines[node]),
    );
    users.push(user);
  }
});

test("places link to their five nearest by the first 250 days alone", async () => {
  const series = inventedSeries();
  const { graph, arrivals, order } = await covidStream(series, { day: 270 });
  const places = order.map((place) => series.values[place]);
  const nearest = (node) =>
    range(Math.max(50, node))
      .filter((other) => other !== node)
      .map((other) => Math.hypot(...range(250).map((day) => places[node][day] - places[other][day])))
      .sort((a, b) => a - b)
      .slice(0, 5);
  const sigma = sum(range(50).flatMap(nearest)) / 250;
  assertClose(
    [...graph.edges.weight, ...arrivals.weights],
    range(80)
      .flatMap(nearest)
      .map((d) => Math.exp(-(d * d) / (2 * sigma ** 2))),
  );
  const [mean, square] = moments(places.slice(0, 50).map((place) => place[269]));
  assertClose(
    [...graph.signal, ...arrivals.values],
    places.map((place) => (place[269] - mean) / Math.sqrt(square - mean * mean)),
  );
});

test("data that cannot carry a protocol is refused with the reason", async () => {
  await assert.rejects(
    covidStream(inventedSeries(80, 279)),
    refusal("invalid-argument", /280 days, but there are 279/),
  );
  await assert.rejects(
    covidStream(inventedSeries(10)),
    refusal("invalid-argument", /places, but there are 10/),
  );
  const negative = inventedSeries();
  negative.values[2][9] = -1;
  await assert.rejects(covidStream(negative), refusal("out-of-range", /place 3 on day 10/));
  await assert.rejects(
    movielensStream([{ user: "a", item: "b" }]),
    refusal("invalid-argument", /rows have none/),
  );
  await assert.rejects(
    movielensStream([{ user: "a", item: "b", rating: 1 }]),
    refusal("invalid-argument", /40 users/),
  );
  await assert.rejects(
    movielensStream([{ user: "a", item: "b", rating: Number.NaN }]),
    refusal("not-finite", /rating/),
  );
  await assert.rejects(movielensStream("u.data"), refusal("invalid-argument", /ratings must be/));
});

const movielens = realData("ml-100k/u.data");
test("MovieLens 100K has the paper's sizes", { skip: movielens.skip }, async () => {
  const { graph, arrivals } = await movielensStream(readRatings(readFileSync(movielens.path)));
  assert.deepEqual(
    [graph.signalCount, graph.signal.length / 1152, arrivals.offsets.length - 1],
    [1152, 500, 443],
  );
  assertClose(arrivals.targets.values.length, 16_875 + 6155, 0.1);
});

for (const [file, places] of [
  ["cases-269x302.csv", 269],
  ["time_series_covid19_confirmed_global.csv", 289],
]) {
  const { path, skip } = realData(`covid/${file}`);
  test(`${file} gives a stream on which the filter beats the mean`, { skip }, async () => {
    const stream = await covidStream(await readTimeSeries(readFileSync(path)), { log: true });
    assert.equal(stream.order.length, places);
    const [filter, mean] = (await runMethods(stream, [{}, { method: "mean" }])).map(({ predictions }) =>
      nrmse(predictions, stream.arrivals.values),
    );
    assert.ok(filter < mean / 2);
  });
}
