// The learning Worker on real workerd: what it stores, what survives a kill, and how stale a read can be.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Recommender } from "../../dist/js/index.js";
import { expectedAnswer } from "./support/cases.mjs";
import { BEARER } from "./support/hosts.mjs";
import { deployWorker } from "./support/learning-worker.mjs";
import { generatedRatings, newcomer, SMALL } from "./support/models.mjs";
import { assertKept, overHttp, replay, writeThrough } from "./support/writing.mjs";

const LARGE = (await Recommender.fit(generatedRatings(3200, 100, 1500))).save();
const FRESH = { ...BEARER, "cache-control": "no-cache" };
const outcome = ({ status, json }) => [status, json.error?.code];

test("one object orders the writes of two isolates", async (context) => {
  const worker = await deployWorker(context)({ OGF_MAX_STALE_SECONDS: 3600 });
  const { other } = worker;
  const query = { user: "zed" };
  const requests = async () => (await worker.ok("GET", "/probe/requests")).requests;

  await context.test("a name has no model and no tables until it is written to", async () => {
    assert.deepEqual(outcome(await worker.call("POST", "/v1/recommend", {})), [404, "no-model"]);
    assert.deepEqual(await worker.ok("DELETE", "/v1/users/ann"), { version: 0 });
    assert.deepEqual(await worker.ok("GET", "/probe/tables"), {});
  });

  await worker.ok("PUT", "/v1/model", SMALL);
  const model = await Recommender.load(SMALL);

  await context.test("a crowd of cold readers costs the object one request", async () => {
    const before = await requests();
    const answers = await Promise.all(
      Array.from({ length: 30 }, () => other.ok("POST", "/v1/recommend", query)),
    );
    for (const answer of answers) assert.deepEqual(answer, expectedAnswer(model, "recommend", query));
    assert.equal(await requests(), before + 1);
  });

  await context.test("a read is fresh after its isolate's own write, or on request", async () => {
    const stale = await worker.ok("POST", "/v1/recommend", query);
    await worker.ok("POST", "/v1/observe", newcomer("zed"));
    model.observe("zed", newcomer("zed").ratings);
    const fresh = expectedAnswer(model, "recommend", query);
    assert.notDeepEqual(fresh, stale);
    assert.deepEqual(await worker.ok("POST", "/v1/recommend", query), fresh);
    assert.deepEqual(await other.ok("POST", "/v1/recommend", query), stale);
    assert.deepEqual(await other.ok("POST", "/v1/recommend", query, FRESH), fresh);
  });

  await context.test("concurrent writers lose nothing, and their retries learn nothing", async () => {
    const readThenWrite = (host) => async (body) => {
      await host.ok("POST", "/v1/recommend", {});
      return overHttp(host)(body);
    };
    const writers = [worker, other].flatMap((host) => [
      overHttp(host),
      overHttp(host),
      overHttp(host),
      readThenWrite(host),
    ]);
    const acknowledged = await writeThrough(writers, 85);
    assert.equal(acknowledged.length, 680);
    replay(model, acknowledged);
    const retries = acknowledged.slice(0, 20).map(({ user, ratings }) => overHttp(other)({ user, ratings }));
    for (const answer of await Promise.all(retries)) assert.deepEqual(answer, { version: 681 });
    assert.ok((await worker.file()).equals(model.save()));
    assert.ok(Buffer.from(await other.ok("GET", "/v1/model")).equals(model.save()));
    assert.ok((await worker.ok("GET", "/probe/tables")).log.length < 680, "the log was never compacted");
  });

  await context.test("a forgotten user leaves the log, the snapshot and the readers' copies", async () => {
    const holding = async (user) =>
      Object.entries(await worker.ok("GET", "/probe/tables")).flatMap(([name, rows]) =>
        rows.some((row) => row.includes(user)) ? [name] : [],
      );
    await worker.ok("POST", "/v1/observe", newcomer("user-77"));
    assert.deepEqual((await holding("user-77")).sort(), ["log", "snapshot"]);
    await worker.ok("DELETE", "/v1/users/user-77");
    assert.deepEqual(await holding("user-77"), []);
    assert.ok(!Buffer.from(await other.ok("GET", "/v1/model")).includes("user-77"));
    // The second isolate to ask is given the same snapshot, and must then catch up.
    const { version } = await other.ok("POST", "/v1/observe", newcomer("after"));
    assert.equal((await worker.model()).info().version, version);
  });

  await context.test("large batches leave only a short log behind a snapshot", async () => {
    const events = (batch) =>
      Array.from({ length: 250 }, (_, k) => ({ user: `${batch}-${k}`.padEnd(1000), item: "tea", rating: 3 }));
    for (let batch = 0; batch < 8; batch++) await worker.ok("POST", "/v1/events", { events: events(batch) });
    assert.ok(`${(await worker.ok("GET", "/probe/tables")).log}`.length < 1.5 * 2 ** 20);
  });

  await context.test("named models are apart, and start from their first write", async () => {
    assert.deepEqual(await worker.ok("POST", "/models/shop-2/v1/observe", newcomer("ann")), { version: 1 });
    const shop = await Recommender.load(await other.ok("GET", "/models/shop-2/v1/model"));
    assert.deepEqual([shop.info().users, (await worker.model()).has("ann")], [1, false]);
    assert.ok((await worker.file()).equals(await other.ok("GET", "/models/default/v1/model")));
    assert.deepEqual(outcome(await worker.call("GET", "/models/a%20b/healthz")), [404, "not-found"]);
  });
});

