// `npm test [-- WORD…]`: sets everything up, then runs the test files whose paths hold a WORD, or all.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { prepareTools, root, run } from "./setup.mjs";

prepareTools();
run("bash", ["build.sh", "native"]);

const words = process.argv.slice(2);
const files = readdirSync(join(root, "tests"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && entry.name !== "node_modules")
  .flatMap(({ name }) => readdirSync(join(root, "tests", name)).map((file) => `tests/${name}/${file}`))
  .filter((path) => path.endsWith(".test.mjs"))
  .filter((path) => words.length === 0 || words.some((word) => path.includes(word)));
if (files.length === 0) {
  console.error(`No test file matches: ${words.join(" ")}`);
  process.exit(2);
}
run(process.execPath, ["--test", "--test-concurrency=2", "--test-reporter=spec", ...files]);
