import assert from "node:assert/strict";
import test from "node:test";
import { parseHTML } from "linkedom";
import {
  buildReport,
  generateSynthetic,
  nrmse,
  prepareExperiment,
  reportFiles,
  runMethods,
  TABLE_METHODS,
} from "../../dist/experiments/index.js";
import { figureData } from "../../dist/experiments/paper/figure-data.js";
import { syntheticTrial } from "../../dist/experiments/paper/trial.js";
import { choose, Split } from "../../dist/experiments/paper/tuning.js";
import { figuresOf, svgFile } from "../../dist/experiments/plots/index.js";
import { assertClose } from "../filter/dense.mjs";
import { range } from "../filter/streams.mjs";
import { refusal } from "./support.mjs";

const SIZES = { startingNodes: 30, arrivals: 100 };
const { document } = parseHTML("<!doctype html><html></html>");
const { plan, run } = await prepareExperiment({ kind: "synthetic", runs: 2, ...SIZES });
const finished = await Promise.all(range(plan.jobs).map((job) => run(job)));
const report = buildReport(plan, finished);
const trialOf = (stream) => syntheticTrial("kernel", stream, { seed: 1 }, () => undefined);

test("tuning never sees the test arrivals", async () => {
  const stream = await generateSynthetic("kernel", SIZES);
  // Large enough to make any method diverge or lose, had it been judged on them.
  const values = stream.arrivals.values.map((value, t) => (t < 80 ? value : 1e15 * (t % 3)));
  const [before, after] = [
    await trialOf(stream),
    await trialOf({ ...stream, arrivals: { ...stream.arrivals, values } }),
  ];
  const choices = ({ methods }) => methods.map(({ options, paperGrid }) => [options, paperGrid?.options]);
  assert.deepEqual(choices(after), choices(before));
  assert.deepEqual(after.regrets, before.regrets);
  assert.notEqual(after.methods[0].nrmse, before.methods[0].nrmse);
});

test("each figure of Table I can be had again from the options that the report gives", async () => {
  const stream = await generateSynthetic("kernel", SIZES);
  const choices = (await trialOf(stream)).methods.flatMap((result) => [result, result.paperGrid ?? result]);
  const runs = await runMethods(
    stream,
    choices.map(({ options }) => options),
  );
  for (const [i, { predictions }] of runs.entries())
    assert.equal(nrmse(predictions.slice(80), stream.arrivals.values.slice(80)), choices[i].nrmse);
  assert.equal(choices.find(({ method }) => method === "batch").options.fitArrivals, 80);
});

test("Batch is validated on arrivals that it was not fitted to", async () => {
  const stream = await generateSynthetic("kernel", SIZES);
  const [{ validation }] = await new Split(stream, {}).score([{ method: "batch" }]);
  const [{ predictions }] = await runMethods(stream, [{ method: "batch", fitArrivals: 60 }]);
  assertClose(
    validation,
    range(20).reduce((total, i) => total + (predictions[60 + i] - stream.arrivals.values[60 + i]) ** 2, 0) /
      20,
  );
});

test("a candidate that blew up wins only if all did", () => {
  const [wild, calm, worse] = [
    [1, true],
    [2, false],
    [3, true],
  ].map(([validation, blewUp]) => ({ validation, blewUp }));
  assert.deepEqual([choose([wild, calm, worse]), choose([worse, wild])], [calm, wild]);
});

test("the paper-grid choices stay within the paper's ranges, and share D-OGF's order", () => {
  for (const { dataset, run, method, paperGrid } of report.choices.filter((choice) => choice.paperGrid)) {
    const { order, stepSize = 0, expectedEdges, radius } = paperGrid.options;
    const isStochastic = /^(s|ada|pc)-/.test(method);
    assert.ok(stepSize <= (isStochastic ? 0.1 : 1));
    assert.deepEqual([expectedEdges, radius], [isStochastic ? 1 : undefined, undefined]);
    const leader = report.choices.find((choice) => choice.dataset === dataset && choice.run === run);
    assert.equal(order, leader.paperGrid.options.order);
  }
});

