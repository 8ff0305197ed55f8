import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A real data file, and the test options that skip visibly when it is absent. */
export function realData(name) {
  const path = join(root, "../shared/data", name);
  return { path, skip: !existsSync(path) && `needs ../shared/data/${name}` };
}

/** A folder that is removed when the test ends. */
export function scratchFolder(context) {
  const folder = mkdtempSync(join(tmpdir(), "ogf-test-"));
  context.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
