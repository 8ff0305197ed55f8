// JavaScript reads a wasm address past 2 GB as a negative number. Here every address is past it.
import assert from "node:assert/strict";
import test from "node:test";
import { GraphFilter, Recommender } from "../../dist/js/index.js";
import { answersOf, fillHeap, ogfError, sampleRows, watchInstances } from "./support.mjs";

const TWO_GB = 2 ** 31;
let isCrowded = false;
const instances = watchInstances((exports) => isCrowded && fillHeap(exports, TWO_GB));

async function useRecommender() {
  const fitted = await Recommender.fit([...sampleRows(200), { user: "映画", item: "é", rating: 2 }], {
    scale: [1, 5],
  });
  const model = await Recommender.load(fitted.save());
  model.observe("ann", [{ item: "an id of more than twelve bytes", rating: 5 }]);
  assert.throws(
    () => model.observe("ann", [{ item: "é", rating: 9 }]),
    ogfError("out-of-range", /within the scale/),
  );
  return [
    model.forget("u3"),
    model.has("映画"),
    answersOf(model, { user: "u5" }),
    model.recommend({}, { count: 100, exclude: ["i1"] }),
    model.recommend({}, { among: ["é", "i1"] }),
    model.predict({}, Array(5000).fill("i4")),
    model.save(),
  ];
}

async function useFilter() {
  const graph = { signal: [1, 2, 3], edges: { from: [0, 1, 2], to: [1, 2, 0], weight: [1, 1, 1] } };
  const attachment = { nodes: [0, 2], weights: [0.5, 0.5] };
  const filter = await GraphFilter.load((await GraphFilter.create(graph, { method: "ada-ogf" })).save());
  assert.throws(() => filter.predict({ nodes: [9], weights: [1] }), ogfError("out-of-range", /9/));
  return [
    filter.observe(attachment, 2),
    filter.observeMany({ offsets: [0, 1, 2], nodes: [3, 4], weights: [1, 1], values: [1, 2] }),
    filter.predict(attachment),
    filter.predict(),
    filter.features(attachment),
    filter.expectedAttachment(),
    filter.centrality("degree"),
    filter.coefficients,
    filter.info(),
    filter.save(),
  ];
}

const KINDS = [
  ["recommender", useRecommender, () => Recommender.fit([])],
  ["filter", useFilter, () => GraphFilter.create({ signal: [1], edges: { from: [], to: [], weight: [] } })],
];

for (const [kind, use, create] of KINDS) {
  test(`the ${kind} gives the same answers with every address past 2 GB`, async () => {
    isCrowded = false;
    const expected = await use();
    // A large instance with a tenant takes no more models, so the next ones start crowded instances.
    const tenant = await create();
    fillHeap(instances.at(-1), TWO_GB);
    isCrowded = true;
    const started = instances.length;
    assert.deepEqual(await use(), expected);
    assert.ok(instances.length > started);
    for (const exports of instances.slice(started)) assert.ok(exports.ogf_alloc(1) >>> 0 >= TWO_GB);
    tenant.dispose();
  });
}
