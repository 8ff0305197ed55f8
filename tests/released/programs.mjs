// Programs written against release 0.1.0. Each takes the folder of a built package, and describes what it finds.
// The release's own descriptions are in surface.json.gz, so a program here must never change.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { SCENARIOS, scenarioData } from "../filter/scenarios.mjs";
import { signaturesOf } from "./signatures.mjs";
import { fixture, importEntry, jsonFixture, manifestOf, shapeOf, shapesOfCommands } from "./support.mjs";

const NEWCOMER = [{ item: "1", rating: 5 }];
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const storedRows = () => jsonFixture("ratings.json.gz").rows;
const csvOf = (rows) =>
  `user,item,rating,time\n${rows.map(({ user, item, rating }, i) => `${user},${item},${rating},${1.7e9 + 60 * i}\n`).join("")}`;

function membersOf(value) {
  if (typeof value !== "function") return typeof value;
  const kinds = (owner) =>
    mapValues(Object.getOwnPropertyDescriptors(owner), ({ get, value }) => (get ? "getter" : typeof value));
  const isClass = /^class\b/.test(String(value));
  return isClass ? { statics: kinds(value), members: kinds(value.prototype) } : "function";
}

async function entryPoints(home) {
  const { exports, bin } = manifestOf(home);
  const found = { bin: shapeOf(bin), conditions: shapeOf(exports) };
  // The Worker's entry point loads under workerd only, where the stored-model test runs it.
  for (const entry of Object.keys(exports).filter((name) => !/\.(wasm|json)$|cloudflare/.test(name)))
    found[entry] = mapValues({ ...(await importEntry(home, entry)) }, membersOf);
  return found;
}

async function recommenderCalls(home) {
  const { Recommender } = await importEntry(home, ".");
  const without = ["profile", "user-graph", "item-graph", "second-hop"];
  const options = { scale: [1, 5], chronological: true, reach: 8, seed: 1, without, onProgress() {} };
  const ablated = await Recommender.fit(storedRows(), options);
  const model = await Recommender.fit(storedRows());
  const who = { user: "user-1", ratings: NEWCOMER };
  const item = model.onboarding(1)[0].item;
  const codeOf = async (call) => (async () => call())().then(shapeOf, ({ name, code }) => `${name} ${code}`);
  const results = {
    ablated: ablated.predict(who, [2]),
    predict: model.predict(who, [2, 3n], { baseline: "biases" }),
    itemMean: model.predict({}, ["2"], { baseline: "item-mean" }),
    recommend: model.recommend(who, { count: 3, among: [2, 3, 4, 5, 6], exclude: [2] }),
    popular: model.recommend({}, { baseline: "popularity" }),
    explain: model.explain(who, item),
    similarItems: model.similarItems(item, { count: 2 }),
    onboarding: model.onboarding(3),
    observe: model.observe(7, NEWCOMER),
    has: model.has(7),
    forget: model.forget(7),
    info: model.info(),
    save: model.save(),
  };
  return {
    shapes: shapeOf(results),
    parts: results.explain.parts.map(({ name }) => name),
    bases: [{}, who].flatMap((asker) => model.predict(asker, [item, "?"]).map(({ basis }) => basis)),
    version: results.info.version,
    errors: await Promise.all(
      [
        () => model.recommend({}, { cuont: 1 }),
        () => model.observe("", NEWCOMER),
        () => model.observe("ann", [{ item: 1, rating: Number.NaN }]),
        () => model.observe("ann", [{ item: 1 }]),
        () => model.observe("x".repeat(1025), NEWCOMER),
        () => ablated.observe("ann", [{ item: 1, rating: 6 }]),
        () => Recommender.load(new Uint8Array(64)),
        () => Recommender.load(fixture("ratings.ogf").subarray(0, 500)),
        () => Recommender.load(fixture("d-ogf.ogf.gz")),
        () => [ablated.dispose(), ablated.info()],
      ].map(codeOf),
    ),
  };
}

