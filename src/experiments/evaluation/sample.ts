// Generated ratings of invented films, for trying the recommender with no data at hand.
// Each user has a taste for genres, which decides both what they watch and how they rate it.
import type { RatingRow } from "../../js/tables/index.js";
import { uniformHash } from "./hash.js";

export interface Sample {
  ratings: RatingRow[];
  titles: Map<string, string>;
}

interface Film {
  item: string;
  title: string;
  genre: number;
  quality: number;
  fame: number;
}

/** A genre's titles pair each of its adjectives with each of its nouns. */
const GENRES = [
  [
    "sci-fi",
    "Distant Quantum Frozen Synthetic Orbital Seventh Drifting",
    "Comet Signal Colony Android Nebula Reactor Moon",
  ],
  [
    "romance",
    "Summer Tender Unsent Secret Parisian Borrowed Second",
    "Letter Waltz Promise Picnic Serenade Postcard Vow",
  ],
  [
    "horror",
    "Hollow Whispering Buried Crawling Pale Nameless Rotting",
    "Cellar Doll Crypt Orchard Lodger Attic Marsh",
  ],
  [
    "comedy",
    "Accidental Clumsy Substitute Inflatable Reluctant Upstairs Spare",
    "Uncle Llama Mayor Dentist Banquet Tuba Intern",
  ],
  [
    "western",
    "Dusty Lonesome Copper Lawless Sunburnt Crooked Wandering",
    "Saddle Canyon Marshal Stagecoach Mesa Ranch Spur",
  ],
  [
    "crime",
    "Midnight Forged Silent Double Velvet Missing Unmarked",
    "Alibi Ledger Witness Heist Informant Vault Verdict",
  ],
].map(([name, adjectives, nouns]) => ({ name, adjectives: adjectives.split(" "), nouns: nouns.split(" ") }));

const DAY = 86_400_000;
const FIRST_DAY = Date.UTC(2024, 0, 1);

/** Each draw is named, and depends on its name and the seed alone. */
function randomDraws(seed: number): Record<"uniform" | "normal", (name: string) => number> {
  const uniform = (name: string): number => uniformHash(`${seed} ${name}`);
  // Three uniforms, scaled to variance 1, are bell-shaped enough.
  const normal = (name: string): number =>
    2 * (uniform(`a ${name}`) + uniform(`b ${name}`) + uniform(`c ${name}`)) - 3;
  return { uniform, normal };
}

function inventFilms(seed: number): Film[] {
  const { normal } = randomDraws(seed);
  const named = GENRES.flatMap(({ name, adjectives, nouns }, genre) =>
    adjectives.flatMap((adjective) =>
      nouns.map((noun) => ({ genre, title: `The ${adjective} ${noun} (${name})` })),
    ),
  );
  return named.map((film, index) => {
    const quality = normal(`quality ${index}`);
    return { ...film, item: String(index + 1), quality, fame: normal(`fame ${index}`) + 0.4 * quality };
  });
}

/** Whole stars from 1 to 5, with times. The same seed gives the same sample. */
export function generateSample({ users = 600, seed = 1 }: { users?: number; seed?: number } = {}): Sample {
  const { uniform, normal } = randomDraws(seed);
  const films = inventFilms(seed);
  const ratings: RatingRow[] = [];
  for (let index = 1; index <= users; index++) {
    const user = `user-${index}`;
    const taste = GENRES.map(({ name }) => normal(`taste ${user} ${name}`));
    const generosity = normal(`generosity ${user}`);
    const count = Math.round(12 + 70 * uniform(`activity ${user}`) ** 2);
    const joined = FIRST_DAY + Math.floor(365 * uniform(`joined ${user}`)) * DAY;
    // The top scores under Gumbel noise are a weighted draw without replacement.
    const appeal = ({ item, fame, genre }: Film): number =>
      fame + 1.2 * taste[genre] - Math.log(-Math.log(uniform(`choice ${user} ${item}`)));
    const watched = films.map((film) => ({ film, appeal: appeal(film) })).sort((a, b) => b.appeal - a.appeal);
    for (const { item, quality, genre } of watched.slice(0, count).map(({ film }) => film)) {
      const noise = normal(`noise ${user} ${item}`);
      const stars = 2.9 + 0.45 * quality + 0.35 * generosity + 0.7 * taste[genre] + 0.6 * noise;
      const time = joined + 1000 * Math.floor((30 * DAY * uniform(`time ${user} ${item}`)) / 1000);
      ratings.push({ user, item, rating: Math.min(5, Math.max(1, Math.round(stars))), time });
    }
  }
  return { ratings, titles: new Map(films.map(({ item, title }) => [item, title])) };
}
