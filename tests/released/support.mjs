import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { root } from "../support/paths.mjs";

/** What one release wrote. `digest` is the SHA-256 of its SHA256SUMS. */
function release(name, folderName, digest) {
  const folder = join(root, "tests/fixtures", folderName);
  function fixture(file) {
    const bytes = readFileSync(join(folder, file));
    return file.endsWith(".gz") ? gunzipSync(bytes) : bytes;
  }
  return { name, folder, digest, fixture, jsonFixture: (file) => JSON.parse(fixture(file)) };
}

export const FIRST = release(
  "207c2ec",
  "released",
  "6540e94867e4ce45325beef86259063467f0b6464cc2e63b0a96a11ac8ceb97d",
);
export const SECOND = release(
  "7ea6c34",
  "released-second",
  "1faf283df760936036551b904d5e9323c240bf19e45a44b71986afdd8aaad76f",
);
export const { folder: FIXTURES, fixture, jsonFixture } = FIRST;

export const manifestOf = (home) => JSON.parse(readFileSync(join(home, "package.json"), "utf8"));

/** Imports an entry point, such as "./tables", of the package that is built in `home`. */
export const importEntry = (home, entry) =>
  import(pathToFileURL(join(home, manifestOf(home).exports[entry].default)));

function changes(today, released, path) {
  if (released === null || typeof released !== "object")
    return today === released ? [] : [`${path} was ${released}, and is ${JSON.stringify(today)}`];
  return Object.entries(released).flatMap(([key, value]) => changes(today?.[key], value, `${path}/${key}`));
}

/** Everything in `released` must be in `today`, which may have more. */
export function assertStillOffered(today, released) {
  assert.ok(Object.keys(released).length > 0);
  assert.deepEqual(changes(today, released, ""), []);
}

/** The names and types of a value's fields. A list stands for its first element. */
export function shapeOf(value) {
  if (ArrayBuffer.isView(value)) return value.constructor.name;
  if (value instanceof Map) return { "a map of": shapeOf([...value.values()][0]) };
  if (Array.isArray(value)) return value.length ? { "a list of": shapeOf(value[0]) } : {};
  if (value === null || typeof value !== "object") return value === null ? "null" : typeof value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, shapeOf(field)]));
}

export function ratingsByUser(rows) {
  const users = new Map();
  for (const { user, ...rating } of rows) users.set(user, [...(users.get(user) ?? []), rating]);
  return users;
}

/** What `ask(op, body)` answers about each stored user, and about newcomers who show three ratings. */
export async function survey(ask, { rows, newcomers }) {
  const items = [...new Set(rows.map(({ item }) => item))];
  const people = [...ratingsByUser(rows).keys()].slice(0, 20).map((user) => ({ user }));
  let hits = 0;
  for (const ratings of ratingsByUser(newcomers).values()) {
    const who = { ratings: ratings.slice(0, 3) };
    const { results } = await ask("recommend", who);
    hits += results.filter(({ item }) => ratings.some((rating) => rating.item === item)).length;
    people.push(who);
  }
  const predictions = [];
  for (const who of people) {
    const { results } = await ask("predict", { ...who, items: items.slice(0, 8) });
    predictions.push(...results.map(({ score }) => score));
  }
  return { hits, predictions };
}

/** The RMSE on each newcomer's other ratings, when they show their first five. */
export async function errorOnNewcomers(ask, { newcomers }) {
  const errors = [];
  for (const ratings of ratingsByUser(newcomers).values()) {
    const targets = ratings.slice(5);
    const { results } = await ask("predict", {
      ratings: ratings.slice(0, 5),
      items: targets.map(({ item }) => item),
    });
    errors.push(...results.map(({ score }, i) => score - targets[i].rating));
  }
  return Math.hypot(...errors) / Math.sqrt(errors.length);
}

/** A model in this process, asked as a host is. */
export const askOf =
  (model) =>
  (op, { user, ratings, items, count }) => {
    if (op === "predict") return { results: model.predict({ user, ratings }, items) };
    if (op === "recommend") return { results: model.recommend({ user, ratings }, { count }) };
    model.observe(user, ratings);
    return { version: model.info().version };
  };

/** Puts a Worker's stored files back where workerd left them. */
export function restoreFiles({ fixture }, files, folder) {
  for (const [path, name] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), fixture(name));
  }
}

/** Runs each line as an ogf command in `folder`, and gives the shape of its JSON, or else its first line. */
export function shapesOfCommands(home, folder, lines) {
  const main = join(home, manifestOf(home).bin.ogf);
  return Object.fromEntries(
    lines.map((line) => {
      const settings = { cwd: folder, encoding: "utf8", stdio: "pipe" };
      const output = execFileSync(process.execPath, [main, ...line.split(" ")], settings);
      return [line, line.endsWith("--json") ? shapeOf(JSON.parse(output)) : output.split(/\r?\n/)[0]];
    }),
  );
}
