// What Ada-OGF's refresh schedule costs in accuracy, against centralities refreshed at every arrival.
// One seed of each of the paper's data sets, untuned, scored on the last fifth of the values.
import { readFileSync } from "node:fs";
import { covidStream, generateSynthetic, movielensStream } from "../../dist/experiments/index.js";
import { GraphFilter } from "../../dist/js/index.js";
import { readRatings, readTimeSeries } from "../../dist/js/tables/index.js";
import { realData } from "../support/paths.mjs";

// The exact mode recounts every signal at every arrival, so it gets only the most-rated films.
const FILMS = 20;

function testNrmse(predictions, values) {
  const first = Math.floor(0.8 * values.length);
  const tested = values.slice(first);
  const squares = tested.reduce((sum, value, t) => sum + (predictions[first + t] - value) ** 2, 0);
  return Math.sqrt(squares / tested.length) / (Math.max(...tested) - Math.min(...tested));
}

async function scorePlain({ graph, arrivals }, options) {
  return testNrmse((await GraphFilter.create(graph, options)).observeMany(arrivals), arrivals.values);
}

async function scoreFilms({ graph, arrivals }, options) {
  const signal = graph.signal.filter((_, i) => i % graph.signalCount < FILMS);
  const filter = await GraphFilter.create(
    { ...graph, signal, signalCount: FILMS },
    { ...options, zeroIsMissing: true },
  );
  const row = ({ offsets }, list, t) => [...list.subarray(offsets[t], offsets[t + 1])];
  const films = (rows, t) => {
    const signals = row(rows, rows.signals, t);
    const keep = (_, i) => signals[i] < FILMS;
    return { signals: signals.filter(keep), values: row(rows, rows.values, t).filter(keep) };
  };
  const [predictions, values] = [[], []];
  for (let t = 0; t + 1 < arrivals.offsets.length; t++) {
    const attachment = {
      nodes: row(arrivals, arrivals.nodes, t),
      weights: row(arrivals, arrivals.weights, t),
    };
    const targets = films(arrivals.targets, t);
    predictions.push(...filter.observeSignals(attachment, targets, { stored: films(arrivals.stored, t) }));
    values.push(...targets.values);
  }
  return testNrmse(predictions, values);
}

async function* dataSets() {
  for (const name of ["Filter", "WMean", "Kernel"])
    yield [name, await generateSynthetic(name.toLowerCase()), scorePlain];
  const [ratings, cases] = ["ml-100k/u.data", "covid/cases-269x302.csv"].map(realData);
  if (!ratings.skip)
    yield [
      `MovieLens (${FILMS} films)`,
      await movielensStream(readRatings(readFileSync(ratings.path))),
      scoreFilms,
    ];
  if (!cases.skip)
    yield ["COVID", await covidStream(await readTimeSeries(readFileSync(cases.path))), scorePlain];
}

export async function* againstExactMode() {
  for await (const [name, stream, score] of dataSets()) {
    const ours = await score(stream, { method: "ada-ogf" });
    const theirs = await score(stream, { method: "ada-ogf", refreshGrowth: 0 });
    const ratio = ours / theirs;
    const work = `Ada-OGF on its schedule, ${name}`;
    yield {
      work,
      against: "Its exact mode",
      ours,
      theirs,
      unit: "NRMSE",
      ratio,
      target: "within 1%",
      met: Math.abs(ratio - 1) <= 0.01,
    };
  }
}
