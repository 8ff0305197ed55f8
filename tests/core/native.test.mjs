import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { root } from "../support/paths.mjs";

// `npm test` has built these with `build.sh native`.
for (const source of readdirSync(join(root, "tests/core")).filter((name) => name.endsWith("_test.c"))) {
  test(`${source} passes under ASan and UBSan`, () => {
    const run = spawnSync(join(root, "build/native", source.slice(0, -2)), { cwd: root, encoding: "utf8" });
    assert.equal(run.status, 0, run.error ?? run.stderr);
  });
}
