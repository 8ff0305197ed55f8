import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { SYNTHETIC_LIMITS } from "../../experiments/data/synthetic.js";
import {
  buildReport,
  DATASET_LABELS,
  type Experiment,
  prepareExperiment,
  type Report,
  type RunResult,
  reportFiles,
} from "../../experiments/index.js";
import {
  EXPERIMENT_KINDS,
  LEAST_ARRIVALS,
  LEAST_STARTING_NODES,
  MAX_RUNS,
} from "../../experiments/paper/experiment.js";
import { readRatings, readTimeSeries } from "../../js/tables/index.js";
import { defineCommand, type OptionValues } from "../command.js";
import { fileError, UsageError } from "../errors.js";
import { formatReport } from "../experiment-tables.js";
import { choiceOption, integerOption, JSON_OPTION } from "../options.js";
import { counted, note, print, printJson } from "../output.js";
import { withProgress } from "../progress.js";
import { replaceFile } from "../replace-file.js";
import { readTableFile, TABLE_OPTIONS } from "../table-file.js";

const SIZE_OPTIONS = {
  "starting-nodes": { value: "N", help: "For synthetic: the starting graph's size (default 100)" },
  arrivals: { value: "N", help: "For synthetic: how many nodes arrive (default 1000)" },
} as const;

const OPTIONS = {
  runs: { value: "N", help: "How many realisations (default: the paper's 10, or 20 for covid)" },
  seed: { value: "N", help: "Other random draws (default 0)" },
  out: { value: "DIR", short: "o", help: "Write the tables as CSV and JSON, and the figures as CSV and SVG" },
  ...JSON_OPTION,
  ...SIZE_OPTIONS,
  ...TABLE_OPTIONS,
} as const;

const SOURCES = {
  movielens: "u.data or the zip from https://grouplens.org/datasets/movielens/100k/",
  covid: "time_series_covid19_confirmed_global.csv from https://github.com/CSSEGISandData/COVID-19",
};

function prepare([name, path]: string[], options: OptionValues<typeof OPTIONS>): Promise<Experiment> {
  const kind = choiceOption(name, "the experiment", EXPERIMENT_KINDS) as (typeof EXPERIMENT_KINDS)[number];
  const shared = {
    runs: integerOption(options.runs, "--runs", 1, MAX_RUNS),
    seed: integerOption(options.seed, "--seed", 0),
  };
  const unused = Object.keys(kind === "synthetic" ? TABLE_OPTIONS : SIZE_OPTIONS).find(
    (flag) => flag in options,
  );
  if (unused) throw new UsageError(`--${unused} does not apply to the ${kind} experiment`);
  if (kind === "synthetic") {
    if (path !== undefined) throw new UsageError("the synthetic experiment takes no file");
    return prepareExperiment({
      kind,
      ...shared,
      startingNodes: integerOption(
        options["starting-nodes"],
        "--starting-nodes",
        LEAST_STARTING_NODES,
        SYNTHETIC_LIMITS.startingNodes,
      ),
      arrivals: integerOption(options.arrivals, "--arrivals", LEAST_ARRIVALS, SYNTHETIC_LIMITS.arrivals),
    });
  }
  if (path === undefined) throw new UsageError(`FILE is missing: give ${SOURCES[kind]}`);
  return readTableFile(path, options, async (input, settings) =>
    prepareExperiment(
      kind === "movielens"
        ? { kind, ...shared, ratings: readRatings(input, settings) }
        : { kind, ...shared, series: await readTimeSeries(input, settings) },
    ),
  );
}

function runAll({ plan, run }: Experiment): Promise<Report> {
  return withProgress("Starting", async (progress) => {
    const results: RunResult[] = [];
    for (let job = 0; job < plan.jobs; job++) {
      const number = `${Math.floor(job / plan.datasets.length) + 1} of ${plan.runs}`;
      const label = `Run ${number}: ${DATASET_LABELS[plan.datasets[job % plan.datasets.length]]}`;
      // A log gets no bar, and minutes of silence would look like a hang.
      if (!process.stderr.isTTY && job % plan.datasets.length === 0) note(`Run ${number}`);
      progress.update(job / plan.jobs, label);
      results.push(await run(job, (fraction) => progress.update((job + fraction) / plan.jobs)));
    }
    return buildReport(plan, results);
  });
}

async function writeFiles(folder: string, report: Report): Promise<void> {
  // Loaded late, because they are slow to load and `ogf --help` imports every command.
  const { figuresOf, svgFile } = await import("../../experiments/plots/index.js");
  const { document } = (await import("linkedom")).parseHTML("<!doctype html><html></html>");
  const files = Object.entries(reportFiles(report));
  for (const figure of figuresOf(report)) files.push([`${figure.name}.svg`, svgFile(figure, { document })]);
  for (const [name, content] of files) await replaceFile(join(folder, name), content);
  note(`Wrote ${counted(files.length, "file")} to ${folder}`);
}

export default defineCommand({
  summary: "Rerun one of the paper's experiments",
  arguments: ["synthetic|movielens|covid", "[FILE]"],
  details: `Tunes every method on validation arrivals, and prints its test error beside the
published one. The real data is not bundled. FILE is:
  movielens  ${SOURCES.movielens}
  covid      ${SOURCES.covid}`,
  options: OPTIONS,
  examples: ["ogf experiment synthetic --runs 2", "ogf experiment movielens ml-100k/u.data --out results"],
  async run(args, options) {
    const experiment = await prepare(args, options);
    const { out } = options;
    // Before the work, so that a bad path does not waste it.
    if (out !== undefined)
      await mkdir(out, { recursive: true }).catch((error) => {
        throw fileError(error, "make the folder", out);
      });
    const report = await runAll(experiment);
    if (options.json) printJson(report);
    else print(formatReport(report));
    if (out !== undefined) await writeFiles(out, report);
  },
});
