// Checks the recommender's arguments. Reading a caller's object can run their code, so the checks copy
// everything out first, and structs.ts sees plain arrays alone.
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkObject,
  checkOptions,
  checkShare,
  invalid,
  MAX_UINT32,
} from "../checks.js";
import { describe, OgfError } from "../errors.js";
import { MAX_ID_BYTES, MAX_RATING, MAX_TAGS } from "./abi.js";
import { checkData } from "./data.js";
import { parseTime } from "./time.js";
import type { Id, ItemFields, Rating, RecommendOptions, Row, ShownOptions, Who } from "./types.js";
import type { Warner } from "./warnings.js";

const TIME_FORMS = "a Date, milliseconds since 1970 or ISO 8601 text";
/** What every kind of list takes, beside its length. */
export const SHAPING_OPTIONS = [
  "among",
  "exclude",
  "withTags",
  "withoutTags",
  "anyTags",
  "onePer",
  "variety",
  "data",
] as const;
const encoder = new TextEncoder();
export const LONE_SURROGATE = /\p{Surrogate}/u;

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

function checkTag(tag: unknown, name: string, index = -1): string {
  if (typeof tag !== "string" || tag === "" || LONE_SURROGATE.test(tag))
    throw invalid(nameOf(name, index, ""), "a non-empty string of well-formed Unicode", tag);
  return checkId(tag, name, index);
}

export function checkTags(tags: Iterable<string>, name: string): string[] {
  const checked: string[] = [];
  for (const tag of checkIterable(tags, name)) {
    if (checked.push(checkTag(tag, name, checked.length)) > MAX_TAGS)
      throw new OgfError("limit-exceeded", `${name} is past the limit of ${MAX_TAGS} tags`);
  }
  return checked;
}

export function checkKeep(keep: unknown): number {
  return keep === Number.POSITIVE_INFINITY ? 0 : checkInteger(keep, "keep", 1, MAX_UINT32);
}

export interface CheckedItem {
  tags: string[] | undefined;
  available: boolean | undefined;
  /** As JSON. */
  data: string | undefined;
}

export function checkItemFields({ tags, available, data }: ItemFields, prefix = ""): CheckedItem {
  return {
    tags: tags === undefined ? tags : checkTags(tags, `${prefix}tags`),
    available: available === undefined ? available : checkBoolean(available, `${prefix}available`),
    data: checkData(data, `${prefix}data`),
  };
}

/** Appends to a column that stays empty for as long as no entry has had the field. */
function append(column: number[], length: number, value: number | undefined, absent: number): void {
  if (value === undefined && column.length === 0) return;
  while (column.length < length - 1) column.push(absent);
  column.push(value ?? absent);
}

/** Checked events, by column. A column that no event has stays empty. */
export class RatingList {
  users: string[] = [];
  items: string[] = [];
  values: number[] = [];
  times: number[] = [];
  weights: number[] = [];
  #unusable: Record<string, { count: number; first: string }> | undefined;
  #isRated: boolean | undefined;

  add(entry: Rating, name: string, index: number): void {
    if (typeof entry !== "object" || entry === null) checkObject(entry, nameOf(name, index, ""));
    const { item, rating, time, weight } = entry;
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
    const isWeight = typeof weight === "number" && weight > 0 && weight < Number.POSITIVE_INFINITY;
    if (!isWeight && weight !== undefined && weight !== null) this.#passOver("weight", weight, name, index);
    append(this.weights, this.items.length, isWeight ? weight : undefined, 1);
    const parsed = time === undefined ? time : parseTime(time);
    if (parsed === undefined && time !== undefined && time !== null)
      this.#passOver("time", time, name, index);
    append(this.times, this.items.length, parsed, Number.NaN);
  }

  addRow(row: Row, name: string, index: number): void {
    this.add(row, name, index);
    this.users.push(checkId(row.user, name, index, ".user"));
  }

  /** Empties the columns, for the next batch of the same list. */
  clear(): void {
    for (const column of [this.users, this.items, this.values, this.times, this.weights]) column.length = 0;
  }

