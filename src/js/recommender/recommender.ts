import { checkBytes, checkChoice, checkInteger, checkOptions } from "../checks.js";
import { Handle } from "../engine/pool.js";
import {
  MAX_ONBOARDING,
  POPULARITY_SCORER,
  RATING_BASELINES,
  type RecommenderEngine,
  type RecommenderExports,
  recommenderPool,
} from "./abi.js";
import {
  type CheckedWho,
  checkId,
  checkIds,
  checkRatings,
  checkStatus,
  checkWho,
  putIds,
  putWho,
} from "./arguments.js";
import { fit, type Rows } from "./fit.js";
import {
  EXPLANATION_BYTES,
  PREDICTION_BYTES,
  readExplanation,
  readPredictions,
  readScoredItems,
  readSummary,
  SCORED_ITEM_BYTES,
  SUMMARY_BYTES,
} from "./results.js";
import type {
  Explanation,
  FitOptions,
  Id,
  Prediction,
  PredictOptions,
  Rating,
  RecommenderInfo,
  RecommendOptions,
  ScoredItem,
  Who,
} from "./types.js";

const checkCount = (count: unknown): number =>
  count === Number.POSITIVE_INFINITY ? count : checkInteger(count, "count", 0, Number.MAX_SAFE_INTEGER);

/** Scores items for users with little or no history, and learns from each one it observes. */
export class Recommender {
  readonly #handle: Handle<RecommenderExports>;

  private constructor(engine: RecommenderEngine, address: number) {
    this.#handle = new Handle(engine, address, engine.exports.ogf_recommender_destroy);
  }

  /** Rows may come in any order; of two for one user and item, the later holds. No rows give an empty model. */
  static async fit(rows: Rows, options: FitOptions = {}): Promise<Recommender> {
    const engine = await recommenderPool.engine();
    return fit(engine, rows, options, (address) => new Recommender(engine, address));
  }

  static async load(bytes: ArrayBufferView | ArrayBuffer): Promise<Recommender> {
    const file = checkBytes(bytes, "bytes");
    const engine = await recommenderPool.engine();
    const address = engine.make((model) =>
      engine.exports.ogf_recommender_load(engine.putBytes(file), file.length, model),
    );
    return new Recommender(engine, address);
  }

