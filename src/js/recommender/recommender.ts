import { checkBytes, checkChoice, checkInteger, checkOptions } from "../checks.js";
import { Handle } from "../engine/pool.js";
import { OgfError } from "../errors.js";
import {
  LIST_BASELINES,
  MAX_ONBOARDING,
  RATING_BASELINES,
  type RecommenderEngine,
  type RecommenderExports,
  RULES,
  recommenderPool,
} from "./abi.js";
import {
  type CheckedSelection,
  checkId,
  checkIds,
  checkItemFields,
  checkKeep,
  checkRatings,
  checkRequest,
  checkRows,
  checkSelection,
  checkShowing,
  checkTags,
  type RatingList,
  SHAPING_OPTIONS,
} from "./arguments.js";
import { fit, type Rows } from "./fit.js";
import { readHistory, readIds, readItem, readShelves, readUserTags } from "./records.js";
import {
  EXPLANATION_BYTES,
  ID_BYTES,
  PREDICTION_BYTES,
  RECOMMENDATION_BYTES,
  readExplanation,
  readPredictions,
  readScoredItems,
  readSummary,
  SCORED_ITEM_BYTES,
  SUMMARY_BYTES,
} from "./results.js";
import {
  checkStatus,
  putArrangement,
  putContext,
  putEvents,
  putIds,
  putSelection,
  putWho,
  setItem,
  setUser,
  show,
} from "./structs.js";
import type {
  AudienceOptions,
  Explanation,
  FitOptions,
  Id,
  ItemFields,
  ItemRecord,
  ListedItem,
  ListOptions,
  LoadOptions,
  PastEvent,
  Prediction,
  PredictOptions,
  RankingOptions,
  Rating,
  RecommenderInfo,
  RecommendOptions,
  Row,
  RuleShare,
  ScoredItem,
  ScoredUser,
  ShelfCounts,
  ShownOptions,
  TimeWarning,
  UserFields,
  Who,
} from "./types.js";
import { timeWarnings, Warner } from "./warnings.js";

const LIST_OPTIONS = ["count", ...SHAPING_OPTIONS, "minAudience"];
const RANKING_OPTIONS = ["time", "repeats", "minAudience"];
const RECOMMEND_OPTIONS = [...LIST_OPTIONS, "time", "repeats", "explore", "seed", "baseline"];

/** How the file of a running `ogf serve --journal` starts. */
const JOURNAL_MARK = "ogf-journal ";

type Fill = (engine: RecommenderEngine, model: number, room: number, results: number, found: number) => void;
type Erasure =
  | "ogf_recommender_forget"
  | "ogf_recommender_remove_item"
  | "ogf_recommender_remove_rating"
  | "ogf_recommender_merge_users";

/** Scores items for users with little or no history, and learns from each event it observes. */
export class Recommender {
  readonly #handle: Handle<RecommenderExports>;
  readonly #warner: Warner;

  private constructor(engine: RecommenderEngine, address: number, warner: Warner) {
    this.#handle = new Handle(engine, address, engine.exports.ogf_recommender_destroy);
    this.#warner = warner;
    this.#followWarnings();
  }

  /** Rows may come in any order, and are put in that of their times. No rows give an empty model. */
  static async fit(rows: Rows, options: FitOptions = {}): Promise<Recommender> {
    const engine = await recommenderPool.engine();
    return fit(engine, rows, options, (address, warner) => new Recommender(engine, address, warner));
  }

  static async load(bytes: ArrayBufferView | ArrayBuffer, options: LoadOptions = {}): Promise<Recommender> {
    // As a callback of `map` or `then`, it may be given anything here.
    const warner = new Warner(options?.onWarning);
    const file = checkBytes(bytes, "bytes");
    if (String.fromCharCode(...file.subarray(0, JOURNAL_MARK.length)) === JOURNAL_MARK) {
      const advice = "stop that server, or fetch GET /v1/model";
      throw new OgfError("not-a-model", `the file is a journal of ogf serve --journal: ${advice}`);
    }
    const engine = await recommenderPool.engine();
    const address = engine.make((model) =>
      engine.exports.ogf_recommender_load(engine.putBytes(file), file.length, model),
    );
    return new Recommender(engine, address, warner);
  }

