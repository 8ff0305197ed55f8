// Programs written against what release 7ea6c34 added. Each takes the folder of a built package, and describes what
// it finds. The release's own descriptions are in surface.json.gz, so a program here must never change.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROGRAMS as EARLIER } from "../programs.mjs";
import { importEntry, SECOND, shapeOf, shapesOfCommands } from "../support.mjs";

const TIME = "2024-11-01T09:30:00Z";
const VISITOR = { ratings: [{ item: "1", time: TIME, weight: 2 }], tags: ["likes:crime"] };
const FILTERS = { among: [2, 3, 4, 250], exclude: [2], withTags: ["sci-fi"], withoutTags: ["crime"] };
const facts = () => SECOND.jsonFixture("clicks.json.gz");
const modelFile = () => SECOND.fixture("clicks.ogf.gz");
const csvOf = (rows) =>
  `user,item,event,time\n${rows.map(({ user, item, time }, i) => `${user},${item},${i % 5 ? "view" : "purchase"},${new Date(time).toISOString()}\n`).join("")}`;

async function recommenderCalls(home) {
  const { Recommender } = await importEntry(home, ".");
  const { rows, items, users } = facts();
  const [{ user, item }] = rows;
  const without = ["trends", "transitions", "item-tags", "user-tags"];
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const ablated = await Recommender.fit([{ user, item, time: "soon" }], { without, onWarning });
  const model = await Recommender.fit(rows, { items, users, keep: 1e6 });
  const occasion = { time: new Date(TIME), repeats: true, minAudience: 2 };
  const [best] = model.recommend({ user });
  const codeOf = async (call) => (async () => call())().then(shapeOf, ({ name, code }) => `${name} ${code}`);
  const results = {
    warning: warnings[0],
    ablated: ablated.recommend({}),
    recommend: model.recommend(VISITOR, { ...FILTERS, ...occasion, explore: 0.5, seed: 1 }),
    predict: model.predict(VISITOR, [2], { minAudience: 2 }),
    explain: model.explain({ user }, best.item, occasion),
    mix: model.mix(VISITOR, occasion),
    similarItems: model.similarItems(item, { ...FILTERS, minAudience: 2 }),
    similarUsers: model.similarUsers(user, { count: 2 }),
    onboarding: model.onboarding(2, { minAudience: 2 }),
    items: model.items(),
    users: model.users(),
    observeMany: model.observeMany([{ user: 7, item, time: Date.parse(TIME), weight: 3 }]),
    setItem: model.setItem("new", { tags: ["crime"], available: false }),
    setUser: model.setUser(7, { tags: ["likes:crime"] }),
    setKeep: model.setKeep(Number.POSITIVE_INFINITY),
    removeRating: model.removeRating(7, item),
    removeItem: model.removeItem("new"),
  };
  // Which reason is strongest may change, and only some name an item or a tag.
  const [{ rule, text, weight }] = results.explain.recommendation.reasons;
  results.explain.recommendation.reasons = [{ rule, text, weight }];
  return {
    shapes: shapeOf(results),
    rules: Object.fromEntries(results.mix.map(({ rule }) => [rule, true])),
    version: model.info().version,
    errors: await Promise.all(
      [
        () => model.setItem("tea", { tags: [""] }),
        () => model.setItem("tea", { tgas: [] }),
        () => model.setUser(7, { tags: Array.from({ length: 1025 }, (_, i) => `${i}`) }),
        () => model.recommend({}, { explore: 2 }),
        () => model.observeMany([{ item }]),
      ].map(codeOf),
    ),
  };
}

async function readersAndReplay(home) {
  const { readRatings, readItems, readUsers } = await importEntry(home, "./tables");
  const { EventCollector, replay, generateSample } = await importEntry(home, "./evaluation");
  const { rows, items, users } = facts();
  const bytes = (text) => new Blob([text]);
  const rowsOf = async (text, options) => {
    const found = [];
    for await (const batch of readRatings(bytes(text), options)) found.push(...batch);
    return found;
  };
  const events = await rowsOf(csvOf(rows.slice(0, 1500)), { times: "auto", weights: { purchase: 9 } });
  const settings = { times: true, fitOptions: { seed: 1 }, peers: true, fittedShare: 0.6, maxEvents: 1400 };
  const reporting = { maxScored: 50, stretches: 2, onProgress() {}, onStretch() {} };
  return {
    events: events.slice(0, 2),
    unrated: await rowsOf("user,item,rating\na,1,99\na,2,4\n", { unrated: [99], onWarning() {} }),
    onePerson: await rowsOf("item,rating\n1,5\n2,3\n", { user: "ann" }),
    matrix: await rowsOf("user,tea,jam\nann,5,\nbob,2,3\n", { layout: "matrix" }),
    shapes: shapeOf({
      collector: new EventCollector(10),
      items: await readItems(bytes("item,title,category,in_stock\n1,Green tea,Drinks,yes\n"), {
        titleWords: true,
      }),
      users: await readUsers(bytes("user,country\nann,NL\nbob,NL\n")),
      sample: generateSample({ users: 9 }),
      replay: await replay(events, { items, users, ...settings, ...reporting }),
    }),
  };
}

