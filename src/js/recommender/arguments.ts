// Checks the recommender's arguments and writes them to wasm memory. Reading a caller's object can run their
// code, so the checks copy everything out first, and the writers see plain arrays alone.
import { checkFinite, checkObject, checkOptions, invalid } from "../checks.js";
import { OgfError } from "../errors.js";
import { MAX_ID_BYTES, MAX_RATING, type RecommenderEngine } from "./abi.js";
import type { Id, Rating, Who } from "./types.js";

const encoder = new TextEncoder();
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The name of an argument, or of one element's field. It is built only for an error. */
function nameOf(name: string, index: number, field: string): string {
  return index < 0 ? name : `${name}[${index}]${field}`;
}

export function checkId(id: unknown, name: string, index = -1, field = ""): string {
  if (Number.isSafeInteger(id)) return `${id}`;
  const text = typeof id === "bigint" ? `${id}` : id;
  if (typeof text !== "string" || text === "") {
    throw invalid(nameOf(name, index, field), "a non-empty string or a safe integer", id, "invalid-id");
  }
  if (text.length > MAX_ID_BYTES / 3 && encoder.encode(text).length > MAX_ID_BYTES) {
    throw invalid(nameOf(name, index, field), `at most ${MAX_ID_BYTES} bytes of UTF-8`, id, "limit-exceeded");
  }
  return text;
}

export function checkIterable<Element>(list: Iterable<Element>, name: string): Iterable<Element> {
  if (typeof list === "object" && typeof list?.[Symbol.iterator] === "function") return list;
  throw invalid(name, "an array or another iterable", list);
}

export function checkIds(ids: Iterable<Id>, name: string): string[] {
  const checked: string[] = [];
  for (const id of checkIterable(ids, name)) checked.push(checkId(id, name, checked.length));
  return checked;
}

/** Checked ratings. `values` stays empty for implicit feedback. */
export class RatingList {
  items: string[] = [];
  values: number[] = [];
  #isRated: boolean | undefined;

  add(entry: Rating, name: string, index: number): void {
    if (typeof entry !== "object" || entry === null) checkObject(entry, nameOf(name, index, ""));
    const { item, rating } = entry;
    this.items.push(checkId(item, name, index, ".item"));
    this.#isRated ??= rating !== undefined;
    if (rating !== undefined && !(typeof rating === "number" && Math.abs(rating) <= MAX_RATING)) {
      const field = nameOf(name, index, ".rating");
      throw invalid(field, "between -1e15 and 1e15", checkFinite(rating, field), "out-of-range");
    }
    if (this.#isRated !== (rating !== undefined)) {
      const difference = this.#isRated
        ? "no rating, but those before it do"
        : "a rating, but those before it do not";
      throw new OgfError("mixed-feedback", `${nameOf(name, index, "")} has ${difference}`);
    }
    if (rating !== undefined) this.values.push(rating);
  }
}

export function checkRatings(ratings: Iterable<Rating>): RatingList {
  const list = new RatingList();
  for (const entry of checkIterable(ratings, "ratings")) list.add(entry, "ratings", list.items.length);
  return list;
}

export interface CheckedWho {
  user: string | undefined;
  ratings: RatingList;
}

export function checkWho(who: Who): CheckedWho {
  checkOptions(who, "who", ["user", "ratings"]);
  const { user, ratings = [] } = who;
  return { user: user === undefined ? user : checkId(user, "user"), ratings: checkRatings(ratings) };
}

/** Writes an array of ogf_id, and the text that it points to. */
export function putIds(engine: RecommenderEngine, ids: readonly string[]): number {
  let characters = 0;
  for (const id of ids) characters += id.length;
  const address = engine.allocate(8 * ids.length + 3 * characters);
  const { bytes, words } = engine;
  let next = address + 8 * ids.length;
  let word = address >>> 2;
  for (const id of ids) {
    let length = 0;
    // Most ids are short and ASCII, and for those a loop beats a call to the encoder.
    for (; length < id.length && id.charCodeAt(length) < 128; length++)
      bytes[next + length] = id.charCodeAt(length);
    if (length < id.length) {
      if (LONE_SURROGATE.test(id)) throw invalid("an id", "well-formed Unicode", id, "invalid-id");
      length = encoder.encodeInto(id, bytes.subarray(next, next + 3 * id.length)).written;
    }
    words[word++] = next;
    words[word++] = length;
    next += length;
  }
  return address;
}

export function putValues(engine: RecommenderEngine, { values }: RatingList): number {
  return values.length > 0 ? engine.putDoubles(values) : 0;
}

/** Writes an ogf_who. */
export function putWho(engine: RecommenderEngine, { user, ratings }: CheckedWho): number {
  const fields = [0, 0, putIds(engine, ratings.items), putValues(engine, ratings), ratings.items.length];
  if (user !== undefined) {
    const word = putIds(engine, [user]) >>> 2;
    fields[0] = engine.words[word];
    fields[1] = engine.words[word + 1];
  }
  return engine.putWords(fields);
}

/** Throws for a status of the core, naming the rating if one is outside a declared scale. */
export function checkStatus(
  engine: RecommenderEngine,
  status: number,
  { items, values }: RatingList,
  scale: () => readonly number[],
): void {
  const OUT_OF_RANGE = 4;
  if (status === OUT_OF_RANGE) {
    const [low, high] = scale();
    const index = values.findIndex((value) => value < low || value > high);
    const name = `the rating of item ${JSON.stringify(items[index])}`;
    throw invalid(name, `within the scale, ${low} to ${high}`, values[index], "out-of-range");
  }
  engine.check(status);
}
