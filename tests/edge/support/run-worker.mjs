// run-worker.mjs FOLDER ENTRY VARIABLES: a Worker on workerd, set up as FOLDER/wrangler.jsonc says.
// Storage lasts in FOLDER/state. A learning Worker gets a twin, as another isolate, at a second address.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Miniflare } from "miniflare";

const [folder, entry, variables] = process.argv.slice(2);
const config = JSON.parse(readFileSync(join(folder, "wrangler.jsonc"), "utf8").replace(/^\s*\/\/.*/gm, ""));
const sqliteClasses = config.migrations?.flatMap((migration) => migration.new_sqlite_classes);

function worker(name, scriptName) {
  const objects = (config.durable_objects?.bindings ?? []).map(({ name, class_name: className }) => [
    name,
    { className, scriptName, useSQLite: sqliteClasses.includes(className) },
  ]);
  return {
    name,
    modules: true,
    modulesRoot: folder,
    scriptPath: join(folder, entry),
    modulesRules: [
      { type: "ESModule", include: ["**/*.js", "**/*.mjs"] },
      { type: "CompiledWasm", include: ["**/*.wasm"] },
      { type: "Data", include: ["**/*.ogf"] },
    ],
    compatibilityDate: config.compatibility_date,
    bindings: { ...config.vars, ...JSON.parse(variables) },
    durableObjects: Object.fromEntries(objects),
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
  };
}

const miniflare = new Miniflare({
  cf: false,
  host: "127.0.0.1",
  port: 0,
  ...(JSON.parse(variables).INSPECT && { inspectorPort: 0 }),
  durableObjectsPersist: join(folder, "state"),
  workers: [worker("main"), ...(sqliteClasses ? [worker("other", "main")] : [])],
});
const urls = [await miniflare.unsafeGetDirectURL("main")];
if (sqliteClasses) urls.push(await miniflare.unsafeGetDirectURL("other"));
console.log(urls.join(" and "));
if (JSON.parse(variables).INSPECT) console.log(`${await miniflare.getInspectorURL()}core:user:main`);