function commandOutput(home, folder) {
  const rows = facts().rows.slice(0, 1500);
  const [{ user, item }] = rows;
  const files = {
    "events.csv": csvOf(rows),
    "mine.csv": "item\n1\n2\n",
    "items.csv": `item,title,category\n${Array.from({ length: 300 }, (_, i) => `${i},Film ${i},c${i % 3}\n`).join("")}`,
    "users.csv": `user,country\n${user},NL\nann,NL\n`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const lines = [
    "fit events.csv -o model.ogf --items items.csv --users users.csv --title-words --weights view=1,purchase=5 --keep 9000 --json",
    "observe model.ogf mine.csv --user ann --keep all --json",
    `recommend model.ogf --user ${user} --tags country:NL --repeats --with-tags category:c1 --without-tags category:c2 --explore 0.2 --seed 1 --time now --json`,
    "recommend model.ogf --all-users -n 2",
    `explain model.ogf --user ${user} --json`,
    `similar model.ogf --user ${user} --json`,
    "set-item model.ogf tea --tags a,b --available no --json",
    "set-user model.ogf ann --tags a --json",
    `remove-rating model.ogf ${user} ${item} --json`,
    "remove-item model.ogf tea --json",
    "items model.ogf --json",
    "users model.ogf --json",
    "evaluate events.csv --order live --items items.csv --json",
  ];
  return shapesOfCommands(home, folder, lines);
}

function bodies() {
  const [{ user, item }] = facts().rows;
  return [
    ["recommend", { ...VISITOR, ...FILTERS, time: TIME, repeats: true, explore: 0.5, seed: 1 }],
    ["explain", { item: "unknown", ...VISITOR, time: TIME, repeats: true }],
    ["similar", { item, ...FILTERS, count: 2 }],
    ["similar", { user, count: 2 }],
    ["onboarding", { count: 2 }],
    ["events", { events: [{ user: "ann", item, time: TIME, weight: 2, type: "any", note: 1 }] }],
    ["observe", { user: "ann", ratings: [{ item: "tea", type: 7 }] }],
    ["events", { events: [{ user: "ann", item, time: "soon" }] }],
  ];
}

/** An unknown item has no reasons to speak of, and which it is given may change. */
const shapeOfAnswer = ({ recommendation, because, ...answer }) =>
  shapeOf({ ...answer, ...(recommendation && { recommendation: { score: recommendation.score } }) });

async function httpRoutes(home, folder) {
  const { createHandler, optionsFromEnv, erasesData, applyWrite } = await importEntry(home, "./http");
  const { openFileStore } = await importEntry(home, "./http/file");
  const path = join(folder, "model.ogf");
  writeFileSync(path, modelFile());
  const store = await openFileStore(path, { journal: true, keep: 1e6 });
  const env = { OGF_MIN_AUDIENCE: "2", OGF_ANONYMOUS_LIMITS: "count=5", OGF_ANONYMOUS_NO_CACHE: "0" };
  const handler = createHandler(store, optionsFromEnv({ OGF_TOKEN: "secret", ...env }));
  const requests = [
    ...bodies().map(([op, body]) => ["POST", `/v1/${op}`, body]),
    ["POST", "/v1/recommend", { count: 6 }],
    ["PUT", "/v1/items/tea", { tags: ["green"], available: false }],
    ["PUT", "/v1/items?id=..", {}],
    ["PUT", "/v1/users/ann", { tags: ["country:NL"] }],
    ["PUT", "/v1/users?id=..", { tags: ["country:NL"] }],
    ["GET", "/v1/items"],
    ["GET", "/v1/users"],
    ["DELETE", "/v1/users/ann/items/tea"],
    ["DELETE", "/v1/ratings?user=ann&item=1"],
    ["DELETE", "/v1/items/tea"],
    ["DELETE", "/v1/items?id=.."],
  ];
  const found = {};
  for (const [index, [method, route, fields]] of requests.entries()) {
    for (const headers of [{}, { authorization: "Bearer secret" }]) {
      const body = JSON.stringify(fields);
      const response = await handler(new Request(`http://localhost${route}`, { method, headers, body }));
      const json = await response.json();
      const name = `${index} ${method} ${route} ${headers.authorization ? "with" : "without"} the token`;
      found[name] = { status: response.status, code: json.error?.code ?? null, shape: shapeOfAnswer(json) };
    }
  }
  const writes = [
    { op: "events", events: [{ user: "bob", item: "jam", time: 1.73e12, weight: 2 }] },
    { op: "setItem", id: "jam", tags: ["sweet"], available: true },
    { op: "setUser", id: "bob", tags: ["country:NL"] },
    { op: "removeRating", id: "bob", item: "jam" },
    { op: "removeItem", id: "jam" },
  ];
  found.erases = writes.map(erasesData);
  found.versions = await store.read((model) => writes.map((write) => applyWrite(model, write)), {
    fresh: true,
  });
  await store.close();
  return found;
}

function wasiOps(home, folder) {
  writeFileSync(join(folder, "model.ogf"), modelFile());
  const requests = [
    ...bodies(),
    ["items", {}],
    ["users", {}],
    ["setItem", { item: "tea", tags: ["green"], available: false }],
    ["setUser", { user: "ann", tags: ["country:NL"] }],
    ["removeRating", { user: "ann", item: "tea" }],
    ["removeItem", { item: "tea" }],
  ];
  const input = requests.map(([op, body]) => `${JSON.stringify({ op, ...body })}\n`).join("");
  const runner = join(home, "tests/edge/support/run-wasi.mjs");
  const words = ["--no-warnings", "--no-turbo-fast-api-calls", runner, "model.ogf", "--min-audience", "3"];
  const lines = execFileSync(process.execPath, words, { cwd: folder, input, encoding: "utf8" }).split("\n");
  return Object.fromEntries(requests.map(([op], i) => [`${i} ${op}`, shapeOfAnswer(JSON.parse(lines[i]))]));
}

const again = (name) => ({ [name]: EARLIER[name] });

export const PROGRAMS = {
  ...again("entry points and their exports"),
  ...again("commands and flags"),
  ...again("wasm calls"),
  "Recommender's times, tags and erasures": recommenderCalls,
  "readers and the replay": readersAndReplay,
  "commands' JSON and CSV": commandOutput,
  "HTTP routes": httpRoutes,
  "WASI ops": wasiOps,
};
