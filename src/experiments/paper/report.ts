// Gathers the results of an experiment's jobs into the paper's tables and figures.
import type { MethodOptions } from "../../js/research/index.js";
import type { ExperimentKind, Plan, RunResult } from "./experiment.js";
import { type FigureData, figureData, summarize } from "./figure-data.js";
import type { Dataset, Method } from "./names.js";
import { PUBLISHED_NRMSE, PUBLISHED_REGRET } from "./published.js";
import type { Choice, MeasuredRegret, Trial } from "./trial.js";

/** The mean and deviation of the test NRMSE over the runs. Both are null if the method diverged in any. */
export interface Accuracy {
  nrmse: number | null;
  sd: number | null;
}

/** A row of Table I. Its own figures are those of the wider grid. */
export interface ResultRow extends Accuracy {
  dataset: Dataset;
  method: Method;
  /** Streams so far, and in how many of them the method diverged. COVID has six streams a run. */
  runs: number;
  diverged: number;
  /** Under the paper's own settings. Null for the methods that are not tuned. */
  paperGrid: Accuracy | null;
  published: { nrmse: number; sd: number } | null;
}

/** The normalised regret over the training arrivals: its mean and deviation over the runs. */
export interface RegretSummary {
  regret: number | null;
  sd: number | null;
  /** The mean of Proposition 1's bound for D-OGF, and of Theorem 1's for the others. */
  bound: number | null;
}

/** A row of Table II. Its own figures are those of the wider grid. */
export interface RegretRow extends RegretSummary {
  dataset: Dataset;
  method: Method;
  paperGrid: RegretSummary;
  published: number | null;
}

/** What tuning chose on one stream. */
export interface ChoiceRow extends Choice {
  dataset: Dataset;
  method: Method;
  /** The stream's number within its data set, from 1. */
  run: number;
  options: MethodOptions;
  paperGrid: Choice | null;
}

export interface Report {
  kind: ExperimentKind;
  seed: number;
  runs: number;
  finishedJobs: number;
  jobs: number;
  notes: string[];
  results: ResultRow[];
  regret: RegretRow[];
  figures: FigureData;
  choices: ChoiceRow[];
}

function accuracyOf(choices: Choice[]): Accuracy {
  const { mean, sd } = summarize(choices.map(({ nrmse }) => nrmse));
  return { nrmse: mean, sd };
}

function resultRows(trials: Trial[]): ResultRow[] {
  const [{ dataset, methods }] = trials;
  return methods.map(({ method, paperGrid }, i) => {
    const results = trials.map((trial) => trial.methods[i]);
    return {
      dataset,
      method,
      ...accuracyOf(results),
      runs: results.length,
      diverged: results.filter(({ nrmse }) => nrmse === null).length,
      paperGrid: paperGrid ? accuracyOf(results.map((result) => result.paperGrid as Choice)) : null,
      published: PUBLISHED_NRMSE[dataset]?.[method] ?? null,
    };
  });
}

function regretOf(measured: MeasuredRegret[]): RegretSummary {
  const { mean, sd } = summarize(measured.map(({ curve }) => curve?.at(-1) ?? null));
  return { regret: mean, sd, bound: summarize(measured.map(({ bound }) => bound)).mean };
}

function regretRows(trials: Trial[]): RegretRow[] {
  const [{ dataset, regrets }] = trials;
  return regrets.map(({ method }, i) => ({
    dataset,
    method,
    ...regretOf(trials.map((trial) => trial.regrets[i].wide)),
    paperGrid: regretOf(trials.map((trial) => trial.regrets[i].paper)),
    published: PUBLISHED_REGRET[dataset]?.[method] ?? null,
  }));
}

function choiceRows(trials: Trial[]): ChoiceRow[] {
  return trials.flatMap(({ dataset, methods }, i) =>
    methods.map(({ method, options, nrmse, paperGrid = null }) => ({
      dataset,
      method,
      run: i + 1,
      options,
      nrmse,
      paperGrid,
    })),
  );
}

/** Takes the results that there are so far, in any order. */
export function buildReport(plan: Plan, finished: readonly RunResult[]): Report {
  const { kind, seed, runs, jobs, notes, datasets } = plan;
  const trials = finished.toSorted((a, b) => a.job - b.job).flatMap((result) => result.trials);
  const groups = datasets
    .map((dataset) => trials.filter((trial) => trial.dataset === dataset))
    .filter((group) => group.length > 0);
  const figures = groups.map(figureData);
  return {
    kind,
    seed,
    runs,
    finishedJobs: finished.length,
    jobs,
    notes,
    results: groups.flatMap(resultRows),
    regret: groups.flatMap(regretRows),
    figures: {
      errors: figures.flatMap(({ errors }) => errors),
      order: figures.flatMap(({ order }) => order),
      regret: figures.flatMap(({ regret }) => regret),
      stepSize: figures.flatMap(({ stepSize }) => stepSize),
    },
    choices: groups.flatMap(choiceRows),
  };
}
