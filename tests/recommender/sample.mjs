import { Recommender } from "../../dist/js/index.js";
import { rowsOf } from "../bench/protocol.mjs";
import { randomSource } from "../filter/streams.mjs";

export const GENRES = ["noir", "musical", "western"];
export const genreOf = (item) => item.split("-")[0];

/** Each user mostly watches one genre and likes it, and rates the others low. A genre has 30 films. */
export function genreFans(count, seed = 1) {
  const random = randomSource(seed);
  return Array.from({ length: count }, (_, index) => {
    const ratings = GENRES.flatMap((genre, g) =>
      Array.from({ length: 30 }, (_, film) => ({
        item: `${genre}-${film}`,
        isFan: g === index % GENRES.length,
      })),
    )
      .filter(({ isFan }) => random() < (isFan ? 0.5 : 0.08))
      .map(({ item, isFan }) => ({ item, rating: (isFan ? 4 : 1) + Math.floor(2 * random()) }));
    return { user: `fan ${seed}.${index}`, ratings };
  });
}

export const fitFans = (options) => Recommender.fit(rowsOf(genreFans(150)), options);

export const rated = (entries) => ({
  ratings: Object.entries(entries).map(([item, rating]) => ({ item, rating })),
});
export const itemsOf = (results) => results.map(({ item }) => item);
