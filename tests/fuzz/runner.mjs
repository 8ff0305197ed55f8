// Builds and runs the libFuzzer targets in this folder.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/paths.mjs";

export const TARGETS = readdirSync(join(root, "tests/fuzz"))
  .filter((name) => name.endsWith(".c"))
  .map((name) => name.slice(0, -2));

// Debian's clang comes without llvm-symbolizer, and binutils can name a stack's functions too.
const SYMBOLS = existsSync("/usr/bin/addr2line") && { ASAN_SYMBOLIZER_PATH: "/usr/bin/addr2line" };

export function buildTargets(names) {
  const goals = names.map((name) => `build/fuzz/${name}`);
  const options = { cwd: root, encoding: "utf8" };
  const { status, stderr, error } = spawnSync(
    "make",
    ["-s", "-j2", "-f", "tests/fuzz/Makefile", ...goals],
    options,
  );
  if (status !== 0) throw new Error(`The fuzz targets did not build:\n${error ?? stderr}`);
}

/** NAME.dict beside a target is its dictionary. A failing input is left in build/fuzz. */
export function fuzz(name, flags, stdio = "pipe") {
  const dictionary = `tests/fuzz/${name}.dict`;
  const common = [
    "-max_len=256",
    "-len_control=0",
    "-timeout=60",
    "-print_funcs=0",
    `-artifact_prefix=build/fuzz/${name}-`,
  ];
  if (existsSync(join(root, dictionary))) common.push(`-dict=${dictionary}`);
  const options = {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 1 << 26,
    stdio,
    env: { ...SYMBOLS, ...process.env },
  };
  return spawnSync(join(root, "build/fuzz", name), [...common, ...flags], options);
}
