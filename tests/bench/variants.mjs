// Copies of a five-star data set that stand in for other kinds of data. Ratings are in hash order already,
// so a prefix of a user's list is a random sample.
const revalue = (change) => (users) =>
  users.map(({ user, ratings }) => ({
    user,
    ratings: ratings.map(({ item, rating }) => ({ item, rating: change(rating) })),
  }));

/** Each user becomes several short-lived ones, whose numbers of ratings cycle through `sizes`. */
const fragment = (sizes) => (users) =>
  users.flatMap(({ user, ratings }) => {
    const pieces = [];
    for (let start = 0; start < Math.min(ratings.length, 60); ) {
      const size = sizes[pieces.length % sizes.length];
      pieces.push({ user: `${user}.${pieces.length}`, ratings: ratings.slice(start, start + size) });
      start += size;
    }
    return pieces;
  });

/** Keeps every rating of the twenty most rated items, and a tenth of the rest. */
function blockbusters(users) {
  const counts = new Map();
  for (const { item } of users.flatMap(({ ratings }) => ratings))
    counts.set(item, (counts.get(item) ?? 0) + 1);
  const top = new Set([...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, 20));
  return users.map(({ user, ratings }) => ({
    user,
    ratings: ratings.filter(({ item }, k) => top.has(item) || k % 10 === 0),
  }));
}

export const VARIANTS = {
  "0 to 10": revalue((rating) => 2.5 * Math.max(rating - 1, 0)),
  "−10 to 10": revalue((rating) => 5 * Math.max(rating, 1) - 15),
  "0 or 1": revalue((rating) => Number(rating >= 4)),
  "a fifth of the ratings": (users) =>
    users.map(({ user, ratings }) => ({ user, ratings: ratings.filter((_, k) => k % 5 === 0) })),
  "mostly 1 to 3 ratings a user": fragment([1, 2, 1, 3, 2, 1, 3, 1, 2, 8]),
  blockbusters,
  "implicit feedback": revalue(() => undefined),
};
