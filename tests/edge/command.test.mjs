// What only the WASI command does, and that its parser and the handler's agree on any input.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { createHandler } from "../../dist/js/http/index.js";
import { Recommender } from "../../dist/js/index.js";
import { asLine } from "./support/cases.mjs";
import { BEARER, RUNTIMES, startCommand, TOKEN } from "./support/hosts.mjs";
import { generatedRatings, ITEMS, loadFile, modelFile, newcomer, SMALL } from "./support/models.mjs";
import { QUIET } from "./support/processes.mjs";

function run(runtime, path, words, input = "") {
  const [command, ...start] = RUNTIMES[runtime]();
  const options = { cwd: dirname(path), input, env: QUIET, encoding: "utf8", maxBuffer: 1 << 26 };
  const result = spawnSync(command, [...start, ...words], options);
  const answers = () =>
    result.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return { ...result, answers };
}

const observe = (user, index) => JSON.stringify({ op: "observe", ...newcomer(user, index) });
const gist = ({ error, results, version }) => error?.code ?? results?.length ?? `v${version}`;

for (const runtime of Object.keys(RUNTIMES)) {
  test(`${runtime}: a file of lines gets its answers in order`, async (context) => {
    const path = modelFile(context);
    const count = (n) => `{"op":"recommend","count":${n}}`;
    const writes = Array.from({ length: 600 }, (_, i) => observe(`bulk-${i}`, i));
    const bad = ["{", "[1]", "{}", '{"op":"train"}', '{"op":"forget"}', observe("x").replace(":1}", ":9}")];
    const lines = [`\ufeff${count(1)}\r`, "", " \r", observe("ann"), ...bad, count(2), ...writes, count(3)];
    const { status, answers } = run(runtime, path, ["model.ogf"], lines.join("\n"));
    const refusals = ["invalid-json", ...Array(4).fill("invalid-argument"), "out-of-range"];
    assert.deepEqual(answers().map(gist), [1, "v1", ...refusals, 2, ...writes.map((_, i) => `v${i + 2}`), 3]);
    assert.deepEqual([status, (await loadFile(path)).info().version], [0, 601]);
  });

  test(`${runtime}: a bad start is explained on stderr`, (context) => {
    const path = modelFile(context, SMALL.subarray(0, 99));
    for (const [words, status, message] of [
      [[], 2, /^Usage/],
      [["model.ogf", "--max-model-mb", "lots"], 2, /^Usage/],
      [["model.ogf"], 1, /model\.ogf: the model file is truncated/],
      [["other.ogf"], 1, /other\.ogf: cannot read.*\n.*--dir/],
    ]) {
      const result = run(runtime, path, words);
      assert.deepEqual([result.status, result.stdout], [status, ""]);
      assert.match(result.stderr, message);
    }
  });
}

test("--read-only and --max-model-mb refuse writes, and the stream goes on", async (context) => {
  const bytes = (await Recommender.fit(generatedRatings(700, 100, 500))).save();
  const path = modelFile(context, bytes);
  const input = `${observe("ann")}\n{"op":"forget","user":3}\n{"op":"recommend"}\n`;
  const answers = (...flags) =>
    run("Wasmtime", path, ["model.ogf", ...flags], input)
      .answers()
      .map(gist);
  assert.deepEqual(answers("--read-only"), ["read-only", "read-only", 10]);
  assert.ok(readFileSync(path).equals(bytes));
  assert.deepEqual(answers("--max-model-mb", "1"), ["model-too-large", "v1", 10]);
});

test("the C parser and the JavaScript one agree on generated and damaged requests", async (context) => {
  const mostly = (arbitrary) =>
    fc.oneof({ arbitrary, weight: 12 }, { arbitrary: fc.jsonValue({ maxDepth: 2 }), weight: 1 });
  const id = mostly(
    fc.oneof(fc.constantFrom(...ITEMS), fc.maxSafeInteger(), fc.string({ unit: "binary", minLength: 1 })),
  );
  const list = (entry) => mostly(fc.array(entry, { maxLength: 3 }));
  const ratings = list(fc.record({ item: id, rating: mostly(fc.double({ min: 0, max: 5, noNaN: true })) }));
  const optional = { user: id, ratings, count: mostly(fc.nat(12)), among: list(id), exclude: list(id) };
  const requests = fc.oneof(
    fc.tuple(fc.constant("predict"), fc.record({ user: id, ratings, items: list(id) })),
    fc.tuple(fc.constant("recommend"), fc.record(optional, { requiredKeys: ["ratings"] })),
  );
  const bytes = fc.oneof(
    fc.constantFrom(...Buffer.from('"\\{}[],:-+.0eEu \t')),
    fc.integer({ min: 11, max: 255 }),
  );
  const damage = fc.option(fc.tuple(fc.nat(), bytes), { freq: 2 });

  const handler = createHandler(await Recommender.load(SMALL), { token: TOKEN });
  const { ask } = startCommand(context, "Wasmtime", modelFile(context));
  const seen = new Set();
  const property = fc.asyncProperty(requests, damage, async ([operation, fields], edit) => {
    const body = Buffer.from(JSON.stringify(fields));
    // The opening brace and the first key's quote stay, because the line puts "op" between them.
    if (edit) body[2 + (edit[0] % (body.length - 2))] = edit[1];
    const request = new Request(`http://localhost/v1/${operation}`, {
      method: "POST",
      headers: BEARER,
      body,
    });
    const [expected, answer] = [await (await handler(request)).json(), await ask(asLine(operation, body))];
    assert.deepEqual(answer.error?.code ?? answer, expected.error?.code ?? expected);
    seen.add(expected.error?.code ?? "answered");
  });
  await fc.assert(property, { numRuns: Number(process.env.OGF_TEST_RUNS ?? 1500) });
  for (const outcome of ["answered", "invalid-json", "invalid-argument", "invalid-id"])
    assert.ok(seen.has(outcome));
});
