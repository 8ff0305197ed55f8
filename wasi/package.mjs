// Copies the committed WASI builds and the Worker's templates into dist/wasi. It needs no C toolchain.
import { cpSync } from "node:fs";

for (const [from, to] of [
  ["built/ogf.wasm", "ogf.wasm"],
  ["built/component.wasm", "component.wasm"],
  ["cloudflare", "cloudflare"],
]) {
  cpSync(new URL(from, import.meta.url), new URL(`../dist/wasi/${to}`, import.meta.url), { recursive: true });
}
