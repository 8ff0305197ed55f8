// Spreads an experiment's jobs over the processor's cores. A job's result does not depend on where it runs.
import { on } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Experiment, ExperimentSettings } from "../experiments/index.js";
import { OgfError } from "../js/index.js";
import type { WorkerMessage } from "./experiment-worker.js";

/** A MovieLens job takes over 400 MB. */
const MOST_THREADS = 4;

export interface Runner {
  run: Experiment["run"];
  stop?: () => Promise<unknown>;
}

function startThread(settings: ExperimentSettings): Runner {
  const worker = new Worker(new URL("./experiment-worker.js", import.meta.url), { workerData: settings });
  const messages = on(worker, "message");
  return {
    async run(job, onProgress) {
      worker.postMessage(job);
      for (;;) {
        const message: WorkerMessage = (await messages.next()).value[0];
        if ("result" in message) return message.result;
        if ("code" in message) throw new OgfError(message.code, message.message);
        onProgress?.(message.fraction);
      }
    },
    stop: () => worker.terminate(),
  };
}

/** Without `settings` to copy to other threads, every job runs on this one. */
export function startRunners({ plan, run }: Experiment, settings: ExperimentSettings | undefined): Runner[] {
  const length = Math.min(availableParallelism(), plan.jobs, MOST_THREADS);
  return settings && length > 1 ? Array.from({ length }, () => startThread(settings)) : [{ run }];
}
