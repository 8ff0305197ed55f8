// What an application downloads: each wasm module, and the wrapper once it is bundled and minified.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { root } from "../support/paths.mjs";
import { within } from "./timing.mjs";

function wrapper(names) {
  const stdin = { contents: `export { ${names} } from "./dist/js/index.js";`, resolveDir: root };
  const options = { stdin, bundle: true, minify: true, format: "esm", external: ["*.wasm.js"], write: false };
  return buildSync(options).outputFiles[0].contents;
}

export function measure() {
  const file = (name) => readFileSync(join(root, "dist/wasm", name));
  return [
    ["recommender.wasm", file("recommender.wasm"), 72],
    ["filter.wasm", file("filter.wasm"), 50],
    ["The wrapper of Recommender", wrapper("Recommender, OgfError"), 10],
    ["The wrappers of both classes", wrapper("Recommender, GraphFilter, OgfError"), 10],
  ].map(([work, bytes, theirs]) =>
    within(1, {
      work,
      against: "The budget",
      ours: gzipSync(bytes, { level: 9 }).length / 1000,
      theirs,
      unit: "KB gzipped",
    }),
  );
}
