// The main job, on whichever copy of the package it is handed. Every host must give the same text.
const CSV = Array.from({ length: 400 }, (_, i) => `u${i % 41},i${(i * i) % 53},${1 + ((i * 7) % 5)}`).join(
  "\n",
);

const splitRows = (text) =>
  text.split("\n").map((line) => {
    const [user, item, rating] = line.split(",");
    return { user, item, rating: Number(rating) };
  });

export async function job({ GraphFilter, OgfError, Recommender }, { readRatings = splitRows } = {}) {
  const fitted = await Recommender.fit(readRatings(CSV));
  fitted.observe("映画", [{ item: "i4", rating: 2 }]);
  const model = await Recommender.load(fitted.save());
  const who = { ratings: [{ item: "i1", rating: 5 }] };
  const edges = { from: [0, 1, 2], to: [1, 2, 0], weight: [1, 1, 1] };
  const filter = await GraphFilter.create({ signal: [1, 2, 3], edges });
  const refusal = await Recommender.load(new Uint8Array(99)).catch(
    (error) => error instanceof OgfError && error.code,
  );
  return JSON.stringify({
    info: model.info(),
    best: model.recommend(who),
    predictions: model.predict(who, ["i4", "unknown"]),
    checksum: [...model.save().slice(-4)],
    filtered: filter.observe({ nodes: [0, 2], weights: [0.5, 0.5] }, 2),
    refusal,
  });
}