test("a model over 2 MB survives kills, full disks and damaged uploads", async (context) => {
  assert.ok(LARGE.length > 2 * 2 ** 20);
  const restart = deployWorker(context);
  let worker = await restart();
  await worker.ok("PUT", "/v1/model", LARGE);
  const lanes = () => Array(4).fill(overHttp(worker));

  await context.test("a kill in mid-stream", async () => {
    const acknowledged = await writeThrough(lanes(), 100, (count) => count === 150 && worker.kill());
    assert.ok(acknowledged.length >= 150 && acknowledged.length < 400);
    await worker.ended;
    worker = await restart();
    assertKept(await worker.model(), acknowledged);
  });

  await context.test("a write that cannot be stored is refused, and leaves no trace", async () => {
    const before = await worker.file();
    await worker.ok("GET", "/probe/fault?kind=log");
    assert.deepEqual(outcome(await worker.call("POST", "/v1/observe", newcomer("ann"))), [
      503,
      "unavailable",
    ]);
    await worker.ok("GET", "/probe/fault?kind=snapshot");
    assert.deepEqual(outcome(await worker.call("DELETE", "/v1/users/5")), [503, "unavailable"]);
    assert.deepEqual(outcome(await worker.call("PUT", "/v1/model", LARGE)), [503, "unavailable"]);
    assert.deepEqual(outcome(await worker.call("PUT", "/v1/model", LARGE.with(2 ** 21, ~LARGE[2 ** 21]))), [
      400,
      "model-damaged",
    ]);
    assert.ok((await worker.file()).equals(before));
  });

  await context.test("a kill in mid-compaction", async () => {
    const model = await worker.model();
    await worker.ok("GET", "/probe/fault?kind=hang");
    const writing = writeThrough([overHttp(worker)], 200);
    await worker.printed(/hanging in mid-snapshot/);
    await worker.kill();
    const acknowledged = await writing;
    assert.ok(acknowledged.length > 0);
    worker = await restart({
      OGF_MAX_STALE_SECONDS: 0.3,
      OGF_MAX_MODEL_MB: 5,
      OGF_MAX_ISOLATE_MB: 5,
      OGF_KEEP: "",
    });
    assert.ok((await worker.file()).equals(replay(model, acknowledged).save()));
  });

  await context.test("past its memory limit a model still answers and forgets", async () => {
    assert.deepEqual(outcome(await worker.call("POST", "/v1/observe", newcomer("ann"))), [
      413,
      "model-too-large",
    ]);
    assert.deepEqual(outcome(await worker.call("PUT", "/v1/model", LARGE)), [413, "model-too-large"]);
    await worker.ok("DELETE", "/v1/users/5");
    assert.equal((await worker.model()).has(5), false);
    // The two do not fit in an isolate together, so each read drops the other's copy.
    await worker.ok("PUT", "/models/small/v1/model", SMALL);
    const expected = [await worker.model(), await Recommender.load(SMALL)].map((model) =>
      expectedAnswer(model, "recommend", {}),
    );
    const paths = ["/v1/recommend", "/models/small/v1/recommend"];
    const reads = Array.from({ length: 12 }, (_, i) => worker.ok("POST", paths[i % 2], {}));
    for (const [i, answer] of (await Promise.all(reads)).entries()) assert.deepEqual(answer, expected[i % 2]);
  });

  await context.test("no read is staler than the bound, even if that means refusing it", async () => {
    const { other } = worker;
    await other.ok("POST", "/v1/recommend", {});
    await worker.ok("PUT", "/v1/model", SMALL);
    await sleep(320);
    const expected = expectedAnswer(await Recommender.load(SMALL), "recommend", {});
    assert.deepEqual(await other.ok("POST", "/v1/recommend", {}), expected);
    await worker.ok("GET", "/probe/fault?kind=down");
    await sleep(320);
    assert.deepEqual(outcome(await other.call("POST", "/v1/recommend", {})), [503, "unavailable"]);
    await worker.ok("GET", "/probe/fault?kind=none");
    assert.deepEqual(await other.ok("POST", "/v1/recommend", {}), expected);
  });
});
