// The rows behind each figure, gathered over one data set's trials.
import { deviation, mean, quantile } from "../statistics.js";
import type { Dataset, Method } from "./names.js";
import type { Trial } from "./trial.js";

/** A box plot of the squared test errors of all runs. The whiskers reach 1.5 times the box's length. */
export interface ErrorRow {
  dataset: Dataset;
  method: Method;
  count: number;
  lowWhisker: number;
  lowerQuartile: number;
  median: number;
  upperQuartile: number;
  highWhisker: number;
  /** How many lie past the high whisker. */
  outliers: number;
  largest: number;
}

export interface OrderRow {
  dataset: Dataset;
  method: Method;
  order: number;
  nrmse: number | null;
  sd: number | null;
}

/** The normalised regret after that many arrivals, as a mean over the runs. */
export interface CurvePoint {
  dataset: Dataset;
  arrivals: number;
  regret: number;
}

export interface FigureData {
  errors: ErrorRow[];
  order: OrderRow[];
  /** Under the paper's own settings. */
  regret: (CurvePoint & { method: Method })[];
  /** For D-OGF. A step size that diverged in any run has one row, whose regret is null. */
  stepSize: (Omit<CurvePoint, "regret"> & { stepSize: number; regret: number | null })[];
}

const CURVE_POINTS = 100;
const WHISKER_REACH = 1.5;

/** Null if any run diverged, because leaving that run out would flatter the method. */
export function summarize(values: (number | null)[]): { mean: number | null; sd: number | null } {
  if (values.includes(null)) return { mean: null, sd: null };
  return { mean: mean(values as number[]), sd: deviation(values as number[]) };
}

function boxOf(parts: Float64Array[]): Omit<ErrorRow, "dataset" | "method">[] {
  const sorted = Float64Array.from(parts.flatMap((part) => [...part])).sort();
  if (sorted.length === 0) return [];
  const [lowerQuartile, median, upperQuartile, largest] = [0.25, 0.5, 0.75, 1].map((share) =>
    quantile(sorted, share),
  );
  const reach = WHISKER_REACH * (upperQuartile - lowerQuartile);
  const lowWhisker = sorted[sorted.findIndex((error) => error >= lowerQuartile - reach)];
  const last = sorted.findLastIndex((error) => error <= upperQuartile + reach);
  const count = sorted.length;
  return [
    {
      count,
      lowWhisker,
      lowerQuartile,
      median,
      upperQuartile,
      highWhisker: sorted[last],
      outliers: count - 1 - last,
      largest,
    },
  ];
}

function meanCurve(curves: (Float64Array | null)[]): { arrivals: number; regret: number }[] | null {
  if (curves.includes(null)) return null;
  const complete = curves as Float64Array[];
  const { length } = complete[0];
  const marks = Array.from({ length: CURVE_POINTS }, (_, i) => Math.ceil(((i + 1) * length) / CURVE_POINTS));
  return [...new Set([1, ...marks])].map((arrivals) => ({
    arrivals,
    regret: mean(complete.map((curve) => curve[arrivals - 1])),
  }));
}

/** Every trial lists its results in the same order. */
export function figureData(trials: Trial[]): FigureData {
  const [{ dataset, methods, orders, regrets, stepSizes }] = trials;
  return {
    errors: methods.flatMap(({ method }, i) =>
      boxOf(trials.map((trial) => trial.methods[i].squaredErrors)).map((box) => ({
        dataset,
        method,
        ...box,
      })),
    ),
    order: orders.map(({ method, order }, i) => {
      const { mean: nrmse, sd } = summarize(trials.map((trial) => trial.orders[i].nrmse));
      return { dataset, method, order, nrmse, sd };
    }),
    regret: regrets.flatMap(({ method }, i) =>
      (meanCurve(trials.map((trial) => trial.regrets[i].paper.curve)) ?? []).map((point) => ({
        dataset,
        method,
        ...point,
      })),
    ),
    stepSize: stepSizes.flatMap(({ stepSize }, i) => {
      const points = meanCurve(trials.map((trial) => trial.stepSizes[i].curve)) ?? [
        { arrivals: 0, regret: null },
      ];
      return points.map((point) => ({ dataset, stepSize, ...point }));
    }),
  };
}
