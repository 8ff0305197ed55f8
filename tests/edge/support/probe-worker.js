// The learning Worker with a way in for tests: /probe/… on the default model's Durable Object.
import { learningWorker, ModelObject as Real } from "./online-graph-filter/js/http/cloudflare/index.js";

export class ModelObject extends Real {
  #sql;
  #probe;

  constructor({ storage }, env) {
    const probe = { fault: undefined, requests: 0 };
    function exec(query, ...bindings) {
      // The old snapshot is deleted by now, and one chunk of the new one is written.
      const isMidSnapshot = query.startsWith("INSERT INTO snapshot") && bindings[0] > 0;
      if (probe.fault === "hang" && isMidSnapshot) {
        console.log("hanging in mid-snapshot");
        for (;;);
      }
      if (
        (probe.fault === "snapshot" && isMidSnapshot) ||
        (probe.fault === "log" && /^INSERT INTO log/.test(query))
      )
        throw new Error("database or disk is full");
      return storage.sql.exec(query, ...bindings);
    }
    super({ storage: { sql: { exec }, transactionSync: (work) => storage.transactionSync(work) } }, env);
    this.#sql = storage.sql;
    this.#probe = probe;
  }

  fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/probe/fault") this.#probe.fault = searchParams.get("kind");
    if (pathname === "/probe/tables") return Response.json(this.#tables());
    if (pathname.startsWith("/probe/")) return Response.json(this.#probe);
    this.#probe.requests++;
    if (this.#probe.fault === "down") throw new Error("the object is down");
    return super.fetch(request);
  }

  /** Every row of every table, as text. */
  #tables() {
    const asText = (value) => (value instanceof ArrayBuffer ? new TextDecoder().decode(value) : `${value}`);
    const names = [...this.#sql.exec("SELECT name FROM sqlite_master WHERE name NOT GLOB '_*'")];
    const rowsOf = (name) =>
      [...this.#sql.exec(`SELECT * FROM ${name}`).raw()].map((row) => `${row.map(asText)}`);
    return Object.fromEntries(names.map(({ name }) => [name, rowsOf(name)]));
  }
}

const worker = learningWorker();

export default {
  fetch(request, env, context) {
    if (!new URL(request.url).pathname.startsWith("/probe/")) return worker.fetch(request, env, context);
    return env.OGF_MODELS.get(env.OGF_MODELS.idFromName("default")).fetch(request);
  },
};
