// The recommender's speed beside its peers, on ml-100k. Alone: node tests/bench/peer-speed.mjs [--json],
// after npm run build. Each side has one thread, and is timed in CPU time. Ours includes reading the caller's
// objects and ids; a peer's input is converted before its clock starts.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Recommender } from "../../dist/js/index.js";
import { root } from "../support/paths.mjs";
import { DATA, readInTimeOrder, readUsers, rowsOf, split } from "./protocol.mjs";
import { asPairs, asTriples, ONE_THREAD, preparePython } from "./python.mjs";
import { faster, formatRows, interleaved, isMain, startCpuClock } from "./timing.mjs";

function startPeers(python, data) {
  const options = { env: ONE_THREAD, stdio: ["pipe", "pipe", "inherit"] };
  const child = spawn(python, [join(root, "tests/bench/peers/speed.py")], options);
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // A dead process is reported by its missing answer.
  child.stdin.on("error", () => {}).write(`${JSON.stringify(data)}\n`);
  const job = (name) => async () => {
    child.stdin.write(`${name}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`The peers' process ended during ${name}.`);
    return Number(value);
  };
  return { job, stop: () => child.stdin.end() };
}

const cpuSeconds = (work) => async () => {
  const elapsed = startCpuClock();
  await work();
  return elapsed() / 1e9;
};

async function topTen({ fitted, profiles }, job) {
  const model = await Recommender.fit(fitted);
  const ours = cpuSeconds(() => profiles.map((ratings) => model.recommend({ ratings })));
  const seconds = await interleaved(
    { ours, implicit: job("implicit"), lenskit: job("lenskit") },
    { rounds: 21, warmUps: 3 },
  );
  const scale = 1e6 / profiles.length;
  const common = { work: "Top 10 for a newcomer with 10 ratings", ours: seconds.ours * scale, unit: "µs" };
  return [
    faster(2, { ...common, against: "implicit's ALS, 32 factors", theirs: seconds.implicit * scale }),
    faster(2, { ...common, against: "LensKit's item kNN", theirs: seconds.lenskit * scale }),
  ];
}

/** From an empty model, over every rating. */
async function predictThenLearn(pace, arrivals, theirs) {
  const batches = arrivals.map(({ user, ratings }) => ({
    user,
    ratings,
    items: ratings.map(({ item }) => item),
  }));
  const ours = cpuSeconds(async () => {
    const model = await Recommender.fit([]);
    for (const { user, ratings, items } of batches) {
      model.predict({ user }, items);
      model.observe(user, ratings);
    }
    model.dispose();
  });
  const seconds = await interleaved({ ours, theirs }, { rounds: 7 });
  const scale = 1e6 / rowsOf(arrivals).length;
  const work = `Predict, then learn, ${pace}`;
  const times = { ours: seconds.ours * scale, theirs: seconds.theirs * scale, unit: "µs a rating" };
  return faster(10, { work, against: "river's BiasedMF", ...times });
}

async function fit(rows, job) {
  const ours = cpuSeconds(async () => (await Recommender.fit(rows)).dispose());
  const seconds = await interleaved({ ours, svd: job("svd"), knn: job("knn") }, { rounds: 5 });
  const common = { work: "Fit ml-100k", ours: seconds.ours * 1e3, unit: "ms" };
  return [
    faster(1, { ...common, against: "Surprise's SVD", theirs: seconds.svd * 1e3 }),
    faster(1, { ...common, against: "Surprise's KNNBaseline", theirs: seconds.knn * 1e3 }),
  ];
}

/** `python` is an interpreter from preparePython(). Without it, or without the data, there are no rows. */
export async function measure({ python } = {}) {
  const { path, skip } = DATA["ml-100k"];
  if (skip || !python) {
    console.error(`Skipped the peers' speed: it ${skip || "needs Python"}.`);
    return [];
  }
  const users = readUsers(path);
  const inTime = readInTimeOrder(path);
  const fitted = rowsOf(split(users).fitted);
  const profiles = split(users).newcomers.map(({ ratings }) => ratings.slice(0, 10));
  const { job, stop } = startPeers(python, {
    fitted: asTriples(fitted),
    profiles: profiles.map(asPairs),
    byUser: users.map((user) => asTriples(rowsOf([user]))),
    inTime: asTriples(inTime),
  });
  const singly = inTime.map(({ user, item, rating }) => ({ user, ratings: [{ item, rating }] }));
  try {
    return [
      ...(await topTen({ fitted, profiles }, job)),
      await predictThenLearn("a whole user at a time", users, job("riverByUser")),
      await predictThenLearn("one rating at a time, in time order", singly, job("riverByRating")),
      ...(await fit(inTime, job)),
    ];
  } finally {
    stop();
  }
}

if (isMain(import.meta.url)) {
  const rows = await measure({ python: preparePython() });
  console.log(process.argv.includes("--json") ? JSON.stringify(rows, null, 2) : formatRows(rows));
}
