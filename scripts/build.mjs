// Builds dist/ from the TypeScript sources and the committed .wasm files. It needs no C toolchain.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./setup.mjs";

const dist = join(root, "dist");
rmSync(dist, { recursive: true, force: true });
run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "."]);

mkdirSync(join(dist, "wasm"), { recursive: true });
for (const name of readdirSync(join(root, "src/wasm")).filter((file) => file.endsWith(".wasm"))) {
  const bytes = readFileSync(join(root, "src/wasm", name));
  writeFileSync(join(dist, "wasm", name), bytes);
  // A JavaScript module is the one kind of asset that every runtime and bundler finds unaided.
  writeFileSync(join(dist, "wasm", `${name}.js`), `export default "${bytes.toString("base64")}";\n`);
}
if (existsSync(join(dist, "cli/main.js"))) chmodSync(join(dist, "cli/main.js"), 0o755);

for (const part of ["wasi/package.mjs", "web/package.mjs"]) {
  if (existsSync(join(root, part))) run(process.execPath, [part]);
}
writeFileSync(join(dist, ".built"), "");
