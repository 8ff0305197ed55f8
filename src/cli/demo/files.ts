// What the demo's server may send. The list is made once, so no request can name any other file.
import { readdirSync } from "node:fs";
import { join } from "node:path";

const DATA_NAME = /^(u\.data|u\.item|.+\.(csv|tsv|dat|json|jsonl|ndjson)(\.gz)?|.+\.zip)$/i;
/** The rest of a MovieLens folder, and a project's own files, which hold neither ratings nor titles. */
const NOT_DATA = /^(links|tags|users|genome-\w+|package(-lock)?|tsconfig)\./i;
const DATA_DEPTH = 2;

/** Paths under `folder`, with forward slashes. Hidden files and symbolic links are left out. */
function listFiles(folder: string, depth: number): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .flatMap((entry) => {
      if (entry.isFile()) return [entry.name];
      if (!entry.isDirectory() || depth === 0) return [];
      return listFiles(join(folder, entry.name), depth - 1).map((path) => `${entry.name}/${path}`);
    })
    .sort();
}

export function siteFiles(folder: string): string[] {
  return listFiles(folder, Number.POSITIVE_INFINITY);
}

export function dataFiles(folder: string): string[] {
  return listFiles(folder, DATA_DEPTH).filter((path) => {
    const name = path.slice(path.lastIndexOf("/") + 1);
    return DATA_NAME.test(name) && !NOT_DATA.test(name);
  });
}
