// From the bytes of a body to a checked request. wasi/protocol/request.c makes the same checks in the same
// order, so that every host refuses a bad request with the same code.
import { checkBoolean, checkInteger, checkOptions, checkShare, MAX_UINT32 } from "../checks.js";
import { OgfError } from "../errors.js";
import { MAX_ONBOARDING } from "../recommender/abi.js";
import { SHAPING_OPTIONS } from "../recommender/arguments.js";
import {
  isGiven,
  readAgo,
  readCount,
  readEvents,
  readId,
  readIds,
  readPageEvents,
  readTags,
  readTime,
} from "./fields.js";
import { type Limits, pastLimit } from "./limits.js";
import type { LoggedRating } from "./store.js";

type Reader<Value> = (value: unknown, name: string, limits: Limits) => Value;

const id: Reader<string> = (value, name) => readId(value, name);
const ids: Reader<string[]> = (value, name, limits) => readIds(value, name, limits.ids);
const tags: Reader<string[]> = (value, name, limits) => readTags(value, name, limits.tags);

/** In the order in which they are checked. */
const READERS = {
  user: id,
  item: id,
  ratings: (value, _, limits) => readEvents(value, "ratings", limits.ratings),
  events: (value, _, limits) =>
    readEvents(value, "events", limits.ratings) as (LoggedRating & { user: string })[],
  tags,
  items: ids,
  users: ids,
  count: (value, name, limits) => readCount(value, name, limits.count),
  among: ids,
  exclude: ids,
  withTags: tags,
  withoutTags: tags,
  time: readTime,
  repeats: checkBoolean,
  explore: checkShare,
  seed: (value, name) => checkInteger(value, name, 0, MAX_UINT32),
  available: checkBoolean,
  anyTags: tags,
  onePer: (value, name) => readTags([value], name, 1)[0],
  variety: checkShare,
  data: checkBoolean,
  from: id,
  into: id,
  shelf: (value, name) => (value === "" ? value : readId(value, name)),
  ordered: checkBoolean,
  ago: (value, name) => readAgo(value, name),
} satisfies Record<string, Reader<unknown>>;

type Field = keyof typeof READERS;

/** Where an operation reads a field otherwise. */
const OWN_READERS = {
  similar: { item: (value, name, limits) => (Array.isArray(value) ? ids : id)(value, name, limits) },
  pageObserve: { ratings: (value, _, limits) => readPageEvents(value, "ratings", limits.ratings) },
  setItem: { data: (value): unknown => value },
} satisfies Record<string, Partial<Record<Field, Reader<unknown>>>>;

type Own<Op> = Op extends keyof typeof OWN_READERS ? (typeof OWN_READERS)[Op] : object;
type Read<Reading> = Reading extends Reader<infer Value> ? Value : never;
type Values<Op> = {
  [Name in Field]: Read<Name extends keyof Own<Op> ? Own<Op>[Name] : (typeof READERS)[Name]>;
};

const WHO = ["user", "ratings", "tags"] as const;
const OPERATIONS = {
  predict: { required: ["items"], optional: WHO },
  recommend: {
    required: [],
    optional: [...WHO, "count", ...SHAPING_OPTIONS, "time", "repeats", "explore", "seed"],
  },
  similar: { required: [], optional: ["item", "items", "user", "count", ...SHAPING_OPTIONS] },
  explain: { required: ["item"], optional: [...WHO, "time", "repeats"] },
  onboarding: { required: [], optional: ["count"] },
  observe: { required: ["user", "ratings"], optional: [] },
  pageObserve: { required: ["ratings"], optional: ["user"] },
  shown: { required: ["items"], optional: ["user", "time", "ago", "shelf", "ordered"] },
  merge: { required: ["from", "into"], optional: [] },
  events: { required: ["events"], optional: [] },
  erase: { required: [], optional: ["users", "items"] },
  setItem: { required: [], optional: ["tags", "available", "data"] },
  setUser: { required: ["tags"], optional: [] },
} as const satisfies Record<string, { required: readonly Field[]; optional: readonly Field[] }>;

export type Operation = keyof typeof OPERATIONS;

/** A checked request. A field that is absent or null has no key, but for an item's `data`, which null removes. */
export type Fields<Op extends Operation> = Pick<Values<Op>, (typeof OPERATIONS)[Op]["required"][number]> &
  Partial<Pick<Values<Op>, (typeof OPERATIONS)[Op]["optional"][number]>>;

type Body = Record<string, unknown>;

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

function parseJson(bytes: Uint8Array): Body {
  try {
    return JSON.parse(decoder.decode(bytes));
  } catch (error) {
    const cause = error instanceof SyntaxError ? error.message : "it is not UTF-8";
    throw new OgfError("invalid-json", `the request is not valid JSON: ${cause}`);
  }
}

/** `similar` finds items like an `item` or a cart of `items`, or else users like a `user`, with no other option. */
function checkSimilar(body: Body): void {
  const subject = ["user", "item", "items"].find((name) => isGiven(body[name]));
  if (!subject) throw new OgfError("invalid-argument", "item is missing; or give user, for similar users");
  const others = ["item", "items", ...(subject === "user" ? SHAPING_OPTIONS : [])];
  const extra = others.find((name) => name !== subject && isGiven(body[name]));
  if (extra) throw new OgfError("invalid-argument", `${extra} cannot go with ${subject}`);
}

export function parseRequest<Op extends Operation>(op: Op, bytes: Uint8Array, given: Limits): Fields<Op> {
  const limits = op === "onboarding" ? { ...given, count: Math.min(given.count, MAX_ONBOARDING) } : given;
  checkNesting(bytes, limits.nesting);
  const body = parseJson(bytes);
  const { required, optional } = OPERATIONS[op];
  checkOptions(body, "the request", [...required, ...optional]);
  for (const name of required)
    if (!isGiven(body[name])) throw new OgfError("invalid-argument", `${name} is missing`);
  if (op === "similar") checkSimilar(body);
  const fields: Body = {};
  const readers = { ...READERS, ...(OWN_READERS as Record<string, object>)[op] };
  for (const [name, read] of Object.entries<Reader<unknown>>(readers))
    if (isGiven(body[name]) || (op === "setItem" && name === "data" && name in body))
      fields[name] = read(body[name], name, limits);
  return fields as Fields<Op>;
}
