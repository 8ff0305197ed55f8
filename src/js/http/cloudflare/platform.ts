// The few parts of the Workers runtime that this package uses, and the settings that it reads.
import { invalid } from "../../checks.js";

type SqlValue = string | number | ArrayBuffer | Uint8Array | null;

export interface ObjectStorage {
  sql: { exec<Row>(query: string, ...bindings: SqlValue[]): Iterable<Row> };
  transactionSync<Result>(work: () => Result): Result;
}

export interface ObjectStub {
  fetch(url: string, init?: RequestInit): Promise<Response>;
}

export interface Context {
  waitUntil(work: Promise<unknown>): void;
}

export interface Env {
  /** A secret: the bearer token. */
  OGF_TOKEN?: string;
  /** The origins whose pages may call, with commas between, or "*". */
  OGF_CORS?: string;
  OGF_MAX_STALE_SECONDS?: string | number;
  OGF_MAX_MODEL_MB?: string | number;
  /** The namespace of ModelObject, for the learning Worker. */
  OGF_MODELS?: { idFromName(name: string): unknown; get(id: never): ObjectStub };
}

export interface Worker {
  fetch(request: Request, env: Env, context: Context): Promise<Response>;
}

function setting(env: Env, name: "OGF_MAX_STALE_SECONDS" | "OGF_MAX_MODEL_MB", usual: number): number {
  const value = env[name] === undefined || env[name] === "" ? usual : Number(env[name]);
  if (Number.isFinite(value) && value >= 0) return value;
  throw invalid(name, "a number, 0 or more", env[name], "internal");
}

export function maxStaleMilliseconds(env: Env): number {
  return 1000 * setting(env, "OGF_MAX_STALE_SECONDS", 5);
}

/** One isolate's 128 MB may have to hold the writer's model, a reader's copy and an upload at once. */
export const DEFAULT_MAX_MODEL_MB = 20;

export function maxModelMemory(env: Env): number {
  return 2 ** 20 * setting(env, "OGF_MAX_MODEL_MB", DEFAULT_MAX_MODEL_MB);
}
