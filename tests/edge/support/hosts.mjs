// Every way to run a model, started as its users start it. Servers listen on a free loopback port.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { root } from "../../support/paths.mjs";
import { OGF, ogf, QUIET, start, tool, wasmtime } from "./processes.mjs";

export const TOKEN = "correct-horse-battery";
export const BEARER = { authorization: `Bearer ${TOKEN}` };
export const script = (name) => join(root, "tests/edge/support", name);

export function clientOf(url) {
  /** `body` is sent as it is if it is text, bytes or a stream, and as JSON otherwise. */
  async function call(method, path, body, headers = BEARER) {
    const isPlain = body?.constructor === Object || Array.isArray(body);
    const content = { body: isPlain ? JSON.stringify(body) : body, duplex: "half" };
    const response = await fetch(url + path, { method, headers, ...content });
    const bytes = new Uint8Array(await response.arrayBuffer());
    const isJson = bytes.length > 0 && response.headers.get("content-type") === "application/json";
    const json = isJson ? JSON.parse(new TextDecoder().decode(bytes)) : undefined;
    return { status: response.status, headers: response.headers, bytes, json };
  }
  async function ok(...request) {
    const { status, json, bytes } = await call(...request);
    assert.equal(status, 200, JSON.stringify(json));
    return json ?? bytes;
  }
  return { url, call, ok };
}

export async function startServer(context, command, options) {
  const server = start(context, command, options);
  const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  return { ...server, ...clientOf(url) };
}

/** Runs the Worker in a folder that `ogf worker` wrote, from `entry` or else from wrangler's own bundle. */
export function startWorker(context, folder, env, entry) {
  if (!entry) {
    const words = ["deploy", "--dry-run", "--cwd", folder, "--outdir", join(folder, "bundle")];
    execFileSync(tool("wrangler"), words, { env: QUIET });
  }
  const words = [script("run-worker.mjs"), folder, entry ?? "bundle/worker.js", JSON.stringify(env)];
  // Miniflare cannot tidy up after a kill, so its temporary files go where the test removes them.
  return startServer(context, [process.execPath, ...words], { env: { TMPDIR: folder } });
}

/** Each takes the test's context, the path of a model in a folder of its own, and the environment. */
export const SERVERS = {
  "ogf serve": (context, model, env, ...flags) =>
    startServer(context, [process.execPath, OGF, "serve", model, "--port", "0", ...flags], { env }),
  Deno: (context, model, env) =>
    startServer(context, [tool("deno"), "run", "-A", "--no-config", script("run-handler.mjs"), model], {
      env,
    }),
  Bun: (context, model, env) =>
    startServer(context, [tool("bun"), script("run-handler.mjs"), model], { env }),
  async "learning Worker"(context, model, env) {
    const folder = join(dirname(model), "learning");
    ogf("worker", "--learn", "-o", folder);
    const server = await startWorker(context, folder, env);
    await server.ok("PUT", "/v1/model", readFileSync(model));
    return server;
  },
  "read-only Worker"(context, model, env) {
    const folder = join(dirname(model), "read-only");
    ogf("worker", model, "-o", folder);
    return startWorker(context, folder, env);
  },
  "read-only component"(context, model, env) {
    const component = join(dirname(model), "scores.wasm");
    ogf("component", model, "-o", component);
    const settings = Object.keys(env).flatMap((name) => ["--env", name]);
    const words = ["serve", "-S", "cli", "--addr", "127.0.0.1:0", ...settings, component];
    return startServer(context, [wasmtime(), ...words], { env });
  },
};

export const COMMAND = join(root, "dist/wasi/ogf.wasm");

export const RUNTIMES = {
  Wasmtime: () => [wasmtime(), "--dir", ".", COMMAND],
  "node:wasi": () => [process.execPath, "--no-warnings", "--no-turbo-fast-api-calls", script("run-wasi.mjs")],
};

export function startCommand(context, runtime, model, { flags = [], env } = {}) {
  const command = start(context, [...RUNTIMES[runtime](), basename(model), ...flags], {
    cwd: dirname(model),
    env,
  });
  const answers = [];
  let unfinished = "";
  command.child.stdout.prependListener("data", (text) => {
    const lines = (unfinished + text).split("\n");
    unfinished = lines.pop();
    for (const line of lines) answers.push(JSON.parse(line));
  });
  let asked = 0;
  /** Sends one line, and waits for its answer with the input still open. */
  function ask(request) {
    const index = asked++;
    const line =
      typeof request === "string" || ArrayBuffer.isView(request) ? request : JSON.stringify(request);
    command.child.stdin.write(Buffer.concat([Buffer.from(line), Buffer.from("\n")]));
    return command.until(() => answers[index]);
  }
  command.child.setMaxListeners(0);
  return { ...command, answers, ask };
}
