// node tests/fuzz/long.mjs [--seconds N] [TARGET…]
// Fuzzes each target (default: all) for N seconds (default: 300), and keeps its corpus for the next run.
// To replay a failure: build/fuzz/TARGET build/fuzz/TARGET-crash-…
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { root } from "../support/paths.mjs";
import { buildTargets, fuzz, TARGETS } from "./runner.mjs";

const { values, positionals } = parseArgs({
  options: { seconds: { type: "string", default: "300" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : TARGETS;
if (!/^[1-9]\d*$/.test(values.seconds) || names.some((name) => !TARGETS.includes(name))) {
  console.error(`Usage: node tests/fuzz/long.mjs [--seconds N] [${TARGETS.join(" | ")}]…`);
  process.exit(2);
}

buildTargets(names);
const failed = names.filter((name) => {
  const corpus = join(root, "build/fuzz/corpus", name);
  mkdirSync(corpus, { recursive: true });
  console.error(`Fuzzing ${name} for ${values.seconds} s`);
  return fuzz(name, [`-max_total_time=${values.seconds}`, corpus], "inherit").status !== 0;
});
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : `No failure in ${names.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
