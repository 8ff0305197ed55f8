// The learning Worker, with /memory: the bytes of every wasm memory that its isolate has made.
import { learningWorker } from "./online-graph-filter/js/http/cloudflare/index.js";

export { ModelObject } from "./online-graph-filter/js/http/cloudflare/index.js";

const memories = [];
const { instantiate } = WebAssembly;
WebAssembly.instantiate = async (module) => {
  const instance = await instantiate(module);
  memories.push(new WeakRef(instance.exports.memory));
  return instance;
};

const worker = learningWorker();

export default {
  fetch(request, env, context) {
    if (new URL(request.url).pathname !== "/memory") return worker.fetch(request, env, context);
    return Response.json(memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0));
  },
};
