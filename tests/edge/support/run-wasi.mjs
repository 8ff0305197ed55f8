// The WASI command on node:wasi, with the current folder granted.
import { readFileSync, statSync, writeSync } from "node:fs";
import { WASI } from "node:wasi";

const args = ["ogf.wasm", ...process.argv.slice(2)];
const wasi = new WASI({ version: "preview1", args, preopens: { ".": "." } });
const bytes = readFileSync(new URL("../../../dist/wasi/ogf.wasm", import.meta.url));
const imports = { ...wasi.wasiImport };

// With STALL set, the first commit waits, with the lock held, until another writer has replaced the model.
if (process.env.STALL) {
  const { ino } = statSync(args[1]);
  let hasStalled = false;
  imports.path_rename = (...parameters) => {
    if (!hasStalled) writeSync(2, "stalled\n");
    while (!hasStalled && statSync(args[1]).ino === ino)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    hasStalled = true;
    return wasi.wasiImport.path_rename(...parameters);
  };
}
const { instance } = await WebAssembly.instantiate(bytes, { wasi_snapshot_preview1: imports });
process.exitCode = wasi.start(instance);
