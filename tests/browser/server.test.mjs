// `ogf demo` as a command and a server, with no browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { scratchFolder } from "../support/paths.mjs";
import { ogf, PATIENCE, startDemo } from "./support.mjs";

async function serve(context, ...args) {
  const demo = await startDemo(...args);
  context.after(demo.stop);
  return demo.url;
}

/** Unlike fetch, sends the path and the headers as they are. */
async function statusOf(url, options) {
  const [response] = await once(get(url, options), "response");
  response.resume();
  return response.statusCode;
}

test("every file is sent under a policy that allows only the site's own scripts and wasm", async (t) => {
  const url = await serve(t);
  const page = await fetch(url);
  const [, script] = /src="\.\/(assets\/[^"]+\.js)"/.exec(await page.text());
  const code = await fetch(url + script);
  assert.equal(code.headers.get("content-type"), "text/javascript");
  for (const { headers } of [page, code])
    assert.match(
      headers.get("content-security-policy"),
      /^default-src 'self'; script-src 'self' 'wasm-unsafe-eval';/,
    );
  assert.deepEqual(await (await fetch(`${url}data/index.json`)).json(), []);
  assert.equal((await fetch(url, { method: "POST" })).status, 405);
});

test("--data serves the folder's data files and nothing else", async (t) => {
  const outer = scratchFolder(t);
  const folder = join(outer, "data");
  for (const path of [
    "ml/u.data",
    "my #1 100%.csv",
    "notes.txt",
    ".hidden.csv",
    "ml/links.csv",
    "../outside.csv",
  ]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), path);
  }
  symlinkSync(join(outer, "outside.csv"), join(folder, "linked.csv"));
  const url = await serve(t, "--data", folder);

  assert.deepEqual(await (await fetch(`${url}data/index.json`)).json(), ["ml/u.data", "my #1 100%.csv"]);
  assert.equal(
    await (await fetch(`${url}data/${encodeURIComponent("my #1 100%.csv")}`)).text(),
    "my #1 100%.csv",
  );
  for (const name of ["notes.txt", ".hidden.csv", "linked.csv", "../outside.csv", "..%2Foutside.csv", "%"])
    assert.equal(await statusOf(url, { path: `/data/${name}` }), 404, name);
  assert.equal(await statusOf(`${url}data/ml/u.data`, { headers: { host: "elsewhere.test" } }), 403);

  rmSync(join(folder, "ml/u.data"));
  assert.equal(await statusOf(`${url}data/ml/u.data`), 404);
  assert.equal(await statusOf(url), 200);
});

test("a bad folder or port is refused by name", async (t) => {
  const folder = scratchFolder(t);
  const { port } = new URL(await serve(t));
  for (const [args, status, message] of [
    [["--data", join(folder, "absent")], 1, /absent: no such file or directory/],
    [["--data", folder], 1, /holds no data file/],
    [["--port", port], 1, /address already in use/],
    [["--port", "70000"], 2, /--port must be a whole number from 0 to 65535/],
  ]) {
    const result = spawnSync(process.execPath, [ogf, "demo", ...args], {
      encoding: "utf8",
      timeout: PATIENCE,
    });
    assert.match(result.stderr, message);
    assert.equal(result.status, status);
  }
});
