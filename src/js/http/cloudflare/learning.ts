// The stateless half of the learning Worker: it checks requests, answers reads from its own copy of a model,
// and passes writes to that model's Durable Object.
import { OgfError } from "../../errors.js";
import { createHandler } from "../handler.js";
import type { ModelStore } from "../store.js";
import { type Context, type Env, maxModelMemory, maxStaleMilliseconds } from "./platform.js";
import { type AskWriter, Replica } from "./replica.js";

const NAMED = /^\/models\/([\w.-]{1,64})(?=\/)/;
const MAX_REPLICAS = 256;

/** Least recently used first. */
export type Replicas = Map<string, Replica>;

/** Marks a copy as the latest used, and drops the idlest others until all fit in `room` bytes. */
function keep(replicas: Replicas, name: string, replica: Replica, room: number): void {
  replicas.delete(name);
  let memory = replica.memory;
  for (const other of replicas.values()) memory += other.memory;
  for (const [otherName, other] of replicas) {
    if (memory <= room && replicas.size < MAX_REPLICAS) break;
    memory -= other.memory;
    other.drop();
    replicas.delete(otherName);
  }
  replicas.set(name, replica);
}

function writerOf({ OGF_MODELS: objects }: Env, name: string): AskWriter {
  if (!objects) throw new OgfError("internal", "the Worker has no Durable Object binding named OGF_MODELS");
  return async (path, init) => {
    const stub = objects.get(objects.idFromName(name) as never);
    const response = await stub.fetch(`https://model.invalid${path}`, init).catch((cause) => {
      throw new OgfError("unavailable", "the model's Durable Object did not answer; try again", { cause });
    });
    if (response.ok) return response;
    const { error } = await response.json();
    throw new OgfError(error.code, error.message);
  };
}

function storeOf(replicas: Replicas, name: string, env: Env, context: Context): ModelStore {
  const ask = writerOf(env, name);
  const maxStale = maxStaleMilliseconds(env);
  const room = maxModelMemory(env);

  async function send(path: string, body: BodyInit): Promise<number> {
    try {
      return (await (await ask(path, { method: "POST", body })).json()).version;
    } finally {
      replicas.get(name)?.expire();
    }
  }

  return {
    async read(use, { fresh }) {
      const replica = replicas.get(name) ?? new Replica();
      replicas.set(name, replica);
      try {
        const result = await replica.read(use, ask, fresh ? 0 : maxStale);
        // Refreshing early, behind the answer, spares steady traffic the wait for the Durable Object.
        if (maxStale > 0 && replica.isDue(maxStale / 2))
          context.waitUntil(replica.refresh(ask).catch(console.error));
        return result;
      } finally {
        // A name with no model must not push real models out.
        if (replicas.get(name) !== replica) replica.drop();
        else if (replica.memory === 0) replicas.delete(name);
        else keep(replicas, name, replica, room);
      }
    },
    write: (write) => send("/write", JSON.stringify(write)),
    replace(file) {
      // The writer may live in this isolate, and need the room.
      replicas.get(name)?.drop();
      return send("/replace", file);
    },
    maxFileBytes: Math.floor(room / 2),
  };
}

export function serveLearning(replicas: Replicas, request: Request, env: Env, context: Context) {
  const [basePath = "", name = "default"] = NAMED.exec(new URL(request.url).pathname) ?? [];
  const options = { token: env.OGF_TOKEN, cors: env.OGF_CORS, basePath };
  return createHandler(storeOf(replicas, name, env, context), options)(request);
}
