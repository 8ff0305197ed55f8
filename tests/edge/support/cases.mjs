// The one suite of requests that every host must answer alike.
import { DEFAULT_LIMITS as LIMITS } from "../../../dist/js/http/index.js";
import { ITEMS, ODD_IDS } from "./models.mjs";

const [A, B, C] = ITEMS;
const ratings = [
  { item: A, rating: 5 },
  { item: B, rating: 1.5 },
  { item: C, rating: 4 },
];
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const rated = (count) => many(count, (i) => ({ item: ITEMS[i] ?? i, rating: 1 + (i % 5) }));
const nested = (depth) =>
  `{"items":[],"ratings":[{"item":1,"x":${"[".repeat(depth - 3)}${"]".repeat(depth - 3)}}]}`;

/** [operation, body]. A body is an object, or JSON text that starts with a brace. The library says what to expect. */
export const QUERIES = [
  ["predict", { items: [A, B, "nothing"] }],
  ["predict", { items: [] }],
  ["predict", { ratings, items: ITEMS }],
  ["predict", { user: "user-3", items: ITEMS.slice(0, 20) }],
  ["predict", { user: "user-3", ratings, items: [A, ITEMS[9]] }],
  ["predict", { user: "nobody", items: [A] }],
  ["predict", { user: 1, items: [...ODD_IDS, 1, -7, 2 ** 53 - 1] }],
  ["predict", { user: null, ratings: null, items: [A] }],
  ["predict", { ratings: [{ item: A, rating: 2, time: 5, tags: [{ item: B }] }], items: [B] }],
  ["predict", '{ "items" : [1.0, 1e0, 100e-2, -0, 9e15, "\\u0031", "\\ud83d\\ude00", "\\u00e9\\/ %?#"]\t}\r'],
  ["predict", '{"items":[true],"\\u0069tems":[1],"ratings":[{"item":0,"rating":9,"item":-7,"rating":-0}]}'],
  ["predict", nested(LIMITS.nesting)],
  ["predict", { ratings: rated(LIMITS.ratings), items: [A] }],
  ["recommend", {}],
  ["recommend", { ratings }],
  ["recommend", { ratings: [{ item: A }, { item: B }], count: 3 }],
  ["recommend", { user: "user-5", count: 0 }],
  ["recommend", { user: "user-5", count: LIMITS.count }],
  ["recommend", { ratings, among: [...ODD_IDS, A, "nothing"], exclude: [1], count: 20 }],
  ["recommend", { among: [] }],
  ["recommend", { among: null, count: null, exclude: many(LIMITS.ids, (i) => i) }],
];

/** [code, operation, body]. The status is 400 unless the code is body-too-large. */
export const REFUSALS = [
  ...[
    '{"items":[1]',
    '{"items":[1 2]}',
    '{"items":[1,]}',
    '{"items":[01]}',
    '{"items":[1.]}',
    '{"items":[NaN]}',
    '{"items":["\t"]}',
    '{"items":["\\x"]}',
    '{"items":[1]}}',
    '{"items":[1]}\0',
    "{items:[1]}",
    Buffer.from('{"items":["caf\xe9"]}', "latin1"),
    Buffer.from('{"items":["\xed\xa0\x80"]}', "latin1"),
  ].map((body) => ["invalid-json", "predict", body]),
  ["invalid-argument", "predict", {}],
  ["invalid-argument", "predict", { items: "1,2" }],
  ["invalid-argument", "predict", { items: [A], count: 1 }],
  ["invalid-argument", "recommend", { [`x${"é".repeat(50)}`]: 1 }],
  ["invalid-argument", "recommend", '{"__proto__":{"count":1}}'],
  ["invalid-argument", "recommend", { ratings: { [A]: 5 } }],
  ["invalid-argument", "recommend", { ratings: [[A, 5]] }],
  ["invalid-argument", "recommend", { ratings: [{ item: A, rating: "5" }] }],
  ["invalid-argument", "recommend", { ratings: [{ item: A, rating: null }] }],
  ["invalid-argument", "recommend", { count: "3" }],
  ["invalid-id", "recommend", { user: "" }],
  ["invalid-id", "recommend", { ratings: [{ rating: 5 }] }],
  ...[1.5, 2 ** 53, null, true, [1], "\ud800"].map((id) => ["invalid-id", "predict", { items: [A, id] }]),
  ["not-finite", "recommend", '{"ratings":[{"item":1,"rating":1e999}]}'],
  ["out-of-range", "recommend", { ratings: [{ item: A, rating: 1e16 }] }],
  ["out-of-range", "recommend", { ratings: [{ item: A, rating: 6 }] }],
  ["out-of-range", "recommend", { count: -1 }],
  ["out-of-range", "recommend", { count: 1.5 }],
  ["mixed-feedback", "recommend", { ratings: [{ item: A }, { item: B, rating: 1 }] }],
  ["mixed-feedback", "recommend", { ratings: [{ item: A, rating: 1 }, { item: B }] }],
  ["limit-exceeded", "predict", { items: ["é".repeat(513)] }],
  ["limit-exceeded", "predict", nested(LIMITS.nesting + 1)],
  ["limit-exceeded", "predict", nested(200_000)],
  ["limit-exceeded", "predict", { items: many(LIMITS.ids + 1, (i) => i) }],
  ["limit-exceeded", "recommend", { ratings: rated(LIMITS.ratings + 1) }],
  ["limit-exceeded", "recommend", { count: LIMITS.count + 1 }],
  ["body-too-large", "recommend", `{"count":1${" ".repeat(LIMITS.bodyBytes)}}`],
  ["body-too-large", "recommend", `{"count":1${" ".repeat(3 * LIMITS.bodyBytes)}}`],
];

/** Applied in order. The second is a retry, and the last two change nothing. */
export const WRITES = [
  { op: "observe", user: "ann", ratings },
  { op: "observe", user: "ann", ratings },
  { op: "observe", user: "ann", ratings: [{ item: A, rating: 0.1 }] },
  { op: "observe", user: 42, ratings: [{ item: "brand new", rating: 3 }, ...ratings] },
  { op: "observe", user: "..", ratings },
  ...["user-7", "..", ...ODD_IDS.slice(3, 7)].map((user) => ({ op: "forget", user })),
  { op: "observe", user: "bob", ratings: rated(500) },
  { op: "observe", user: "cy", ratings: [] },
  { op: "forget", user: "nobody" },
];

export const REFUSED_WRITES = [
  ["invalid-argument", "observe", { ratings }],
  ["invalid-argument", "observe", { user: "ann" }],
  ["mixed-feedback", "observe", { user: "dee", ratings: [{ item: A }] }],
  ["out-of-range", "observe", { user: "dee", ratings: [...ratings, { item: "unseen", rating: 5.5 }] }],
  ["limit-exceeded", "observe", { user: "dee", ratings: rated(LIMITS.ratings + 1) }],
];

/** What the library answers to a query. */
export function expectedAnswer(model, operation, body) {
  const fields = Object.entries(typeof body === "string" ? JSON.parse(body) : body);
  const { user, ratings, items, ...options } = Object.fromEntries(
    fields.filter(([, value]) => value !== null),
  );
  const who = { user, ratings };
  const results = operation === "predict" ? model.predict(who, items) : model.recommend(who, options);
  return JSON.parse(JSON.stringify({ results }));
}

/** A body as a line for the WASI command. */
export function asLine(op, body) {
  if (body.constructor === Object) return { op, ...body };
  return Buffer.concat([Buffer.from(`{"op":"${op}",`), Buffer.from(body).subarray(1)]);
}