  /** The expected rating of each item, in the order asked. */
  predict(who: Who, items: Iterable<Id>, options: PredictOptions = {}): Prediction[] {
    checkOptions(options, "options", ["baseline", "minAudience"]);
    const { baseline, minAudience } = options;
    const scorer =
      baseline === undefined
        ? 0
        : 1 + RATING_BASELINES.indexOf(checkChoice(baseline, "baseline", RATING_BASELINES));
    const request = checkRequest(who, { minAudience });
    const ids = checkIds(items, "items");
    request.ratings.warn(this.#warner);
    return this.#call((engine, model) => {
      const results = engine.allocate(PREDICTION_BYTES * ids.length);
      const status = engine.exports.ogf_recommender_predict_with(
        model,
        putWho(engine, request),
        putContext(engine, request),
        putIds(engine, ids),
        ids.length,
        scorer,
        results,
      );
      this.#check(status, request.ratings);
      return readPredictions(engine, results, ids);
    });
  }

  /** The items that the user is most likely to choose next and like. A score is from 0 to 1, not a rating. */
  recommend(who: Who, options: RecommendOptions = {}): ListedItem[] {
    checkOptions(options, "options", RECOMMEND_OPTIONS);
    const { baseline } = options;
    const scorer =
      baseline === undefined
        ? 0
        : 1 +
          RATING_BASELINES.length +
          LIST_BASELINES.indexOf(checkChoice(baseline, "baseline", LIST_BASELINES));
    const request = checkRequest(who, options);
    const selection = checkSelection(options);
    request.ratings.warn(this.#warner);
    return this.#shelf(selection, (engine, model, room, results, found) => {
      const status = engine.exports.ogf_recommender_recommend_arranged(
        model,
        putWho(engine, request),
        putContext(engine, request),
        putSelection(engine, selection, room, scorer),
        putArrangement(engine, selection),
        results,
        found,
      );
      this.#check(status, request.ratings);
    });
  }

  /** One item's prediction, with the parts that add up to it, and the reasons to recommend it. */
  explain(who: Who, item: Id, options: RankingOptions = {}): Explanation {
    checkOptions(options, "options", RANKING_OPTIONS);
    const request = checkRequest(who, options);
    const id = checkId(item, "item");
    const { items, values } = request.ratings;
    request.ratings.warn(this.#warner);
    const hasRatings = this.info().feedback === "explicit" && values.length === items.length;
    return this.#call((engine, model) => {
      const result = engine.allocate(EXPLANATION_BYTES + RECOMMENDATION_BYTES);
      const status = engine.exports.ogf_recommender_explain_with(
        model,
        putWho(engine, request),
        putContext(engine, request),
        putIds(engine, [id]),
        result,
        result + EXPLANATION_BYTES,
      );
      this.#check(status, request.ratings);
      return readExplanation(engine, result, id, hasRatings);
    });
  }

  /** How much each rule moves this visitor's list, as the model has learned to mix them. */
  mix(who: Who = {}, options: RankingOptions = {}): RuleShare[] {
    checkOptions(options, "options", RANKING_OPTIONS);
    const request = checkRequest(who, options);
    request.ratings.warn(this.#warner);
    return this.#call((engine, model) => {
      const shares = engine.allocate(8 * RULES.length);
      const status = engine.exports.ogf_recommender_mix(
        model,
        putWho(engine, request),
        putContext(engine, request),
        shares,
        RULES.length,
      );
      this.#check(status, request.ratings);
      return RULES.map((rule, i) => ({ rule, share: engine.doubles[(shares >>> 3) + i] }));
    });
  }

  /**
   * Items that the same people chose and rated alike, or that are tagged alike. For a cart, those that go with all
   * of it. Empty if no item is known.
   */
  similarItems(item: Id | Iterable<Id>, options: ListOptions = {}): ListedItem[] {
    checkOptions(options, "options", LIST_OPTIONS);
    const isCart = typeof item === "object" && item !== null && Symbol.iterator in item;
    const ids = isCart ? checkIds(item, "items") : [checkId(item, "item")];
    const request = checkRequest({}, options);
    const selection = checkSelection(options);
    return this.#shelf(selection, (engine, model, room, results, found) =>
      engine.check(
        engine.exports.ogf_recommender_similar_arranged(
          model,
          putIds(engine, ids),
          ids.length,
          putContext(engine, request),
          putSelection(engine, selection, room),
          putArrangement(engine, selection),
          results,
          found,
        ),
      ),
    );
  }

  /** Users who chose the same items, and rated them alike. Empty for an unknown user. */
  similarUsers(user: Id, options: { count?: number | undefined } = {}): ScoredUser[] {
    checkOptions(options, "options", ["count"]);
    const id = checkId(user, "user");
    return this.#list(checkSelection(options).count, "users", (engine, model, room, results, found) =>
      engine.check(
        engine.exports.ogf_recommender_similar_users(model, putIds(engine, [id]), room, results, found),
      ),
    ).map(({ item, score }) => ({ user: item, score }));
  }

  /** The items most worth asking a new user about, in the order to ask. */
  onboarding(count = 10, options: AudienceOptions = {}): ScoredItem[] {
    checkOptions(options, "options", ["minAudience"]);
    const request = checkRequest({}, options);
    return this.#list(
      checkInteger(count, "count", 0, MAX_ONBOARDING),
      "items",
      (engine, model, room, results, found) =>
        engine.check(
          engine.exports.ogf_recommender_onboarding_with(
            model,
            putContext(engine, request),
            room,
            results,
            found,
          ),
        ),
    );
  }

  /** Learns from a user's events, then stores them. Sending the same events again changes nothing. */
  observe(user: Id, ratings: Iterable<Rating>): void {
    const id = checkId(user, "user");
    this.#observe(checkRatings(ratings), id);
  }

  /** The same for the events of many users, in the order of their times. All are taken, or none. */
  observeMany(rows: Iterable<Row>): void {
    this.#observe(checkRows(rows));
  }

  /** Notes that this list was put before the user. Their next event on one of its items is then a click. */
  shown(user: Id, items: Iterable<Id>, options: ShownOptions = {}): void {
    checkOptions(options, "options", ["time", "ordered", "shelf", "holdout"]);
    const list = checkShowing(user, items, options);
    this.#call((engine, model) => show(engine, model, list));
  }

  /** Gives `into` the events and tags of `from`, who is then gone. Returns whether the model knew `from`. */
  mergeUsers(from: Id, into: Id): boolean {
    return this.#erase("ogf_recommender_merge_users", [checkId(from, "from"), checkId(into, "into")]);
  }

  /** Creates or updates an item. It can be recommended from now on, with or without events. */
  setItem(item: Id, fields: ItemFields = {}): void {
    const id = checkId(item, "item");
    checkOptions(fields, "fields", ["tags", "available", "data"]);
    const checked = checkItemFields(fields);
    this.#call((engine, model) => setItem(engine, model, id, checked));
  }

  /** Replaces a user's tags. */
  setUser(user: Id, fields: UserFields = {}): void {
    const id = checkId(user, "user");
    checkOptions(fields, "fields", ["tags"]);
    const { tags } = fields;
    const checked = tags === undefined ? tags : checkTags(tags, "tags");
    this.#call((engine, model) => checked && setUser(engine, model, id, checked));
  }

  /** The most user–item pairs to hold, or Infinity. Later writes work off any excess, a few users at a time. */
  setKeep(pairs: number): void {
    const keep = checkKeep(pairs);
    this.#call((engine, model) => engine.check(engine.exports.ogf_recommender_set_keep(model, keep)));
  }

  /** What `setKeep` or the fit last set. */
  keep(): number {
    return (
      this.#call((engine, model) => engine.exports.ogf_recommender_keep(model) >>> 0) ||
      Number.POSITIVE_INFINITY
    );
  }

  /** Erases a user's id, events and tags, and what they were shown. Returns whether the model knew them. */
  forget(user: Id): boolean {
    return this.#erase("ogf_recommender_forget", [checkId(user, "user")]);
  }

  /** Erases an item, with its events. Returns whether the model knew it. */
  removeItem(item: Id): boolean {
    return this.#erase("ogf_recommender_remove_item", [checkId(item, "item")]);
  }

  /** Erases what one user did with one item. Returns whether there was anything. */
  removeRating(user: Id, item: Id): boolean {
    return this.#erase("ogf_recommender_remove_rating", [checkId(user, "user"), checkId(item, "item")]);
  }

  has(user: Id): boolean {
    const id = checkId(user, "user");
    return this.#call(
      (engine, model) => engine.exports.ogf_recommender_has_user(model, putIds(engine, [id])) !== 0,
    );
  }

  item(item: Id): ItemRecord | undefined {
    const id = checkId(item, "item");
    return this.#call((engine, model) => readItem(engine, model, id, true));
  }

  user(user: Id): { tags: string[] } | undefined {
    const id = checkId(user, "user");
    return this.has(id)
      ? { tags: this.#call((engine, model) => readUserTags(engine, model, id)) }
      : undefined;
  }

  /** The user's latest event with each item, oldest first. Empty for an unknown user. */
  history(user: Id): PastEvent[] {
    const id = checkId(user, "user");
    return this.#call((engine, model) => readHistory(engine, model, id));
  }

  /** How many lists each shelf has shown, and how many of them got a click. */
  shelves(): ShelfCounts[] {
    return this.#call(readShelves);
  }

  /** What is wrong with the times of many of the latest events. */
  warnings(): TimeWarning[] {
    return timeWarnings(this.#handle.engine.exports.ogf_recommender_warnings(this.#handle.address));
  }

  /** Every item's id, in no particular order. Later writes do not change the array. */
  items(): string[] {
    return this.#ids("items");
  }

  users(): string[] {
    return this.#ids("users");
  }

  info(): RecommenderInfo {
    return this.#call((engine, model) => {
      const summary = engine.allocate(SUMMARY_BYTES);
      engine.exports.ogf_recommender_info(model, summary);
      return readSummary(engine, summary, engine.exports.ogf_recommender_memory(model));
    });
  }

  save(): Uint8Array<ArrayBuffer> {
    return this.#call((engine, model) => {
      const result = engine.allocate(8);
      engine.check(engine.exports.ogf_recommender_save_new(model, result, result + 4));
      return engine.take(engine.words[result >>> 2], engine.words[(result >>> 2) + 1]);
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

  #check(status: number, ratings: RatingList): void {
    if (status !== 0) checkStatus(this.#handle.engine, status, ratings, () => this.info().scale);
  }

  #followWarnings(): void {
    const { engine, address } = this.#handle;
    this.#warner.follow(engine.exports.ogf_recommender_warnings(address));
  }

  #observe(list: RatingList, user?: string): void {
    list.warn(this.#warner);
    this.#call((engine, model) =>
      this.#check(engine.exports.ogf_recommender_observe_events(model, putEvents(engine, list, user)), list),
    );
    this.#followWarnings();
  }

  #erase(call: Erasure, ids: string[]): boolean {
    const wasKnown = this.#call((engine, model) => {
      const result = engine.allocate(4);
      engine.check(engine.exports[call](model, ...ids.map((id) => putIds(engine, [id])), result));
      return engine.words[result >>> 2] !== 0;
    });
    this.#handle.engine.wipeScratch();
    return wasKnown;
  }

  #ids(kind: "items" | "users"): string[] {
    const count = this.info()[kind];
    return this.#call((engine, model) => {
      const ids = engine.allocate(ID_BYTES * count);
      engine.exports[`ogf_recommender_${kind}`](model, ids, count);
      return readIds(engine, ids, count);
    });
  }

  #shelf({ count, hasData }: CheckedSelection, fill: Fill): ListedItem[] {
    const listed = this.#list(count, "items", fill);
    if (!hasData) return listed;
    return listed.map((entry) => {
      const data = this.#call((engine, model) => readItem(engine, model, entry.item, false)?.data);
      return data === undefined ? entry : { ...entry, data };
    });
  }

  #list(count: number, kind: "items" | "users", fill: Fill): ScoredItem[] {
    const room = count <= MAX_ONBOARDING ? count : Math.min(count, this.info()[kind]);
    return this.#call((engine, model) => {
      const found = engine.allocate(4);
      const results = engine.allocate(SCORED_ITEM_BYTES * room);
      fill(engine, model, room, results, found);
      return readScoredItems(engine, results, engine.words[found >>> 2]);
    });
  }
}
