// Tables I and II, as one small table for each data set, so that they fit any width.
import {
  DATASET_LABELS,
  METHOD_LABELS,
  PUBLISHED_NRMSE,
  PUBLISHED_REGRET,
  type Report,
  TABLE_METHODS,
} from "online-graph-filter/experiments";
import { element } from "../shell/dom.js";
import { count, significant } from "../shell/format.js";

type Dataset = Report["results"][number]["dataset"];
type Method = (typeof TABLE_METHODS)[number];

/** `value` is null for a method that diverged. */
interface Entry {
  value: number | null;
  sd?: number | null;
}

interface Row {
  method: Method;
  published?: Entry;
  sameGrid?: Entry;
  widerGrid?: Entry;
}

const SYNTHETIC = ["filter", "wmean", "kernel"] as const;
const GENERATED = "Generated data";
const REAL = ["movielens", "covid"] as const;

function cell(entry: Entry | undefined, column: "published" | "same" | "wider"): HTMLElement {
  if (!entry) return element("td", { class: column }, "–");
  if (entry.value === null) return element("td", { class: column }, "diverged");
  // A published figure keeps the digits that it was printed with.
  const format = (value: number, digits: number) =>
    column === "published" ? String(value) : significant(value, digits);
  const spread = entry.sd ? element("small", {}, ` ± ${format(entry.sd, 1)}`) : undefined;
  return element("td", { class: column }, element("span", {}, format(entry.value, 2)), spread);
}

function table(dataset: Dataset, note: Node | string, rows: Row[]): HTMLElement {
  const head = ["Method", "Paper", "Same grid", "Wider grid"].map((title) =>
    element("th", { scope: "col" }, title),
  );
  const body = rows.map(({ method, published, sameGrid, widerGrid }) =>
    element(
      "tr",
      { "data-method": method },
      element("th", { scope: "row" }, METHOD_LABELS[method]),
      cell(published, "published"),
      cell(sameGrid, "same"),
      cell(widerGrid, "wider"),
    ),
  );
  const caption = element(
    "caption",
    {},
    element("b", {}, DATASET_LABELS[dataset]),
    element("span", { class: "hint" }, note),
  );
  const parts = [caption, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body)];
  return element(
    "div",
    { class: "panel" },
    element("table", { class: "results", "data-dataset": dataset }, ...parts),
  );
}

/** Names the source, since any ratings may stand in the MovieLens column, and any counts in COVID's. */
function runsNote(dataset: Dataset, reports: Report[], source: string | undefined): Node | string {
  const report = reports.find(({ results }) => results.some((result) => result.dataset === dataset));
  if (source === undefined) return element("a", { href: "#data" }, "Needs a file");
  if (!report) return `${source}, no run yet`;
  return `${source}, ${report.finishedJobs < report.jobs ? "unfinished" : count(report.runs, "run")}`;
}

export function errorTables(reports: Report[], files: { ratings?: string; series?: string }): HTMLElement[] {
  const results = reports.flatMap((report) => report.results);
  const datasets = new Set<Dataset>([...SYNTHETIC, ...REAL, ...results.map(({ dataset }) => dataset)]);
  const entry = (given: { nrmse: number | null; sd: number | null } | null | undefined): Entry | undefined =>
    given ? { value: given.nrmse, sd: given.sd } : undefined;
  const sources = {
    filter: GENERATED,
    wmean: GENERATED,
    kernel: GENERATED,
    movielens: files.ratings,
    covid: files.series,
    "covid-log": files.series,
  };
  return [...datasets].map((dataset) => {
    const rows = TABLE_METHODS.map((method): Row => {
      const result = results.find((found) => found.dataset === dataset && found.method === method);
      const published = entry(PUBLISHED_NRMSE[dataset]?.[method]);
      // A method with nothing to tune scores the same on both grids.
      return { method, published, sameGrid: entry(result?.paperGrid ?? result), widerGrid: entry(result) };
    });
    return table(dataset, runsNote(dataset, reports, sources[dataset]), rows);
  });
}

export function regretTables(reports: Report[]): HTMLElement[] {
  const results = reports.flatMap((report) => report.regret);
  const entry = (
    given: { regret: number | null; sd: number | null } | null | undefined,
  ): Entry | undefined => (given ? { value: given.regret, sd: given.sd } : undefined);
  return SYNTHETIC.map((dataset) => {
    const rows = TABLE_METHODS.flatMap((method): Row[] => {
      const value = PUBLISHED_REGRET[dataset]?.[method];
      const result = results.find((found) => found.dataset === dataset && found.method === method);
      if (value === undefined) return [];
      return [{ method, published: { value }, sameGrid: entry(result?.paperGrid), widerGrid: entry(result) }];
    });
    return table(dataset, runsNote(dataset, reports, GENERATED), rows);
  });
}
