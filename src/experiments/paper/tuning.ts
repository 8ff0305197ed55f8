// Runs candidates over a stream, and chooses among them without looking at the test arrivals.
import type { FilterOptions } from "../../js/filter/index.js";
import { type GraphStream, type MethodOptions, nrmse, runMethods } from "../../js/research/index.js";
import { BASELINES, isBaseline } from "../../js/research/methods.js";
import { mean } from "../statistics.js";

const TRAINING_SHARE = 0.8;
/** Of the training arrivals: the last ones. */
const VALIDATION_SHARE = 0.25;
/** A training error this many times that of always predicting 0 marks a method that blew up on the way. */
const BLOW_UP = 10;

export interface Scored {
  options: MethodOptions;
  /** The mean squared error on the validation arrivals. Infinity if the method had diverged by their end. */
  validation: number;
  blewUp: boolean;
  testPredictions: Float64Array;
}

/**
 * The best on the validation arrivals. A tie goes to the earlier. A step size can blow up on the first
 * arrivals and recover by the validation ones, so one that did is a last resort.
 */
export function choose(scored: readonly Scored[]): Scored {
  const steady = scored.filter(({ blewUp }) => !blewUp);
  return (steady.length > 0 ? steady : scored).reduce((best, next) =>
    next.validation < best.validation ? next : best,
  );
}

function squaredErrors(predictions: Float64Array, values: Float64Array): Float64Array {
  const errors = new Float64Array(predictions.length);
  for (let i = 0; i < errors.length; i++)
    errors[i] = (predictions[i] - values[i]) * (predictions[i] - values[i]);
  return errors;
}

/** One stream, split into training, validation and test arrivals. */
export class Split {
  readonly stream: GraphStream;
  readonly trainingArrivals: number;
  readonly #fitArrivals: number;
  readonly #shared: FilterOptions;
  readonly #values: Float64Array;
  /** These two count targets, of which an arrival may have many. */
  readonly #validationStart: number;
  readonly #testStart: number;

  /** `shared` goes to every method that has a use for it. */
  constructor(stream: GraphStream, shared: FilterOptions) {
    const { arrivals } = stream;
    const firstTarget = (arrival: number) =>
      "targets" in arrivals ? arrivals.targets.offsets[arrival] : arrival;
    this.stream = stream;
    this.trainingArrivals = Math.round(TRAINING_SHARE * (arrivals.offsets.length - 1));
    this.#fitArrivals = Math.round((1 - VALIDATION_SHARE) * this.trainingArrivals);
    this.#shared = shared;
    this.#values = Float64Array.from(("targets" in arrivals ? arrivals.targets : arrivals).values);
    this.#validationStart = firstTarget(this.#fitArrivals);
    this.#testStart = firstTarget(this.trainingArrivals);
  }

  /** Batch is validated after a fit to the arrivals before the validation ones, then refitted for the test. */
  async score(candidates: readonly MethodOptions[]): Promise<Scored[]> {
    const complete = candidates.map((options) => this.#complete(options));
    const batches = complete.filter(({ method }) => method === "batch");
    const early = batches.map((options) => ({ ...options, fitArrivals: this.#fitArrivals }) as MethodOptions);
    const runs = await runMethods(this.stream, [...complete, ...early]);
    const training = this.#values.subarray(0, this.#testStart);
    const tolerated = BLOW_UP * mean(training.map((value) => value * value));
    return complete.map((options, i) => {
      const { predictions } =
        runs[options.method === "batch" ? complete.length + batches.indexOf(options) : i];
      const errors = squaredErrors(predictions.subarray(0, this.#testStart), training);
      const error = mean(errors.subarray(this.#validationStart));
      return {
        options,
        validation: Number.isNaN(error) ? Infinity : error,
        blewUp: !(mean(errors) <= tolerated),
        testPredictions: runs[i].predictions.slice(this.#testStart),
      };
    });
  }

  /** Null if the method diverged. */
  testNrmse({ testPredictions }: Scored): number | null {
    const error = nrmse(testPredictions, this.#values.subarray(this.#testStart));
    return Number.isFinite(error) ? error : null;
  }

  testSquaredErrors({ testPredictions }: Scored): Float64Array {
    return squaredErrors(testPredictions, this.#values.subarray(this.#testStart)).filter(Number.isFinite);
  }

  #complete(options: MethodOptions): MethodOptions {
    if (!isBaseline(options)) return { ...options, ...this.#shared };
    const taken = Object.entries(this.#shared).filter(([name]) =>
      BASELINES[options.method].takes.includes(name),
    );
    const fit = options.method === "batch" && { fitArrivals: this.trainingArrivals };
    return { ...options, ...Object.fromEntries(taken), ...fit };
  }
}