  /** Tells of the times and weights that could not be used, if there were any. */
  warn(warner: Warner): void {
    if (!this.#unusable) return;
    for (const [field, { count, first }] of Object.entries(this.#unusable)) {
      const subject = count === 1 ? `1 ${field} is` : `${count} ${field}s are`;
      const expected = field === "time" ? TIME_FORMS : "a positive number";
      warner.warn(field, `${subject} unreadable and treated as missing: ${first}, not ${expected}`);
    }
  }

  #passOver(field: "time" | "weight", value: unknown, name: string, index: number): void {
    this.#unusable ??= {};
    this.#unusable[field] ??= {
      count: 0,
      first: `${nameOf(name, index, `.${field}`)} is ${describe(value)}`,
    };
    this.#unusable[field].count++;
  }
}

export function checkRatings(ratings: Iterable<Rating>): RatingList {
  const list = new RatingList();
  for (const entry of checkIterable(ratings, "ratings")) list.add(entry, "ratings", list.items.length);
  return list;
}

export function checkRows(rows: Iterable<Row>): RatingList {
  const list = new RatingList();
  for (const row of checkIterable(rows, "rows")) list.addRow(row, "rows", list.items.length);
  return list;
}

function checkTime(time: unknown, name: string): number | undefined {
  const parsed = parseTime(time);
  if (time !== undefined && parsed === undefined) throw invalid(name, TIME_FORMS, time);
  return parsed;
}

export interface CheckedShowing {
  user: string;
  items: string[];
  time: number | undefined;
  shelf: string;
  ordered: boolean;
  holdout: boolean;
}

export function checkShowing(
  user: Id,
  items: Iterable<Id>,
  options: ShownOptions,
  prefix = "",
): CheckedShowing {
  const { time, shelf = "", ordered = true, holdout = false } = options;
  return {
    user: checkId(user, `${prefix}user`),
    items: checkIds(items, `${prefix}items`),
    time: checkTime(time, `${prefix}time`),
    shelf: shelf === "" ? shelf : checkTag(shelf, `${prefix}shelf`),
    ordered: checkBoolean(ordered, `${prefix}ordered`),
    holdout: checkBoolean(holdout, `${prefix}holdout`),
  };
}

/** A query's visitor, and those of its options that make up an ogf_context. */
export interface CheckedRequest {
  user: string | undefined;
  ratings: RatingList;
  tags: string[];
  withTags: string[];
  withoutTags: string[];
  time: number | undefined;
  repeats: boolean;
  explore: number;
  seed: number;
  minAudience: number;
}

/** The caller has checked which keys `options` may have. */
export function checkRequest(who: Who, options: RecommendOptions): CheckedRequest {
  checkOptions(who, "who", ["user", "ratings", "tags"]);
  const { user, ratings = [], tags = [] } = who;
  const {
    time,
    withTags = [],
    withoutTags = [],
    repeats = false,
    explore = 0,
    seed = 0,
    minAudience = 0,
  } = options;
  const asked = checkTime(time, "time");
  checkShare(explore, "explore");
  return {
    user: user === undefined ? user : checkId(user, "user"),
    ratings: checkRatings(ratings),
    tags: checkTags(tags, "tags"),
    withTags: checkTags(withTags, "withTags"),
    withoutTags: checkTags(withoutTags, "withoutTags"),
    time: asked,
    repeats: checkBoolean(repeats, "repeats"),
    explore,
    seed: checkInteger(seed, "seed", 0, MAX_UINT32),
    minAudience: checkInteger(minAudience, "minAudience", 0, MAX_UINT32),
  };
}

export interface CheckedSelection {
  count: number;
  among: string[] | undefined;
  exclude: string[];
  anyTags: string[];
  onePer: string | undefined;
  variety: number;
  hasData: boolean;
}

export function checkSelection(options: RecommendOptions): CheckedSelection {
  const { count = 10, among, exclude = [], anyTags = [], onePer, variety = 0, data = false } = options;
  checkShare(variety, "variety");
  return {
    anyTags: checkTags(anyTags, "anyTags"),
    onePer: onePer === undefined ? onePer : checkTag(onePer, "onePer"),
    variety,
    hasData: checkBoolean(data, "data"),
    among: among === undefined ? among : checkIds(among, "among"),
    exclude: checkIds(exclude, "exclude"),
    count:
      count === Number.POSITIVE_INFINITY ? count : checkInteger(count, "count", 0, Number.MAX_SAFE_INTEGER),
  };
}
