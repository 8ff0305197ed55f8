// The ways that tests/bench/filter.mjs runs a stream. Each returns a contender for `interleaved`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filterPool } from "../../dist/js/filter/abi.js";
import { Arguments } from "../../dist/js/filter/arguments.js";
import { encodeOptions, OPTION_COUNT } from "../../dist/js/filter/options.js";
import { GraphFilter } from "../../dist/js/index.js";
import { streamFile } from "../filter/stream-file.mjs";
import { buildNative } from "./builds.mjs";
import { cpuNanoseconds, median } from "./timing.mjs";

/** Whether to time another run. As in filter_native.c, they go on for a tenth of a second or 21 runs. */
const wantsMore = (times) => times.length < 21 && times.reduce((sum, time) => sum + time, 0) < 1e8;

/** The median of `work` on fresh filters, divided by `count`. */
export function timed(graph, options, work, count, Filter = GraphFilter) {
  return async () => {
    const times = [];
    while (wantsMore(times)) {
      const filter = await Filter.create(graph, options);
      times.push(cpuNanoseconds(() => work(filter)));
      filter.dispose();
    }
    return median(times) / count;
  };
}

/** As a user calls it. */
export function wrapped({ graph, stream }, options, Filter) {
  return timed(graph, options, (filter) => filter.observeMany(stream), stream.values.length, Filter);
}

/** The exported function alone. Its stream is already in memory and its results stay there, as natively. */
export function exported({ graph, stream }, options) {
  const count = stream.values.length;
  return async () => {
    const engine = await filterPool.engine();
    const core = engine.exports;
    return engine.frame(() => {
      const put = new Arguments(engine);
      const start = [put.startingGraph(graph), engine.putDoubles(encodeOptions(options)), OPTION_COUNT, 0];
      const [arrivals, predictions] = [put.arrivals(stream, false), engine.allocate(8 * count)];
      const run = () => {
        const filter = engine.make((handle) => core.ogf_filter_new(...start, handle));
        const time = cpuNanoseconds(() =>
          engine.check(core.ogf_filter_observe_many(filter, arrivals, predictions, 0)),
        );
        core.ogf_filter_destroy(filter);
        return time;
      };
      // The native side also leaves out a first run.
      run();
      const times = [];
      while (wantsMore(times)) times.push(run());
      return median(times) / count;
    });
  };
}

export async function predictionsOf({ graph, stream }, options) {
  const filter = await GraphFilter.create(graph, options);
  const predictions = filter.observeMany(stream);
  filter.dispose();
  return predictions;
}

/** A contender in another process. It must reach our prediction, which shows that it did the same work. */
export function outside(command, parameters, expected) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  // So that malloc reuses its pages between runs, as a wasm memory does.
  Object.assign(env, { MALLOC_MMAP_MAX_: "0", MALLOC_TRIM_THRESHOLD_: "4000000000" });
  return () => {
    const [time, prediction] = JSON.parse(execFileSync(command, parameters, { env }));
    if (expected !== undefined)
      assert.ok(Math.abs(prediction / expected - 1) < 1e-6, `${prediction} ≠ ${expected}`);
    return time;
  };
}

export function saveRun(folder, { graph, stream }, options) {
  const path = join(mkdtempSync(join(folder, "run-")), "stream");
  writeFileSync(path, streamFile(graph, options, stream));
  return path;
}

export async function natively(folder, run, options, loop) {
  const program = join(folder, "native");
  if (!existsSync(program)) buildNative(program, "tests/bench/filter_native.c", "filter");
  return outside(program, [saveRun(folder, run, options), loop], (await predictionsOf(run, options)).at(-1));
}
