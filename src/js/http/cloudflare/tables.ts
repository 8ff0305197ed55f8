// A model in a Durable Object's SQLite database: one snapshot, in chunks, and a log of writes.
import type { ObjectStorage } from "./platform.js";

/** A row holds at most 2 MB. */
const CHUNK_BYTES = 1 << 20;

/** Writes that a snapshot already holds stay in the log this long, for readers that are a little behind. */
const KEPT_WRITES = 512;

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS head (format INTEGER NOT NULL, epoch TEXT NOT NULL, version INTEGER NOT NULL, length INTEGER NOT NULL);
  CREATE TABLE IF NOT EXISTS snapshot (start INTEGER PRIMARY KEY, bytes BLOB NOT NULL);
  CREATE TABLE IF NOT EXISTS log (version INTEGER PRIMARY KEY, entry TEXT NOT NULL)`;

/** The snapshot's version and length. Versions compare only within an epoch, which a forget or an upload ends. */
export interface Head {
  epoch: string;
  version: number;
  length: number;
}

export class ModelTables {
  readonly #storage: ObjectStorage;

  constructor(storage: ObjectStorage) {
    this.#storage = storage;
  }

  /** The tables come with the first snapshot, so that asking for a model that does not exist stores nothing. */
  head(): Head | undefined {
    if (this.#rows("SELECT 1 FROM sqlite_master WHERE name = 'head'").length === 0) return undefined;
    return this.#rows<Head>("SELECT epoch, version, length FROM head")[0];
  }

  snapshot({ length }: Head): Uint8Array {
    const file = new Uint8Array(length);
    const chunks = this.#storage.sql.exec<{ start: number; bytes: ArrayBuffer }>("SELECT * FROM snapshot");
    for (const { start, bytes } of chunks) file.set(new Uint8Array(bytes), start);
    return file;
  }

  /** The JSON of each logged write after a version, oldest first. */
  *writesAfter(version: number): Iterable<string> {
    const query = "SELECT entry FROM log WHERE version > ? ORDER BY version";
    for (const { entry } of this.#storage.sql.exec<{ entry: string }>(query, version)) yield entry;
  }

  measureAfter(version: number): { writes: number; length: number } {
    const query = "SELECT count(*) AS writes, total(length(entry)) AS length FROM log WHERE version > ?";
    return this.#rows<{ writes: number; length: number }>(query, version)[0];
  }

  append(version: number, entry: string): void {
    this.#rows("INSERT INTO log VALUES (?, ?)", version, entry);
  }

  /** One transaction, so a crash leaves the old snapshot and its log. A new epoch empties the log. */
  writeSnapshot(file: Uint8Array, { epoch, version, length }: Head): void {
    const isSameEpoch = this.head()?.epoch === epoch;
    this.#storage.transactionSync(() => {
      this.#rows(SCHEMA);
      this.#rows("DELETE FROM snapshot");
      for (let start = 0; start < length; start += CHUNK_BYTES)
        this.#rows("INSERT INTO snapshot VALUES (?, ?)", start, file.subarray(start, start + CHUNK_BYTES));
      if (isSameEpoch) this.#rows("DELETE FROM log WHERE version <= ?", version - KEPT_WRITES);
      else this.#rows("DELETE FROM log");
      this.#rows("DELETE FROM head");
      this.#rows("INSERT INTO head VALUES (1, ?, ?, ?)", epoch, version, length);
    });
  }

  #rows<Row>(...statement: Parameters<ObjectStorage["sql"]["exec"]>): Row[] {
    return [...this.#storage.sql.exec<Row>(...statement)];
  }
}
