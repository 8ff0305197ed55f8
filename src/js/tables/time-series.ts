// Several series over the same dates: a row for each series, a column for each, or a row for each value.
import { describe } from "../errors.js";
import { Context, type ReadOptions, type Row, type TableInput } from "./context.js";
import { isDate, isTime, TimeReader } from "./dates.js";
import { isKnownHeader, isValue, mostly, SAMPLE_ROWS } from "./header.js";
import { isMissing, isNumber, NumberReader } from "./numbers.js";
import { collect, recordsOf, rowFilter } from "./records.js";
import { idAliases, type Schema, simplify, TIME_ALIASES } from "./schema.js";
import { filledCells, isRule, openTable, type Table } from "./table.js";

export interface TimeSeries {
  /** One for each series. Several label columns are joined, as in "Ontario, Canada". */
  names: string[];
  /** Milliseconds since 1970, rising. */
  times: number[];
  /** `values[series][time]`, all finite. */
  values: Float64Array[];
}

/** As the file has them: in any order, with NaN for a gap. */
interface Unchecked {
  series: { name: string; line: number; values: number[] }[];
  times: { time: number; text: string; line: number }[];
}

const LONG_FORM: Schema = {
  usualNames: /series|cases/i,
  roles: [
    {
      name: "series",
      kind: "id",
      aliases: idAliases(
        "series",
        "place location country countryregion region state station sensor node entity name id",
      ),
    },
    { name: "time", kind: "time", aliases: TIME_ALIASES },
    { name: "value", kind: "number", aliases: ["value", "cases confirmed totalcases count measurement y"] },
  ],
};

const MAX_PREAMBLE_ROWS = 100;

/** R puts an X before a name that starts with a digit, and turns 1/22/20 into X1.22.20. */
function headerDate(cell: string): string {
  return cell.replace(/^X(\d+)\.(\d+)\.(\d+)$/, "$1/$2/$3");
}

function hasDatesAcross(cells: string[]): boolean {
  const dates = cells.map(headerDate).filter(isDate).length;
  return dates >= 2 && dates > cells.filter((cell) => isNumber(cell) && !isDate(cell)).length;
}

async function rowsUnder(header: Row, table: Table, context: Context): Promise<Row[]> {
  const rows = table.head.slice(table.head.indexOf(header) + 1).concat(await collect(table.rest));
  return rows.filter((row) => !isRule(row)).filter(rowFilter(header, header.cells.length, context));
}

function numberReader(
  rows: Row[],
  columns: number[],
  table: Table,
  context: Context,
): (row: Row, column: number) => number {
  const numbers = new NumberReader(context, table.separator);
  for (const { cells } of rows) for (const column of columns) numbers.learn(cells[column] ?? "");
  return ({ cells, line }, column) => numbers.read(cells[column] ?? "", "value", line) ?? Number.NaN;
}

function readTimes(cells: { text: string; line: number }[], context: Context): Unchecked["times"] {
  const reader = new TimeReader(context);
  for (const { text } of cells) reader.learn(text);
  return cells.map(({ text, line }) => {
    const time = reader.read(text, line);
    if (time === undefined) throw context.bad("a date is missing", line);
    return { time, text, line };
  });
}

async function readRowPerSeries(header: Row, table: Table, context: Context): Promise<Unchecked> {
  const names = header.cells.map(headerDate);
  const [first, last] = [names.findIndex(isDate), names.findLastIndex(isDate)];
  // Everything between the first date and the last must be a date, so that a mistyped one is not dropped.
  const columns = names
    .map((_, column) => column)
    .slice(first, last + 1)
    .filter((column) => names[column]);
  const rows = await rowsUnder(header, table, context);
  const others = names.map((_, column) => column).filter((column) => column < first || column > last);
  for (const column of others.filter((other) => /^\d+\W\d+\W\d+$/.test(names[other])))
    throw context.bad(`${describe(names[column])} is not a date or a timestamp`, header.line);
  const texts = others.filter((column) => column < first && mostly(rows, column, (cell) => !isNumber(cell)));
  const labels = texts.length
    ? texts
    : others.filter((column) => column < first && names[column]).slice(0, 1);
  const read = numberReader(rows, columns, table, context);
  return {
    times: readTimes(
      columns.map((column) => ({ text: names[column], line: header.line })),
      context,
    ),
    series: rows.map((row, index) => ({
      name:
        labels
          .map((column) => row.cells[column])
          .filter(Boolean)
          .join(", ") || String(index + 1),
      line: row.line,
      values: columns.map((column) => read(row, column)),
    })),
  };
}

