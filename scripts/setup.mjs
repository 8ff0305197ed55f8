// Set-up steps that the npm scripts share. They use Node alone, because they run before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a command, and exits with its status if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Set-up chatter goes to stderr, so that stdout holds results alone. */
const TO_STDERR = { stdio: /** @type {["ignore", 2, 2]} */ (["ignore", 2, 2]) };

/**
 * When a file, or the newest file in a folder, last changed; 0 if there is none.
 * @param {string} path
 * @returns {number}
 */
function lastChange(path) {
  if (!existsSync(path)) return 0;
  const entry = statSync(path);
  if (!entry.isDirectory()) return entry.mtimeMs;
  return Math.max(entry.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

/**
 * Installs a folder's npm packages unless they are current.
 * @param {string} folder relative to the project's root
 * @param {string[]} [flags]
 */
function installPackages(folder, flags = []) {
  const cwd = join(root, folder);
  const installed = lastChange(join(cwd, "node_modules/.package-lock.json"));
  if (installed >= lastChange(join(cwd, "package-lock.json"))) return;
  console.error(`Installing npm packages in ${cwd}`);
  const args = ["ci", "--include=dev", "--no-audit", "--no-fund", ...flags];
  run("npm", args, { cwd, shell: process.platform === "win32", ...TO_STDERR });
}

/** Installs and builds the package unless it is current. */
function preparePackage() {
  installPackages(".", ["--ignore-scripts"]);
  const edited = Math.max(...["src", "web", "wasi"].map((folder) => lastChange(join(root, folder))));
  if (lastChange(join(root, "dist/.built")) < edited) run(process.execPath, ["scripts/build.mjs"], TO_STDERR);
}

/** The package, and what the tests and benchmarks need beside it. */
export function prepareTools() {
  run("bash", ["build.sh", "tools"]);
  preparePackage();
  installPackages("tests");
}

/**
 * Sets the package up, then runs an ogf command with this script's arguments.
 * @param {string} name
 */
export function runCommand(name) {
  preparePackage();
  // npm moves to the project's root, but the user's paths are relative to where they typed them.
  const cwd = process.env.INIT_CWD ?? process.cwd();
  run(process.execPath, [join(root, "dist/cli/main.js"), name, ...process.argv.slice(2)], { cwd });
}
