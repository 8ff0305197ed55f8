// The WASI command on node:wasi, with the current folder granted.
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const args = ["ogf.wasm", ...process.argv.slice(2)];
const wasi = new WASI({ version: "preview1", args, preopens: { ".": "." } });
const bytes = readFileSync(new URL(import.meta.resolve("../../../dist/wasi/ogf.wasm")));
const { instance } = await WebAssembly.instantiate(bytes, wasi.getImportObject());
process.exitCode = wasi.start(instance);
