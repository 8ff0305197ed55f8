import Papa from "papaparse";

/** Text that a spreadsheet would run. A plain negative number is harmless, and may be an id. */
const FORMULA = /^(?!-\d+(\.\d+)?$)(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])/;

/** CSV text in which every text cell stays text in a spreadsheet: a would-be formula gets a leading apostrophe. */
export function formatCsv(rows: readonly (readonly (string | number | null | undefined)[])[]): string {
  return `${Papa.unparse(rows as unknown[][], { newline: "\n", escapeFormulae: FORMULA })}\n`;
}
