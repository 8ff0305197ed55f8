// A short, seeded run of every target. `node tests/fuzz/long.mjs` runs them at length.
import assert from "node:assert/strict";
import test, { before } from "node:test";
import { buildTargets, fuzz, TARGETS } from "./runner.mjs";

const RUNS = { recommender_calls: 500, recommender_load: 3000 };
const DEFAULT_RUNS = 3000;

before(() => buildTargets(TARGETS));

for (const name of TARGETS) {
  const runs = RUNS[name] ?? DEFAULT_RUNS;
  test(`${name} survives ${runs} fuzzed inputs under ASan and UBSan`, () => {
    const { status, stderr, error } = fuzz(name, ["-seed=1", `-runs=${runs}`]);
    assert.equal(status, 0, error ?? stderr.slice(-6000));
    assert.match(stderr, new RegExp(`Done ${runs} runs`));
  });
}
