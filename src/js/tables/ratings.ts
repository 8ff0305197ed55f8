// Ratings and the titles of the items rated.
import { OgfError } from "../errors.js";
import { Context, type ReadOptions, type TableInput } from "./context.js";
import { collect, readRecords } from "./records.js";
import { idAliases, type Schema, TIME_ALIASES } from "./schema.js";

export interface RatingRow {
  user: string;
  item: string;
  /** Absent in a file of implicit feedback. */
  rating?: number;
  /** Milliseconds since 1970, when times were asked for and the row has one. */
  time?: number;
}

export interface RatingsOptions extends ReadOptions {
  /** Read the time column too. Off by default, so that a date's spelling cannot stop a job that ignores it. */
  times?: boolean;
}

/** Batches of rows, to be read once. `Recommender.fit` takes it as it is. The counts grow as it is read. */
export interface RatingsReader extends AsyncIterable<RatingRow[]> {
  readonly rows: number;
  /** Rows left out for lack of a user, an item or a rating. */
  readonly skipped: number;
  /** The roles that have a column, known from the first batch on. */
  readonly columns: readonly string[];
  /** Every row at once, for a file that fits in memory. */
  toArray(): Promise<RatingRow[]>;
}

const ITEM_ALIASES = [
  ...idAliases(
    "item",
    "movie product film book song track article game anime business recipe joke video content sku asin isbn " +
      "stock app course restaurant artikel produkt produit producto",
  ),
  "iid pid mid",
];

const RATINGS: Schema = {
  usualNames: /^(u\.data|.*(ratings?|interactions|reviews|events)(\.\w+)?)$/i,
  roles: [
    {
      name: "user",
      kind: "id",
      aliases: [
        ...idAliases(
          "user",
          "customer reviewer member visitor client person account reader player buyer rater profile " +
            "benutzer nutzer kunde utilisateur usuario",
        ),
        "uid",
        "session sessionid email",
      ],
    },
    { name: "item", kind: "id", aliases: [...ITEM_ALIASES, "title movietitle booktitle", "artist artistid"] },
    {
      name: "rating",
      kind: "number",
      optional: true,
      limit: 1e15,
      aliases: [
        "rating",
        "ratings userrating myrating yourrating bookrating movierating ratingvalue starrating stars star overall",
        "score rate reviewscore grade vote preference bewertung valoracion calificacion",
        "value",
      ],
    },
    { name: "time", kind: "time", optional: true, aliases: TIME_ALIASES },
  ],
};

const TITLES: Schema = {
  usualNames: /^(u\.item|(movies|items|titles|products|books)(\.\w+)?)$/i,
  expectsExtras: true,
  roles: [
    {
      name: "item",
      kind: "id",
      aliases: [ITEM_ALIASES[0], ITEM_ALIASES[2], "id", "item", ITEM_ALIASES[3], "iid pid mid"],
    },
    {
      name: "title",
      kind: "text",
      aliases: [
        "title",
        "movietitle booktitle itemtitle producttitle primarytitle titel titre titulo",
        `name ${ITEM_ALIASES[4]}`,
        "label description",
      ],
    },
  ],
};

export function readRatings(input: TableInput, options: RatingsOptions = {}): RatingsReader {
  const context = new Context(options, input, ["times"]);
  let started = false;
  const reader = {
    rows: 0,
    skipped: 0,
    columns: [] as string[],
    toArray: (): Promise<RatingRow[]> => collect(reader),
    [Symbol.asyncIterator](): AsyncIterator<RatingRow[]> {
      if (started)
        throw new OgfError("invalid-argument", "these ratings were read already; call readRatings again");
      started = true;
      return readRecords(input, RATINGS, context, {
        unread: options.times ? [] : ["time"],
        mayLack: ["time"],
        onLayout: (roles) => reader.columns.push(...roles),
        onSkip: () => reader.skipped++,
        build(values) {
          reader.rows++;
          const [user, item, rating, time] = values as [string, string, number?, number?];
          const row: RatingRow = rating === undefined ? { user, item } : { user, item, rating };
          if (time !== undefined) row.time = time;
          return row;
        },
      });
    },
  };
  return reader;
}

/** Each item's title, by its id. */
export async function readTitles(input: TableInput, options: ReadOptions = {}): Promise<Map<string, string>> {
  const context = new Context(options, input);
  const titles = new Map<string, string>();
  await collect(
    readRecords(input, TITLES, context, {
      build(values, line) {
        const [item, title] = values as [string, string];
        if ((titles.get(item) ?? title) !== title)
          context.tally("replaced", line, (rows) => `${rows} replaced an earlier title of the same item`);
        titles.set(item, title);
      },
    }),
  );
  return titles;
}
