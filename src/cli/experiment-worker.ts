// One thread of `ogf experiment`: it runs the jobs that it is sent, one at a time.
import { parentPort, workerData } from "node:worker_threads";
import { prepareExperiment, type RunResult } from "../experiments/index.js";
import { OgfError } from "../js/index.js";

export type WorkerMessage = { fraction: number } | { result: RunResult } | { code: string; message: string };

const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
const { run } = await prepareExperiment(workerData);

parentPort?.on("message", async (job: number) => {
  try {
    post({ result: await run(job, (fraction) => post({ fraction })) });
  } catch (error) {
    // An error loses its class on the way to another thread.
    if (!(error instanceof OgfError)) throw error;
    post({ code: error.code, message: error.message });
  }
});