async function readColumnPerSeries(
  header: Row,
  dateColumn: number,
  table: Table,
  context: Context,
): Promise<Unchecked> {
  const rows = await rowsUnder(header, table, context);
  const named = header.cells
    .map((_, column) => column)
    .filter((column) => column !== dateColumn && header.cells[column]);
  const columns = named.filter((column) => !/^(index|unnamed\d*)$/.test(simplify(header.cells[column])));
  const text = columns.find((column) => mostly(rows, column, (cell) => !isNumber(cell)));
  if (text !== undefined) {
    const example = `${context.flag("columns")} series=${text + 1},time=${dateColumn + 1},value=COLUMN`;
    throw context.ambiguous(
      `${describe(header.cells[text])} holds text; if it names the series, pass ${example}`,
      header.line,
    );
  }
  const read = numberReader(rows, columns, table, context);
  return {
    times: readTimes(
      rows.map(({ cells, line }) => ({ text: cells[dateColumn] ?? "", line })),
      context,
    ),
    series: columns.map((column) => ({
      name: header.cells[column],
      line: header.line,
      values: rows.map((row) => read(row, column)),
    })),
  };
}

async function readRowPerValue(table: Table, context: Context): Promise<Unchecked> {
  const series = new Map<string, Unchecked["series"][number]>();
  const positions = new Map<number, number>();
  const times: Unchecked["times"] = [];
  await collect(
    recordsOf(table, LONG_FORM, context, {
      build(record, line) {
        const [name, time, value] = record as [string, number, number];
        const position = positions.get(time) ?? times.push({ time, text: String(time), line }) - 1;
        const entry = series.get(name) ?? { name, line, values: [] };
        if (position in entry.values)
          throw context.bad(`${describe(name)} has a value for this date already`, line);
        entry.values[position] = value;
        positions.set(time, position);
        series.set(name, entry);
      },
    }),
  );
  return { series: [...series.values()], times };
}

function readAnyForm(table: Table, context: Context): Promise<Unchecked> {
  const top = table.head.slice(0, MAX_PREAMBLE_ROWS);
  const across = top.find(({ cells }) => hasDatesAcross(cells));
  const long =
    context.options.columns !== undefined ||
    top.some(({ cells }) => isKnownHeader(LONG_FORM, context, cells));
  if (long) return readRowPerValue(table, context);
  if (across) return readRowPerSeries(across, table, context);

  const start = top.findIndex(
    (row) => filledCells(row) > 1 && row.cells.some(isTime) && row.cells.filter(isValue).length > 1,
  );
  const header = top.slice(0, Math.max(0, start)).findLast((row) => !isRule(row));
  if (!header || header.cells.slice(1).every(isMissing)) {
    if (start >= 0 && filledCells(top[start]) === 3) return readRowPerValue(table, context);
    throw context.bad(
      "expected a header of dates, or a column of dates under a header of names",
      top[0].line,
    );
  }
  const sample = table.head.slice(start, start + SAMPLE_ROWS);
  const dated = header.cells.findIndex((_, column) => mostly(sample, column, isDate));
  return readColumnPerSeries(header, dated >= 0 ? dated : top[start].cells.findIndex(isTime), table, context);
}

function sortAndCheck({ series, times }: Unchecked, context: Context): TimeSeries {
  const order = times.map((_, index) => index).sort((a, b) => times[a].time - times[b].time);
  const twice = order.find((index, rank) => rank > 0 && times[index].time === times[order[rank - 1]].time);
  if (twice !== undefined)
    throw context.bad(`the date ${describe(times[twice].text)} appears twice`, times[twice].line);
  const sorted = series.map((entry) => ({
    ...entry,
    values: Float64Array.from(order, (index) => entry.values[index]),
  }));
  const complete = sorted.filter(({ values }) => !values.some(Number.isNaN));
  const gap = sorted.find(({ values }) => values.some(Number.isNaN));
  context.reportTallies();
  if (gap) {
    const date = new Date(times[order[gap.values.findIndex(Number.isNaN)]].time).toJSON()?.slice(0, 10);
    const example = `${describe(gap.name)} has no value for ${date}`;
    if (complete.length === 0) throw context.bad(`no series is complete: ${example}`, gap.line);
    context.warn("gaps", `skipped ${sorted.length - complete.length} series with gaps: ${example}`, gap.line);
  }
  if (complete.length === 0) throw context.bad("there are no series");
  return {
    names: complete.map(({ name }) => name),
    times: order.map((index) => times[index].time),
    values: complete.map(({ values }) => values),
  };
}

/** A series with a gap is skipped with a warning. Numeric columns beside the dates, such as coordinates, are ignored. */
export async function readTimeSeries(input: TableInput, options: ReadOptions = {}): Promise<TimeSeries> {
  const context = new Context(options, input);
  const isHeader = (cells: string[]): boolean =>
    hasDatesAcross(cells) || isKnownHeader(LONG_FORM, context, cells);
  const table = await openTable(input, context, { usualNames: LONG_FORM.usualNames, isHeader });
  try {
    return sortAndCheck(await readAnyForm(table, context), context);
  } finally {
    await table.rest.return(undefined);
  }
}
