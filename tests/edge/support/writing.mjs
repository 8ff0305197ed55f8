import assert from "node:assert/strict";
import { newcomer } from "./models.mjs";

/**
 * Observes new users through each of `writers` at once, one after another, until each has done `count` or its
 * host has gone. Returns the writes that were acknowledged, each with its version.
 */
export async function writeThrough(writers, count, onAcknowledged = () => {}) {
  const acknowledged = [];
  const prefix = `writer-${writeThrough.calls++}`;
  await Promise.all(
    writers.map(async (write, lane) => {
      for (let index = 0; index < count; index++) {
        const body = newcomer(`${prefix}-${lane}-${index}`, index + lane);
        const answer = await write(body).catch(() => undefined);
        if (!answer) return;
        assert.equal(answer.error, undefined);
        onAcknowledged(acknowledged.push({ ...body, version: answer.version }));
      }
    }),
  );
  return acknowledged;
}
writeThrough.calls = 0;

export const overHttp = (server) => async (body) => (await server.call("POST", "/v1/observe", body)).json;
export const overLines = (command) => (body) => command.ask({ op: "observe", ...body });

export function assertKept(model, acknowledged) {
  assert.deepEqual(
    acknowledged.filter(({ user }) => !model.has(user)),
    [],
  );
  assert.equal(new Set(acknowledged.map(({ version }) => version)).size, acknowledged.length);
}

/** Applies writes to the model in the order of their versions, which must leave no gap. */
export function replay(model, acknowledged) {
  for (const { user, ratings, version } of acknowledged.toSorted((a, b) => a.version - b.version)) {
    model.observe(user, ratings);
    assert.equal(model.info().version, version);
  }
  return model;
}
