// What the handler needs from wherever a model is kept, and the rules that every store shares.
import { OgfError } from "../errors.js";
import type { Recommender } from "../recommender/recommender.js";
import type { Rating } from "../recommender/types.js";

/** Plain JSON, so it can be logged. Replaying writes in order rebuilds a model bit for bit. */
export type Write = { op: "observe"; user: string; ratings: Rating[] } | { op: "forget"; user: string };

export interface ModelStore {
  /** Lends the model to `use`, which is synchronous. With `fresh`, it has every acknowledged write. */
  read<Result>(use: (model: Recommender) => Result, options: { fresh: boolean }): Promise<Result>;
  /** Resolves to the model's version once the write is durable. A read-only store has none. */
  write?(write: Write): Promise<number>;
  /** The same for a whole model file. If that is damaged, the old model must stay. */
  replace?(file: Uint8Array<ArrayBuffer>): Promise<number>;
  /** The longest file to accept for `replace`. */
  readonly maxFileBytes?: number;
}

/** Returns the model's version, which stays the same if the write changed nothing. */
export function applyWrite(model: Recommender, write: Write): number {
  if (write.op === "observe") model.observe(write.user, write.ratings);
  else model.forget(write.user);
  return model.info().version;
}

/** About how much memory a loaded model takes: each rating is held twice, and each id has working space. */
export function modelMemory(model: Recommender, fileBytes: number): number {
  const { users, items } = model.info();
  return 2 * fileBytes + 100 * users + 200 * items;
}

export function checkModelMemory(model: Recommender, fileBytes: number, limit: number): void {
  if (modelMemory(model, fileBytes) <= limit) return;
  const megabytes = Number((limit / 2 ** 20).toPrecision(3));
  throw new OgfError("model-too-large", `the model is past its memory limit of ${megabytes} MB`);
}