/** Numbers as well as names, because the paper's methods keep their bits. */
async function filterCalls(home) {
  const { GraphFilter } = await importEntry(home, ".");
  const { graph, first, second } = scenarioData(20);
  const edges = { nodes: [0, 3], weights: [0.5, 1] };
  const expected = { expectedEdges: 2, expectedWeight: 0.5, varianceWeight: 0.5, zeroIsMissing: true };
  const others = {
    expected: { method: "s-ogf", ...expected, pretrainRidge: 2 },
    frozen: { update: "none", normalize: "none", coefficients: [0.1, 0.01] },
  };
  const found = {};
  for (const [name, options] of Object.entries({ ...SCENARIOS, ...others })) {
    const filter =
      name in SCENARIOS
        ? await GraphFilter.load(fixture(`${name}.ogf.gz`))
        : await GraphFilter.create(graph, options);
    found[name] = {
      info: filter.info(),
      fresh: (await GraphFilter.create(graph, options)).observeMany(first),
      continued: filter.observeMany(name in SCENARIOS ? second : first, { losses: new Float64Array(20) }),
      predictions: [filter.predict(), filter.predict(edges), filter.observe(edges, 1)],
      revealed: filter.reveal(filter.attach(edges), 0.5),
      features: filter.features(edges),
      coefficients: filter.coefficients,
      ruleMix: filter.ruleMix,
      response: filter.frequencyResponse(0.5),
    };
  }
  return JSON.parse(JSON.stringify(found));
}

async function readersAndEvaluation(home) {
  const { readRatings, readTitles, readEdges, readNodeValues } = await importEntry(home, "./tables");
  const { collectRatings, evaluateColdStart, generateSample } = await importEntry(home, "./experiments");
  const bytes = (text) => new Blob([text]);
  const settings = { separator: ",", header: true, encoding: "utf-8", decimal: ".", dates: "ymd" };
  const reader = readRatings(bytes(csvOf(storedRows())), { ...settings, columns: "user=user", times: true });
  const collected = await collectRatings(reader, 1000);
  const options = { order: "time", maxScored: 3, shuffler: (text) => text, onProgress() {} };
  return shapeOf({
    collected,
    report: await evaluateColdStart(collected, options),
    sample: generateSample({ users: 2, seed: 2 }),
    titles: await readTitles(bytes("item,title\n1,Tea\n")),
    edges: await readEdges(bytes("from,to,weight\na,b,1\n")),
    values: await readNodeValues(bytes("node,value\na,1\n")),
  });
}

async function commandFlags(home) {
  const folder = join(home, "dist/cli/commands");
  const found = {};
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".js"))) {
    const { options } = (await import(pathToFileURL(join(folder, file)))).default;
    found[file.slice(0, -".js".length)] = mapValues(options, ({ value, short, repeats }) => ({
      takesValue: value !== undefined,
      ...(short && { short }),
      ...(repeats && { repeats }),
    }));
  }
  return found;
}

