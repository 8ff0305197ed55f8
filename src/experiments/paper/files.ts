import { formatCsv } from "../../js/tables/csv-output.js";
import type { Report } from "./report.js";

type Cell = string | number | null | undefined;

/** The columns are the keys of the first row. */
function csvOf(rows: readonly object[]): string | undefined {
  if (rows.length === 0) return undefined;
  return formatCsv([Object.keys(rows[0]), ...rows.map((row) => Object.values(row) as Cell[])]);
}

/** A report as JSON and CSV, by file name. A table with no rows has no file. */
export function reportFiles(report: Report): Record<string, string> {
  const { results, regret, figures } = report;
  const files = {
    "results.json": `${JSON.stringify(report)}\n`,
    "table1.csv": csvOf(
      results.map(({ paperGrid, published, ...row }) => ({
        ...row,
        paperGridNrmse: paperGrid?.nrmse,
        paperGridSd: paperGrid?.sd,
        publishedNrmse: published?.nrmse,
        publishedSd: published?.sd,
      })),
    ),
    "table2.csv": csvOf(
      regret.map(({ paperGrid, published, ...row }) => ({
        ...row,
        paperGridRegret: paperGrid.regret,
        paperGridSd: paperGrid.sd,
        paperGridBound: paperGrid.bound,
        publishedRegret: published,
      })),
    ),
    "errors.csv": csvOf(figures.errors),
    "order.csv": csvOf(figures.order),
    "regret.csv": csvOf(figures.regret),
    "step-size.csv": csvOf(figures.stepSize),
  };
  return Object.fromEntries(
    Object.entries(files).filter((file): file is [string, string] => file[1] !== undefined),
  );
}
