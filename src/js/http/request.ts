// From the bytes of a body to a checked request. wasi/protocol/request.c makes the same checks in the same
// order, so that every host refuses a bad request with the same code.
import { checkFinite, checkObject, checkOptions, invalid } from "../checks.js";
import { OgfError } from "../errors.js";
import { checkId, RatingList } from "../recommender/arguments.js";
import type { Rating } from "../recommender/types.js";
import { type Limits, pastLimit } from "./limits.js";

const FIELDS = {
  predict: { known: ["user", "ratings", "items"], required: ["items"] },
  recommend: { known: ["user", "ratings", "count", "among", "exclude"], required: [] },
  observe: { known: ["user", "ratings"], required: ["user", "ratings"] },
};

export type Operation = keyof typeof FIELDS;

export interface Fields {
  user: string | undefined;
  ratings: Rating[];
  items: string[];
  count: number | undefined;
  among: string[] | undefined;
  exclude: string[] | undefined;
}

const decoder = new TextDecoder("utf-8", { fatal: true });
const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder().encode(
  '"\\[]{}',
);

function checkNesting(bytes: Uint8Array, limit: number): void {
  for (let i = 0, depth = 0, inString = false; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === QUOTE) inString = !inString;
    else if (inString) i += Number(byte === BACKSLASH);
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if ((byte === OPEN_ARRAY || byte === OPEN_OBJECT) && ++depth > limit)
      throw pastLimit("the nesting", limit, "levels");
  }
}

function parseJson(bytes: Uint8Array): Record<string, unknown> {
  try {
    return JSON.parse(decoder.decode(bytes));
  } catch (error) {
    const cause = error instanceof SyntaxError ? error.message : "it is not UTF-8";
    throw new OgfError("invalid-json", `the request is not valid JSON: ${cause}`);
  }
}

export function readId(value: unknown, name: string, index = -1, field = ""): string {
  if (typeof value === "string" && /\p{Surrogate}/u.test(value))
    throw invalid(`an id in ${name}`, "well-formed Unicode", value, "invalid-id");
  return checkId(value, name, index, field);
}

function readList(value: unknown, name: string, limit: number): unknown[] {
  if (!Array.isArray(value)) throw invalid(name, "an array", value);
  if (value.length > limit) throw pastLimit(name, limit, "entries");
  return value;
}

function readRatings(value: unknown, limit: number): Rating[] {
  const checked = new RatingList();
  return (readList(value, "ratings", limit) as Rating[]).map((entry, index) => {
    checkObject(entry, `ratings[${index}]`);
    // Other keys, such as a time, are dropped here and so never reach a log. -0 becomes 0, as it would there.
    const item = readId(entry.item, "ratings", index, ".item");
    const rating = { item, rating: entry.rating === 0 ? 0 : entry.rating };
    checked.add(rating, "ratings", index);
    return rating;
  });
}

function readCount(value: unknown, limit: number): number {
  const count = checkFinite(value, "count");
  if (count < 0 || !Number.isInteger(count)) throw invalid("count", "a whole number", count, "out-of-range");
  if (count > limit) throw pastLimit("count", limit, "items");
  return count;
}

export function parseRequest(operation: Operation, bytes: Uint8Array, limits: Limits): Fields {
  checkNesting(bytes, limits.nesting);
  const body = parseJson(bytes);
  const { known, required } = FIELDS[operation];
  checkOptions(body, "the request", known);
  // Many languages write an absent field as null.
  const isGiven = (name: string): boolean => body[name] !== undefined && body[name] !== null;
  for (const name of required)
    if (!isGiven(name)) throw new OgfError("invalid-argument", `${name} is missing`);
  const ids = (name: string): string[] | undefined =>
    isGiven(name) ? readList(body[name], name, limits.ids).map((id, i) => readId(id, name, i)) : undefined;
  return {
    user: isGiven("user") ? readId(body.user, "user") : undefined,
    ratings: isGiven("ratings") ? readRatings(body.ratings, limits.ratings) : [],
    items: ids("items") ?? [],
    count: isGiven("count") ? readCount(body.count, limits.count) : undefined,
    among: ids("among"),
    exclude: ids("exclude"),
  };
}
