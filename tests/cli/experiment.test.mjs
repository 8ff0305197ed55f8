import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import test from "node:test";
import { TABLE_METHODS } from "../../dist/experiments/index.js";
import { formatCsv } from "../../dist/js/tables/index.js";
import { inventedSeries } from "../experiments/support.mjs";
import { sampleFiles, workspace } from "./support.mjs";

const QUICK = "experiment synthetic --runs 1 --starting-nodes 20 --arrivals 40";

function casesFile(places, days) {
  const dates = Array.from({ length: days }, (_, day) =>
    new Date(Date.UTC(2020, 0, 22 + day)).toJSON().slice(0, 10),
  );
  return formatCsv([
    ["place", ...dates],
    ...inventedSeries(places, days).values.map((counts, i) => [`Place ${i}`, ...counts]),
  ]);
}

test("the synthetic experiment prints both tables, and writes what --json prints", (t) => {
  const { ok, path } = workspace(t);
  const { stdout, stderr } = ok(`${QUICK} --out results/first`);
  assert.match(stdout, /Table I, Kernel.*Paper's grid.*Running mean.*Untuned default.*Table II.*wider grid/s);
  assert.match(stdout, /^D-OGF +\S+ ± \S+ +\S+ ± \S+ +0\.02 ± 0\.003/m);
  assert.match(stderr, /Run 1 of 1/);
  const files = readdirSync(path("results/first"));
  assert.deepEqual(
    [".csv", ".svg"].map((end) => files.filter((name) => name.endsWith(end)).length),
    [6, 12],
  );
  assert.equal(ok(`${QUICK} --json`).stdout, readFileSync(path("results/first/results.json"), "utf8"));
});

test("the real-data experiments report every method", (t) => {
  const { json } = workspace(t, { ...sampleFiles(60), "cases.csv": casesFile(80, 280) });
  const cases = [
    ["movielens ratings.csv", ["movielens"]],
    ["covid cases.csv", ["covid", "covid-log"]],
  ];
  for (const [words, datasets] of cases) {
    const { results } = json(`experiment ${words} --runs 1 --json`);
    assert.deepEqual(
      results.map(({ dataset, method }) => [dataset, method]),
      datasets.flatMap((dataset) => TABLE_METHODS.map((method) => [dataset, method])),
    );
    assert.ok(results.every(({ nrmse, sd }) => nrmse > 0 && nrmse < 1 && sd >= 0));
  }
});

test("experiment names what is wrong", (t) => {
  const { fails } = workspace(t, { "short.csv": casesFile(80, 30) });
  fails("experiment netflix", 2, /one of synthetic, movielens, covid/);
  fails("experiment movielens", 2, /FILE is missing.*grouplens/);
  fails("experiment synthetic short.csv", 2, /takes no file/);
  fails("experiment covid short.csv --arrivals 50", 2, /--arrivals does not apply/);
  fails("experiment covid short.csv", 1, /needs 280 days, but there are 30/);
  fails(`${QUICK} --out short.csv`, 1, /cannot make the folder short.csv/);
});