test("a report is the same for any order of its jobs, and fewer runs are the first of more", async () => {
  assert.deepEqual(buildReport(plan, finished.toReversed()), report);
  const fewer = await prepareExperiment({ kind: "synthetic", runs: 1, ...SIZES });
  assert.deepEqual(await fewer.run(2), finished[2]);
  assert.deepEqual(buildReport(plan, []).results, []);
  assert.deepEqual(
    buildReport(plan, [finished[1]]).results.map(({ dataset, method }) => [dataset, method]),
    TABLE_METHODS.map((method) => ["wmean", method]),
  );
});

test("the tables hold the mean and deviation of the runs, beside the published figures", () => {
  const [a, b] = [finished[2], finished[5]].map(({ trials }) => trials[0].methods[3].nrmse);
  const row = report.results.find(({ dataset, method }) => dataset === "kernel" && method === "pc-ogf");
  assertClose([row.nrmse, row.sd], [(a + b) / 2, Math.abs(a - b) / 2]);
  assert.deepEqual(row.published, { nrmse: 0.23, sd: 0.04 });
  assert.equal(report.regret.length, 12);
  for (const { regret, bound } of report.regret.flatMap((entry) => [entry, entry.paperGrid]))
    assert.ok(regret <= bound);
  assert.deepEqual(JSON.parse(reportFiles(report)["results.json"]), report);
});

test("a run that diverged is counted, never averaged away", () => {
  const spoilt = structuredClone(finished);
  spoilt[0].trials[0].methods[0].nrmse = null;
  const { nrmse, sd, diverged, runs } = buildReport(plan, spoilt).results[0];
  assert.deepEqual([nrmse, sd, diverged, runs], [null, null, 1, 2]);
});

test("a box plot has Tukey's whiskers", () => {
  const methods = [{ method: "mean", squaredErrors: Float64Array.of(100, 1, 2, 3, 4, 5, 6, 7, 8) }];
  const [box] = figureData([{ dataset: "covid", methods, orders: [], regrets: [], stepSizes: [] }]).errors;
  assert.deepEqual(Object.values(box).slice(2), [9, 1, 3, 5, 7, 8, 1, 100]);
});

test("every figure is drawn, labelled and free of inline styles", () => {
  const figures = figuresOf(report);
  assert.equal(figures.length, 12);
  const labels = {
    errors: /Squared test error/,
    order: /Ada2-OGF/,
    regret: /Normalised regret/,
    "step-size": /η = 0.1/,
  };
  for (const figure of figures) {
    const { outerHTML } = figure.draw({ document, width: 340 });
    assert.match(outerHTML, labels[figure.kind]);
    assert.doesNotMatch(outerHTML, /<style|style=|NaN|undefined|Infinity/);
    assert.match(svgFile(figure, { document }), /^<svg [^>]*xmlns=.*prefers-color-scheme.*<\/svg>\n$/s);
  }
});

test("negative regret, zero errors and divergence can all be drawn", () => {
  const point = (stepSize, arrivals, regret) => ({ dataset: "kernel", stepSize, arrivals, regret });
  const stepSize = [
    ...[-0.5, 1e-3, 2e-3, 0, 40].map((regret, t) => point(1, t + 1, regret)),
    point(30, 0, null),
  ];
  const errors = [
    {
      ...report.figures.errors[0],
      lowWhisker: 0,
      lowerQuartile: 0,
      median: 0,
      upperQuartile: 0,
      highWhisker: 0,
      largest: 0,
    },
  ];
  const [boxes, lines] = figuresOf({ figures: { errors, order: [], regret: [], stepSize } }).map((figure) =>
    figure.draw({ document }),
  );
  assert.doesNotMatch(boxes.outerHTML + lines.outerHTML, /NaN/);
  assert.match(lines.textContent, /η = 30 \(diverged\)/);
  assert.equal(lines.querySelector("g[stroke-width='2'] path").getAttribute("d").split("L").length, 5);
});

test("bad settings are refused with their names", async () => {
  await assert.rejects(prepareExperiment({ kind: "synthetic", runs: 0 }), refusal("out-of-range", /runs/));
  await assert.rejects(
    prepareExperiment({ kind: "covid", arrivals: 50 }),
    refusal("invalid-argument", /no "arrivals"/),
  );
  await assert.rejects(run(6), refusal("out-of-range", /job/));
});
