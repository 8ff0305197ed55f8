import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { launchChromium, launchFirefox } from "../support/browsers.mjs";
import { root, scratchFolder } from "../support/paths.mjs";
import { serveFolder } from "../support/static-server.mjs";
import { inventedSeries } from "./support.mjs";

/** Runs anywhere, so it closes over nothing. */
async function reports(url, counts) {
  const { buildReport, generateSample, prepareExperiment, reportFiles } = await import(url);
  const files = [];
  for (const settings of [
    { kind: "synthetic", startingNodes: 20, arrivals: 40 },
    { kind: "movielens", ratings: generateSample({ users: 60 }).ratings },
    { kind: "covid", series: { values: counts } },
  ]) {
    const { plan, run } = await prepareExperiment({ ...settings, runs: 1, seed: 5 });
    const results = [];
    for (let job = 0; job < plan.jobs; job++) results.push(await run(job));
    files.push(reportFiles(buildReport(plan, results)));
  }
  return files;
}

test("Node, Chromium and Firefox write the same bytes for all three experiments", async (t) => {
  const entry = join(root, "dist/experiments/index.js");
  const folder = scratchFolder(t);
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: "esm", write: false });
  writeFileSync(join(folder, "experiments.js"), outputFiles[0].contents);
  const origin = await serveFolder(t, folder);
  const counts = inventedSeries().values.map((place) => [...place]);
  const expected = await reports(pathToFileURL(entry).href, counts);
  for (const launch of [launchChromium, launchFirefox]) {
    const browser = await launch();
    try {
      const page = await browser.newPage();
      await page.goto(origin);
      assert.deepEqual(
        await page.evaluate(`(${reports})("${origin}/experiments.js", ${JSON.stringify(counts)})`),
        expected,
      );
    } finally {
      await browser.close();
    }
  }
});
