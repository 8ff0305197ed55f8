// A user's file and how to read it. It can be sent to a worker, which does the reading.
import type { TableSettings } from "online-graph-filter/tables";

export type Kind = "ratings" | "titles" | "series";

export interface Source {
  /** The file's name, or its path under `ogf demo --data`. */
  name: string;
  file: Blob;
  settings: TableSettings;
}

export interface Inspection {
  kind: Kind;
  summary: string;
  warnings: string[];
  /** Whether it is a zip archive that holds titles as well as ratings. */
  hasTitles?: boolean;
}

export interface DataSet extends Source, Inspection {
  titles?: Source;
}
