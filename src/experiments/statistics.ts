export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The population's standard deviation, so that one value has 0. */
export function deviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  return Math.sqrt(mean(Float64Array.from(values, (value) => (value - centre) * (value - centre))));
}

/** Interpolates between the two nearest of the sorted values. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** The map that gives `reference` a mean of 0 and, unless it is constant, a deviation of 1. */
export function standardizer(reference: ArrayLike<number>): (value: number) => number {
  const centre = mean(reference);
  const scale = deviation(reference) || 1;
  return (value) => (value - centre) / scale;
}