function commandOutput(home, folder) {
  const nodes = Array.from({ length: 30 }, (_, node) => node);
  const files = {
    "ratings.csv": csvOf(storedRows().slice(0, 1500)),
    "more.csv": "user,item,rating\nann,1,5\n",
    "titles.csv": `item,title\n${Array.from({ length: 300 }, (_, i) => `${i},Film ${i}\n`).join("")}`,
    "edges.csv": `from,to\n${nodes
      .map((node) => `${node >> 1},${node}\n`)
      .slice(1)
      .join("")}`,
    "values.csv": `node,value\n${nodes.map((node) => `${node},${node % 3}\n`).join("")}`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const item = storedRows()[0].item;
  const lines = [
    "fit ratings.csv -o model.ogf --scale 1,5 --chronological --seed 1 --json",
    "predict model.ogf --rated 1=5,2=4 --items 3,4 --titles titles.csv --json",
    "recommend model.ogf --user user-1 --count 2 --exclude 1 --json",
    "recommend model.ogf --csv",
    `explain model.ogf ${item} --user user-2 --json`,
    `similar model.ogf ${item} --json`,
    "onboarding model.ogf --json",
    "observe model.ogf more.csv --json",
    "forget model.ogf ann nobody --json",
    "info model.ogf --json",
    "evaluate ratings.csv --max-ratings 1000 --max-newcomers 3 --seed 1 --json",
    "stream edges.csv values.csv --step-size 0.01 --regret --json",
  ];
  return shapesOfCommands(home, folder, lines);
}

const BODIES = {
  predict: { user: "user-1", ratings: NEWCOMER, items: [2, "3"] },
  recommend: { user: null, ratings: NEWCOMER, count: 2, among: [2, 3, 4], exclude: [2] },
  observe: { user: "ann", ratings: NEWCOMER },
};

async function httpRoutes(home, folder) {
  const { createHandler, DEFAULT_LIMITS } = await importEntry(home, "./http");
  const { openFileStore } = await importEntry(home, "./http/file");
  const path = join(folder, "model.ogf");
  writeFileSync(path, fixture("ratings.ogf"));
  const store = await openFileStore(path, { maxModelMegabytes: 64, onWarning() {} });
  const options = { token: "secret", cors: "*", limits: { count: 50 }, basePath: "/api", onError() {} };
  const handler = createHandler(store, options);
  const requests = [
    ...Object.entries(BODIES).map(([op, body]) => ["POST", `/v1/${op}`, JSON.stringify(body)]),
    ["DELETE", "/v1/users/ann"],
    ["DELETE", "/v1/users/?id=user-1"],
    ["GET", "/v1/model"],
    ["PUT", "/v1/model", fixture("clicks.ogf")],
    ["GET", "/healthz"],
    ["POST", "/v1/recommend", "{}"],
    ["POST", "/v1/recommend", '{"count":51}'],
    ["POST", "/v1/recommend", "{"],
    ["GET", "/v1/recommend"],
    ["GET", "/nowhere"],
  ];
  const found = { limits: DEFAULT_LIMITS };
  for (const [index, [method, route, body]] of requests.entries()) {
    for (const headers of [{}, { authorization: "Bearer secret" }]) {
      const response = await handler(new Request(`http://localhost/api${route}`, { method, headers, body }));
      const type = response.headers.get("content-type");
      const json = type === "application/json" ? await response.json() : {};
      const name = `${index} ${method} ${route} ${headers.authorization ? "with" : "without"} the token`;
      found[name] = { status: response.status, type, code: json.error?.code ?? null, shape: shapeOf(json) };
    }
  }
  return found;
}

function wasiOps(home, folder) {
  writeFileSync(join(folder, "model.ogf"), fixture("ratings.ogf"));
  const requests = Object.entries({ ...BODIES, forget: { user: "ann" }, unknown: {} });
  const input = requests.map(([op, body]) => `${JSON.stringify({ op, ...body })}\n`).join("");
  const runner = join(home, "tests/edge/support/run-wasi.mjs");
  const words = ["--no-warnings", "--no-turbo-fast-api-calls", runner, "model.ogf", "--max-model-mb", "64"];
  const lines = execFileSync(process.execPath, words, { cwd: folder, input, encoding: "utf8" }).split("\n");
  return Object.fromEntries(requests.map(([op], i) => [op, shapeOf(JSON.parse(lines[i]))]));
}

function wasmCalls(home) {
  const { exports } = manifestOf(home);
  const found = {};
  for (const name of ["recommender", "filter", "research"]) {
    const bytes = readFileSync(join(home, exports[`./${name}.wasm`].default));
    const wasm = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
    wasm._initialize();
    const textAt = (address) => Buffer.from(wasm.memory.buffer, address, 32).toString().split("\0")[0];
    found[name] = {
      signatures: signaturesOf(bytes, /^(ogf_|_initialize)/),
      // Later versions only add calls.
      hasVersion1: wasm.ogf_abi_version() >= 1,
      statuses: Array.from({ length: 14 }, (_, status) => textAt(wasm.ogf_status_code(status))),
    };
    if (name !== "filter") continue;
    const file = fixture("pc-ogf.ogf.gz");
    const [input, output] = [file.length, 8 * 23].map((size) => wasm.ogf_alloc(size));
    new Uint8Array(wasm.memory.buffer).set(file, input);
    wasm.ogf_filter_load(input, file.length, output);
    wasm.ogf_filter_describe(new Uint32Array(wasm.memory.buffer, output)[0], output, 23);
    found.filter.described = [...new Float64Array(wasm.memory.buffer, output, 23)];
  }
  return found;
}

export const PROGRAMS = {
  "entry points and their exports": entryPoints,
  "Recommender's options, results and errors": recommenderCalls,
  "GraphFilter's options, files and numbers": filterCalls,
  "readers and the cold-start evaluation": readersAndEvaluation,
  "commands and flags": commandFlags,
  "commands' JSON and CSV": commandOutput,
  "HTTP routes": httpRoutes,
  "WASI ops": wasiOps,
  "wasm calls": wasmCalls,
};
