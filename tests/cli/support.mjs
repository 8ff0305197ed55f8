import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateSample } from "../../dist/experiments/evaluation/index.js";
import { formatCsv } from "../../dist/js/tables/index.js";
import { root, scratchFolder } from "../support/paths.mjs";

export const MAIN = join(root, "dist/cli/main.js");

/** A scratch folder holding `files`, and ways to run ogf in it. A command is a line split at spaces, or an array. */
export function workspace(context, files = {}) {
  const folder = scratchFolder(context);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  function run(command, input) {
    const words = Array.isArray(command) ? command : command.split(" ").filter(Boolean);
    return spawnSync(process.execPath, [MAIN, ...words], { cwd: folder, input, encoding: "utf8" });
  }
  function ok(command, input) {
    const result = run(command, input);
    assert.equal(result.status, 0, result.stderr);
    return result;
  }
  function fails(command, status, message, input) {
    const result = run(command, input);
    assert.match(result.stderr, message);
    assert.doesNotMatch(result.stderr, /^\s+at /m);
    assert.deepEqual([result.status, result.stdout], [status, ""]);
  }
  return {
    path: (name) => join(folder, name),
    run,
    ok,
    fails,
    json: (...args) => JSON.parse(ok(...args).stdout),
  };
}

export function sampleFiles(users) {
  const { ratings, titles } = generateSample({ users });
  return {
    "ratings.csv": formatCsv([["user", "item", "rating", "time"], ...ratings.map(Object.values)]),
    "movies.csv": formatCsv([["item", "title"], ...titles]),
  };
}
