// The paper's COVID protocol: places are nodes, linked by how alike their first 250 days were.
import { checkInteger, checkObject, checkOptions, invalid } from "../../js/checks.js";
import { OgfError } from "../../js/errors.js";
import { checkLength, checkWithin } from "../../js/filter/lists.js";
import type { TimeSeries } from "../../js/tables/index.js";
import { mean, standardizer } from "../statistics.js";
import { MAX_SEED, type PortableMath, portableMath, Random } from "./random.js";
import { nearestLinks, type PlainStream, plainStream, topologyOf } from "./topology.js";

/** Counted from 1. */
export const PREDICTED_DAYS = [255, 260, 265, 270, 275, 280];
export const STARTING_PLACES = 50;
const LINKING_DAYS = 250;
const DAYS = Math.max(...PREDICTED_DAYS);
const NEIGHBOURS = 5;
const LEAST_PLACES = 75;
const MOST_PLACES = 5000;
const LARGEST_COUNT = 1e50;

/** Each place's counts, for the days that the protocol uses. */
export function caseCounts(series: Pick<TimeSeries, "values">): Float64Array[] {
  checkObject(series, "series");
  const places = checkLength(series.values, "series.values");
  const refuse = (need: string, found: number) =>
    new OgfError("invalid-argument", `this experiment needs ${need}, but there are ${found}`);
  if (places < LEAST_PLACES || places > MOST_PLACES)
    throw refuse(`from ${LEAST_PLACES} to ${MOST_PLACES} places`, places);
  return series.values.map((counts, place) => {
    if (checkLength(counts, `series.values[${place}]`) < DAYS) throw refuse(`${DAYS} days`, counts.length);
    return Float64Array.from(counts.slice(0, DAYS), (count, day) =>
      checkWithin(count, `the count of place ${place + 1} on day ${day + 1}`, 0, LARGEST_COUNT),
    );
  });
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let day = 0; day < LINKING_DAYS; day++) sum += (a[day] - b[day]) * (a[day] - b[day]);
  return sum;
}

export function logCounts(counts: Float64Array[], math: PortableMath): Float64Array[] {
  return counts.map((place) => place.map((count) => math.log(1 + count)));
}

export interface CovidStream extends PlainStream {
  /** Each node's place in the series. */
  order: number[];
}

/** One shuffle of the places: a stream for each predicted day, all on the same graph. */
export function covidStreams(counts: Float64Array[], seed: number, math: PortableMath): CovidStream[] {
  const order = new Random("places", seed).shuffled(counts.keys());
  const places = order.map((place) => counts[place]);
  const closeness = (node: number, other: number) => -squaredDistance(places[node], places[other]);
  const links = nearestLinks(places.length, STARTING_PLACES, NEIGHBOURS, closeness);
  const sigma =
    mean(links.slice(0, STARTING_PLACES).flatMap((row) => row.map(({ weight }) => Math.sqrt(-weight)))) || 1;
  for (const link of links.flat()) link.weight = math.exp(link.weight / (2 * sigma * sigma));
  const topology = topologyOf(links, STARTING_PLACES);
  return PREDICTED_DAYS.map((day) => {
    const cases = Float64Array.from(places, (place) => place[day - 1]);
    return { ...plainStream(topology, cases.map(standardizer(cases.subarray(0, STARTING_PLACES)))), order };
  });
}

/** One stream of the protocol. `day` is a predicted one, by default the first. `log` takes log(1 + count). */
export async function covidStream(
  series: Pick<TimeSeries, "values">,
  options: { seed?: number; day?: number; log?: boolean } = {},
): Promise<CovidStream> {
  checkOptions(options, "options", ["seed", "day", "log"]);
  const { seed = 0, day = PREDICTED_DAYS[0], log = false } = options;
  checkInteger(seed, "seed", 0, MAX_SEED);
  if (!PREDICTED_DAYS.includes(day)) throw invalid("day", `one of ${PREDICTED_DAYS.join(", ")}`, day);
  const math = await portableMath();
  const counts = caseCounts(series);
  return covidStreams(log ? logCounts(counts, math) : counts, seed, math)[PREDICTED_DAYS.indexOf(day)];
}
