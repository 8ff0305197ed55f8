// A user's machine in a scratch folder: Node, npm and git, and no C toolchain.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import * as ogf from "../../dist/js/index.js";
import { root } from "../support/paths.mjs";
import { job } from "./app/job.mjs";

/** What the checkout's own build answers. */
export const EXPECTED = await job(ogf);

export const tool = (name) => join(root, "tests/node_modules/.bin", name);

/** Resolves to a command's stdout. If it fails, the error holds all that it printed. */
export function run(command, args, options) {
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout.trim()),
    ).stdin.end();
  });
}

function bareEnvironment(folder) {
  const bin = join(folder, "bin");
  mkdirSync(bin);
  // The last three are for git's own scripts.
  for (const name of ["node", "npm", "git", "sh", "basename", "sed", "uname"]) {
    const places = process.env.PATH.split(delimiter).map((place) => join(place, name));
    symlinkSync(name === "node" ? process.execPath : places.find(existsSync), join(bin, name));
  }
  // `npm test` and the test runner describe themselves in these, which would mislead the ones started here.
  const inherited = /^(npm_(package|lifecycle|command|config_local_prefix)|NODE_TEST_CONTEXT|INIT_CWD|GIT_)/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name))),
    PATH: bin,
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_update_notifier: "false",
    DENO_DIR: join(folder, "deno"),
    DENO_NO_UPDATE_CHECK: "1",
    DO_NOT_TRACK: "1",
  };
}

/**
 * Copies the project's sources to `source`, and a small application to `app`. Packing rebuilds dist/, so it
 * cannot happen in the checkout, where other tests are reading that.
 */
export async function createMachine(folder) {
  const [source, app] = ["source", "app"].map((name) => join(folder, name));
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
  });
  for (const file of files.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  }
  cpSync(join(root, "tests/install/app"), app, { recursive: true });
  writeFileSync(join(app, "package.json"), JSON.stringify({ name: "app", private: true }));
  const env = bareEnvironment(folder);
  return {
    source,
    app,
    installed: join(app, "node_modules/online-graph-filter"),
    inSource: (command, ...args) => run(command, args, { cwd: source, env }),
    inApp: (command, ...args) => run(command, args, { cwd: app, env }),
  };
}

/** The library and the command both do their main job. */
export async function checkInstallation({ app, inApp }) {
  assert.equal(await inApp("node", "main.mjs"), EXPECTED);
  const command = (...args) => inApp(join(app, "node_modules/.bin/ogf"), ...args);
  writeFileSync(join(app, "ratings.csv"), "user,item,rating\nann,tea,5\nann,jam,4\nbob,tea,3\n");
  await command("fit", "ratings.csv", "-o", "model.ogf");
  const best = JSON.parse(await command("recommend", "model.ogf", "--rated", "tea=5", "--json"));
  assert.deepEqual(
    best.map(({ item }) => item),
    ["jam"],
  );
}
