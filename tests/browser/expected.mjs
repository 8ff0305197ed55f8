// What the page should show, worked out in Node from the package alone.

import { generateSynthetic } from "../../dist/experiments/index.js";
import { GraphFilter } from "../../dist/js/index.js";

const WINDOW = 50;

/** One method's guess at the newcomer of `step`, and its error over the window that ends there. */
export async function watched(kind, step, options) {
  const { graph, arrivals } = await generateSynthetic(kind, { seed: options.seed ?? 0 });
  const filter = await GraphFilter.create(graph, options);
  const guesses = filter.observeMany(arrivals);
  const { values } = arrivals;
  const misses = guesses.map((guess, t) => guess - values[t]).subarray(Math.max(0, step - WINDOW), step);
  const error =
    Math.hypot(...misses) / Math.sqrt(misses.length) / (Math.max(...values) - Math.min(...values));
  return { truth: values[step - 1], guess: guesses[step - 1], error };
}
