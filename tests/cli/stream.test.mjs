import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { measureRegret, namedStream, runMethods } from "../../dist/experiments/index.js";
import { formatCsv } from "../../dist/js/tables/index.js";
import { refusal, smallStream } from "../experiments/support.mjs";
import { assertClose } from "../filter/dense.mjs";
import { workspace } from "./support.mjs";

const stream = smallStream(1, 10, 40);
const { from, to, weight } = stream.graph.edges;
const edges = [
  ...from.map((node, e) => [`n${node}`, `n${to[e]}`, weight[e]]),
  ...stream.list.flatMap(({ nodes, weights }, t) =>
    nodes.map((node, e) => [`n${node}`, `n${10 + t}`, weights[e]]),
  ),
];
const valuesFile = (change) =>
  formatCsv([
    ["node", "value"],
    ...[...stream.graph.signal, ...stream.arrivals.values].map((value, i) => [`n${i}`, change(value)]),
  ]);
const FILES = {
  "edges.csv": formatCsv([["from", "to", "weight"], ...edges]),
  "values.csv": valuesFile((value) => value),
  "raised.csv": valuesFile((value) => value + 100),
  "labels.csv": valuesFile((value) => Number(value > 0)),
};
const predictionsOf = ({ results }) => results.map(({ prediction }) => prediction);

test("stream gives the library's predictions, for filters and baselines", async (t) => {
  const { json } = workspace(t, FILES);
  const cases = {
    "": {},
    "-m ada-ogf --step-size 0.1 --expected-edges 1": { method: "ada-ogf", stepSize: 0.1, expectedEdges: 1 },
    "-m batch --order 2 --fit-arrivals 20": { method: "batch", order: 2, fitArrivals: 20 },
    "-m omhkl --kernel-variance 3 --seed 2": { method: "omhkl", kernelVariance: 3, seed: 2 },
  };
  const runs = await runMethods(stream, Object.values(cases));
  for (const [i, flags] of Object.keys(cases).entries())
    assert.deepEqual(predictionsOf(json(`stream edges.csv values.csv --json ${flags}`)), [
      ...runs[i].predictions,
    ]);
});

test("stream writes CSV, and reports the error and the regret", async (t) => {
  const { ok, path } = workspace(t, FILES);
  const { stdout, stderr } = ok("stream edges.csv values.csv --step-size 0.1 --regret");
  const { regret } = await measureRegret(stream, { stepSize: 0.1 });
  assert.match(stdout, /^node,value,prediction\nn10,/);
  assert.match(stderr, /10 starting nodes and 40 arrivals. RMSE/);
  assert.ok(stderr.includes(`Regret ${Number(regret.toPrecision(4))}. Proposition 1`));
  ok("stream edges.csv - --step-size 0.1 -o out.csv", FILES["values.csv"]);
  assert.equal(readFileSync(path("out.csv"), "utf8"), stdout);
});

test("--center makes predictions follow a shift of the values, and labels get probabilities", (t) => {
  const { json } = workspace(t, FILES);
  const [plain, raised] = ["values", "raised"].map((name) =>
    predictionsOf(json(`stream edges.csv ${name}.csv --center --json`)),
  );
  assertClose(
    raised,
    plain.map((prediction) => prediction + 100),
  );
  assert.ok(
    predictionsOf(json("stream edges.csv labels.csv --loss logistic --json")).every((p) => p > 0 && p < 1),
  );
});

test("nodes with no value are predicted, and their names stay text", (t) => {
  const { ok } = workspace(t, {
    "edges.csv": "from,to\na,b\nb,c\nc,=cmd\n",
    "values.csv": "node,value\na,1\nb,1\nc,\n",
  });
  const { stdout, stderr } = ok("stream edges.csv values.csv --start 1 -m mean");
  assert.equal(stdout, `node,value,prediction\nb,1,1\nc,,1\n"'=cmd",,1\n`);
  assert.match(stderr, /only the edges name, such as "=cmd"/);
});

test("an edge informs its later end, whichever way and however often the file spells it", () => {
  const values = [..."abcd"].map((node, value) => ({ node, value }));
  const named = ["ba", "ca", "bd", "db", "dd"].map(([from, to]) => ({ from, to }));
  const warnings = [];
  const { graph, arrivals } = namedStream(named, values, {
    startingNodes: 2,
    onWarning: (text) => warnings.push(text),
  });
  assert.deepEqual(
    [graph.edges.from, graph.edges.to, arrivals.offsets, arrivals.nodes].map((list) => [...list]),
    [[1], [0], [0, 1, 2], [0, 1]],
  );
  assert.match(warnings.join("\n"), /turned round.*\(1\)\n.*to itself.*\(1\)/);
  assert.deepEqual(
    [...namedStream(named, values, { startingNodes: 2, undirected: true }).graph.edges.from],
    [1, 0],
  );
  assert.throws(
    () => namedStream(named, [...values, values[0]]),
    refusal("invalid-argument", /"a" has two values/),
  );
});

test("stream names what is wrong", (t) => {
  const { fails } = workspace(t, { ...FILES, "other.csv": "node,value\nx,1\n" });
  const run = "stream edges.csv values.csv";
  fails(`${run} -m batch --step-size 1`, 2, /--step-size does not apply to batch/);
  fails(`${run} --order 40`, 2, /--order must be an integer from 1 to 32/);
  fails(`${run} -m okl --regret`, 2, /--regret does not apply to okl/);
  fails(`${run} --start 50`, 1, /starting nodes must be .* 0 to 49/);
  fails(`${run} --step-size 1e6`, 1, /diverged at the node "n\d+": lower --step-size/);
  fails(`${run} --loss logistic`, 1, /values.csv, line \d+: a label must be from 0 to 1/);
  fails("stream edges.csv other.csv", 1, /no node in common/);
});
