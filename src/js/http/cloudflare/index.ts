// online-graph-filter/http/cloudflare: the two Workers. It loads under workerd only.
import recommenderModule from "../../../wasm/recommender.wasm";
import { OgfError } from "../../errors.js";
import { recommenderPool } from "../../recommender/abi.js";
import { Recommender } from "../../recommender/recommender.js";
import { createHandler, type Handler } from "../handler.js";
import { failure } from "../responses.js";
import { type Replicas, serveLearning } from "./learning.js";
import type { Worker } from "./platform.js";

export { ModelObject } from "./model-object.js";
export type { Env, Worker } from "./platform.js";

recommenderPool.provide(async () => recommenderModule);

/** The handler answers every failure of a request itself, so what it throws is a fault of the settings. */
function workerOf(serve: Worker["fetch"]): Worker {
  return {
    async fetch(request, env, context) {
      try {
        return await serve(request, env, context);
      } catch (cause) {
        const reason = cause instanceof OgfError ? cause.message : "see its log";
        return failure(new OgfError("internal", `the Worker is set up wrongly: ${reason}`, { cause }));
      }
    },
  };
}

/** A Worker that serves the model file bundled with it. */
export function readOnlyWorker(file: ArrayBuffer | ArrayBufferView): Worker {
  let model: Recommender | undefined;
  let handler: Handler | undefined;
  return workerOf(async (request, env) => {
    model ??= await Recommender.load(file);
    handler ??= createHandler(model, { token: env.OGF_TOKEN, cors: env.OGF_CORS });
    return handler(request);
  });
}

/** A Worker that learns. Export ModelObject beside it, and bind that as OGF_MODELS. */
export function learningWorker(): Worker {
  const replicas: Replicas = new Map();
  return workerOf((request, env, context) => serveLearning(replicas, request, env, context));
}
