// Streams rows into the core's fitter in batches, so that they never all exist as JavaScript objects.
import { checkChoice, checkFinite, checkInteger, checkOptions, invalid } from "../checks.js";
import { Handle } from "../engine/pool.js";
import { MAX_RATING, type RecommenderEngine, TAP_GROUPS } from "./abi.js";
import { checkId, checkIterable, checkStatus, putIds, putValues, RatingList } from "./arguments.js";
import type { FitOptions, Row } from "./types.js";

export type Rows = Iterable<Row> | AsyncIterable<Row | Row[]>;

const BATCH = 1024;

function checkScale(scale: FitOptions["scale"]): number[] {
  if (scale === undefined) return [0, 0];
  if (Array.isArray(scale) && scale.length === 2) {
    const [low, high] = scale.map((end) => checkFinite(end, "each end of scale"));
    if (-MAX_RATING <= low && low < high && high <= MAX_RATING) return [low, high];
  }
  throw invalid("scale", "[low, high] with low < high, between -1e15 and 1e15", scale);
}

function createFitter(engine: RecommenderEngine, options: FitOptions): number {
  const { seed = 0, reach = 1024, chronological = false, without = [], onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalid("onProgress", "a function", onProgress);
  if (typeof chronological !== "boolean") throw invalid("chronological", "true or false", chronological);
  let flags = 0;
  for (const group of checkIterable(without, "without")) {
    flags |= 1 << TAP_GROUPS.indexOf(checkChoice(group, "each of without", TAP_GROUPS));
  }
  const words = [
    checkInteger(seed, "seed", 0, 2 ** 32 - 1),
    flags,
    Number(chronological),
    checkInteger(reach, "reach", 1, 1e6),
  ];
  const scale = checkScale(options.scale);
  return engine.make((fitter) => {
    const struct = engine.putDoubles([...scale, 0, 0]);
    engine.words.set(words, (struct >>> 2) + 4);
    return engine.exports.ogf_fitter_create(struct, fitter);
  });
}

async function addRows(
  engine: RecommenderEngine,
  fitter: number,
  rows: Rows,
  scale: readonly number[],
): Promise<void> {
  const ratings = new RatingList();
  let users: string[] = [];
  let index = 0;
  const flush = (): void => {
    const status = engine.frame(() =>
      engine.exports.ogf_fitter_add(
        fitter,
        putIds(engine, users),
        putIds(engine, ratings.items),
        putValues(engine, ratings),
        users.length,
      ),
    );
    checkStatus(engine, status, ratings, () => scale);
    users = [];
    ratings.items = [];
    ratings.values = [];
  };
  const addAll = (batch: Iterable<Row>): void => {
    for (const row of batch) {
      ratings.add(row, "rows", index);
      if (users.push(checkId(row.user, "rows", index++, ".user")) === BATCH) flush();
    }
  };
  if (typeof rows === "object" && rows !== null && Symbol.asyncIterator in rows) {
    for await (const next of rows) addAll(Array.isArray(next) ? next : [next]);
  } else {
    addAll(checkIterable(rows, "rows"));
  }
  flush();
}

/** Fits a model in the engine, and gives its address to `adopt` before the fitter lets go of the engine. */
export async function fit<Model>(
  engine: RecommenderEngine,
  rows: Rows,
  options: FitOptions,
  adopt: (address: number) => Model,
): Promise<Model> {
  checkOptions(options, "options", ["scale", "chronological", "reach", "seed", "without", "onProgress"]);
  const { exports } = engine;
  const fitter = new Handle(engine, createFitter(engine, options), exports.ogf_fitter_destroy);
  try {
    await addRows(engine, fitter.address, rows, options.scale ?? []);
    for (let progress = 0; progress < 1; ) {
      progress = engine.frame(() => {
        const result = engine.allocate(8);
        engine.check(exports.ogf_fitter_step(fitter.address, result));
        return engine.doubles[result >>> 3];
      });
      options.onProgress?.(progress);
    }
    return adopt(engine.make((model) => exports.ogf_fitter_finish(fitter.address, model)));
  } finally {
    fitter.dispose();
  }
}