  /** The expected rating of each item, in the order asked. */
  predict(who: Who, items: Iterable<Id>, options: PredictOptions = {}): Prediction[] {
    checkOptions(options, "options", ["baseline"]);
    const { baseline } = options;
    const scorer =
      baseline === undefined
        ? 0
        : 1 + RATING_BASELINES.indexOf(checkChoice(baseline, "baseline", RATING_BASELINES));
    const person = checkWho(who);
    const ids = checkIds(items, "items");
    return this.#call((engine, model) => {
      const results = engine.allocate(PREDICTION_BYTES * ids.length);
      this.#check(
        engine.exports.ogf_recommender_predict(
          model,
          putWho(engine, person),
          putIds(engine, ids),
          ids.length,
          scorer,
          results,
        ),
        person,
      );
      return readPredictions(engine, results, ids);
    });
  }

  /** The best items that the user has not rated. A score is a rank from 0 to 1, not a rating. */
  recommend(who: Who, options: RecommendOptions = {}): ScoredItem[] {
    checkOptions(options, "options", ["count", "among", "exclude", "baseline"]);
    const { count = 10, among, exclude = [], baseline } = options;
    if (baseline !== undefined) checkChoice(baseline, "baseline", ["popularity"]);
    const person = checkWho(who);
    const allowed = among === undefined ? among : checkIds(among, "among");
    const excluded = checkIds(exclude, "exclude");
    return this.#list(checkCount(count), (engine, model, room, results, found) => {
      const selection = engine.putWords([
        room,
        baseline ? POPULARITY_SCORER : 0,
        allowed ? putIds(engine, allowed) : 0,
        allowed?.length ?? 0,
        putIds(engine, excluded),
        excluded.length,
      ]);
      this.#check(
        engine.exports.ogf_recommender_recommend(model, putWho(engine, person), selection, results, found),
        person,
      );
    });
  }

  /** The prediction for one item, with the parts that add up to it and the user's ratings that weighed most. */
  explain(who: Who, item: Id): Explanation {
    const person = checkWho(who);
    const id = checkId(item, "item");
    const { items, values } = person.ratings;
    const hasRatings = this.info().feedback === "explicit" && values.length === items.length;
    return this.#call((engine, model) => {
      const result = engine.allocate(EXPLANATION_BYTES);
      this.#check(
        engine.exports.ogf_recommender_explain(model, putWho(engine, person), putIds(engine, [id]), result),
        person,
      );
      return readExplanation(engine, result, id, hasRatings);
    });
  }

  /** Items that the same people rated, and rated alike. Empty for an unknown item. */
  similarItems(item: Id, options: { count?: number | undefined } = {}): ScoredItem[] {
    checkOptions(options, "options", ["count"]);
    const { count = 10 } = options;
    const id = checkId(item, "item");
    return this.#list(checkCount(count), (engine, model, room, results, found) =>
      engine.check(
        engine.exports.ogf_recommender_similar_items(model, putIds(engine, [id]), room, results, found),
      ),
    );
  }

  /** The items most worth asking a new user about, in the order to ask. */
  onboarding(count = 10): ScoredItem[] {
    return this.#list(
      checkInteger(count, "count", 0, MAX_ONBOARDING),
      (engine, model, room, results, found) =>
        engine.check(engine.exports.ogf_recommender_onboarding(model, room, results, found)),
    );
  }

  /** Learns from the ratings, then stores them. A new rating of an item replaces the user's old one. */
  observe(user: Id, ratings: Iterable<Rating>): void {
    const person = { user: checkId(user, "user"), ratings: checkRatings(ratings) };
    this.#call((engine, model) =>
      this.#check(engine.exports.ogf_recommender_observe(model, putWho(engine, person)), person),
    );
  }

  /** Erases a user's id and ratings. Returns whether the model knew them. */
  forget(user: Id): boolean {
    const id = checkId(user, "user");
    const wasKnown = this.#call((engine, model) => {
      const result = engine.allocate(4);
      engine.check(engine.exports.ogf_recommender_forget(model, putIds(engine, [id]), result));
      return engine.words[result >>> 2] !== 0;
    });
    this.#handle.engine.wipeScratch();
    return wasKnown;
  }

  has(user: Id): boolean {
    const id = checkId(user, "user");
    return this.#call(
      (engine, model) => engine.exports.ogf_recommender_has_user(model, putIds(engine, [id])) !== 0,
    );
  }

  info(): RecommenderInfo {
    return this.#call((engine, model) => {
      const summary = engine.allocate(SUMMARY_BYTES);
      engine.exports.ogf_recommender_info(model, summary);
      return readSummary(engine, summary);
    });
  }

  save(): Uint8Array<ArrayBuffer> {
    return this.#call((engine, model) => {
      const size = engine.exports.ogf_recommender_saved_size(model) >>> 0;
      return engine.fill(size, (bytes) => engine.exports.ogf_recommender_save(model, bytes, size));
    });
  }

  /** Frees the model at once. Optional: dropping it is enough. */
  dispose(): void {
    this.#handle.dispose();
  }

  #call<Result>(work: (engine: RecommenderEngine, model: number) => Result): Result {
    const { engine, address } = this.#handle;
    return engine.frame(() => work(engine, address));
  }

  #check(status: number, { ratings }: CheckedWho): void {
    if (status !== 0) checkStatus(this.#handle.engine, status, ratings, () => this.info().scale);
  }

  #list(
    count: number,
    fill: (engine: RecommenderEngine, model: number, room: number, results: number, found: number) => void,
  ): ScoredItem[] {
    const room = count <= MAX_ONBOARDING ? count : Math.min(count, this.info().items);
    return this.#call((engine, model) => {
      const found = engine.allocate(4);
      const results = engine.allocate(SCORED_ITEM_BYTES * room);
      fill(engine, model, room, results, found);
      return readScoredItems(engine, results, engine.words[found >>> 2]);
    });
  }
}
