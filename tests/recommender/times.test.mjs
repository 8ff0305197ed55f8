// What an event's time means: its forms, visits, repeats, retries and late events.
import assert from "node:assert/strict";
import test from "node:test";
import { runInNewContext } from "node:vm";
import { Recommender } from "../../dist/js/index.js";
import { range } from "../filter/streams.mjs";
import { itemsOf } from "./sample.mjs";
import { DAY, episode, MINUTE, mean, series, shop, shuffled, timeAt } from "./sites.mjs";

// A time with no zone is UTC, wherever the program runs.
process.env.TZ = "Asia/Kolkata";

const NOON = Date.UTC(2024, 2, 5, 12);
const { rows, items, end } = shop(100);
const ratedRows = rows.map((row) => ({ ...row, rating: 1 + (row.item.length % 5) }));
const fileOf = async (...parameters) => (await Recommender.fit(...parameters)).save();
const fileWithTime = (time, options) => fileOf([{ user: "ann", item: "tea", time }], options);
const ratingOf = (model, user) => model.explain({ user }, "tea-1").because[0].rating;

test("a Date, milliseconds and ISO 8601 text are one time", async () => {
  const expected = await fileWithTime(NOON);
  for (const time of [
    new Date(NOON),
    runInNewContext(`new Date(${NOON})`),
    NOON + 0.9,
    "2024-03-05T12:00:00.000Z",
    "2024-03-05T12:00:00.000999Z",
    "2024-03-05T12:00",
    "2024-03-05 12:00:00",
    "2024-03-05T17:30:00+05:30",
    "2024-03-04T23:00:00-1300",
    "2024-03-05T14:00+02",
  ]) {
    assert.deepEqual(await fileWithTime(time, { onWarning: assert.fail }), expected, `${time}`);
  }
  assert.notDeepEqual(await fileWithTime(NOON + 1), expected);
  assert.deepEqual(await fileWithTime("2024-03-05"), await fileWithTime(NOON - DAY / 2));
  assert.deepEqual(await fileWithTime("1969-12-31"), await fileWithTime(-DAY));
  assert.notDeepEqual(await fileWithTime(0), await fileWithTime(undefined));
});

test("unreadable times in a fit are counted, warned about once, and treated as missing", async () => {
  const unreadable = ["05/03/2024", "2024-02-30", "2024-03-05T25:00", "", Number.NaN, 1e18, new Date(""), {}];
  const withTimes = (times) => [
    ...times.map((time, k) => ({ user: "ann", item: `tea-${k}`, time })),
    ...Array(3).fill(rows).flat(),
    { user: "bob", item: "tea-1", time: times[0] },
  ];
  const warnings = [];
  assert.deepEqual(
    await fileOf(withTimes(unreadable), { onWarning: (message) => warnings.push(message) }),
    await fileOf(withTimes(unreadable.map((_, k) => (k % 2 ? null : undefined))), { onWarning: assert.fail }),
  );
  assert.equal(warnings.length, 1);
  assert.match(
    warnings[0],
    /^9 times are unreadable and treated as missing: rows\[0\].time is "05\/03\/2024"/,
  );
});

test("later calls warn of an unreadable time too: a callback each time, and the console once", async (context) => {
  const consoleWarn = context.mock.method(console, "warn", () => {});
  const onWarning = context.mock.fn();
  const use = (model, time) => {
    model.observe("ann", [{ item: "tea-1", time }]);
    model.observeMany([{ user: "bob", item: "tea-2", time }]);
    return [model.recommend({ ratings: [{ item: "tea-3", time }] }), model.save()];
  };
  const expected = use(await Recommender.fit(rows), undefined);
  assert.deepEqual(use(await Recommender.fit(rows, { onWarning }), "soon"), expected);
  assert.deepEqual([onWarning.mock.callCount(), consoleWarn.mock.callCount()], [3, 0]);
  assert.deepEqual(use(await Recommender.fit(rows), "soon"), expected);
  assert.equal(consoleWarn.mock.callCount(), 1);
  assert.match(consoleWarn.mock.calls[0].arguments[0], /^1 time is unreadable .*ratings\[0\].time is "soon"/);
});

test("with times, the order of the rows does not matter, in fit or in observeMany", async () => {
  const byDay = rows.map((row) => ({ ...row, time: row.time - (row.time % (30 * MINUTE)) }));
  const weighted = rows.map((row, k) => ({ ...row, weight: 1 + (k % 7) }));
  for (const log of [rows, ratedRows, byDay, weighted]) {
    assert.deepEqual(await fileOf(shuffled(log), { items }), await fileOf(log, { items }));
    const [first, second] = [await Recommender.fit([]), await Recommender.fit([])];
    first.observeMany(log);
    second.observeMany(shuffled(log));
    assert.deepEqual(second.save(), first.save());
  }
});

test("the order within a visit means nothing, in observe or in a visitor's ratings", async () => {
  const model = await Recommender.fit(series(200), { chronological: true });
  const twin = await Recommender.load(model.save());
  const ratings = [10, 30, 50].map((number) => ({ item: episode(number), time: timeAt(1200) }));
  assert.deepEqual(model.recommend({ ratings: ratings.toReversed() }), model.recommend({ ratings }));
  const basket = [...ratings, ...["new", "newer"].map((item) => ({ item, time: timeAt(1200) }))];
  model.observe("ann", basket);
  twin.observe("ann", basket.toReversed());
  assert.deepEqual(twin.save(), model.save());
});

test("a visitor's ratings are put in the order of their times", async () => {
  const model = await Recommender.fit(series(300));
  const ratings = [10, 40].map((number, k) => ({ item: episode(number), time: timeAt(1800 + 5 * k) }));
  assert.equal(model.recommend({ ratings })[0].item, episode(41));
  assert.deepEqual(model.recommend({ ratings: ratings.toReversed() }), model.recommend({ ratings }));
});

test("with no times, the order of fit's rows means nothing unless it is chronological", async () => {
  const untimed = series(300).map(({ user, item }) => ({ user, item }));
  const who = { ratings: [{ item: episode(20) }] };
  const scoresOf = (model) => model.predict(who, range(60).map(episode)).map(({ score }) => score);
  // Rows' order breaks ties in popularity, so it may move the scores as much as the seed does.
  const seeds = range(6);
  const scoresFor = (rows) =>
    Promise.all(seeds.map(async (seed) => scoresOf(await Recommender.fit(rows, { seed }))));
  const [forwards, backwards] = [await scoresFor(untimed), await scoresFor(untimed.toReversed())];
  const apart = (a, b) => mean(a.map((score, k) => Math.abs(score - b[k])));
  const bySeed = mean(seeds.map((seed) => apart(forwards[seed], forwards.at(seed - 1))));
  const byOrder = mean(seeds.map((seed) => apart(forwards[seed], backwards[seed])));
  assert.ok(byOrder <= bySeed, `${byOrder} against ${bySeed}`);
  const next = async (log) => (await Recommender.fit(log, { chronological: true })).recommend(who)[0].item;
  assert.deepEqual([await next(untimed), await next(untimed.toReversed())], [episode(21), episode(19)]);
});

test("a chronological model reads a list with no times as oldest first", async () => {
  const model = await Recommender.fit(
    series(300).map(({ user, item }) => ({ user, item })),
    { chronological: true },
  );
  for (const numbers of [
    [10, 40],
    [40, 10],
  ]) {
    const ratings = numbers.map((number) => ({ item: episode(number) }));
    model.observe(`${numbers}`, ratings);
    for (const who of [{ ratings }, { user: `${numbers}` }])
      assert.equal(model.recommend(who)[0].item, episode(numbers[1] + 1));
  }
});

test("the same writes give the same model, whatever the machine's clock says", async (context) => {
  const run = async (now) => {
    context.mock.timers.enable({ apis: ["Date"], now });
    const model = await Recommender.fit(rows);
    model.observe("ann", [{ item: "tea-1" }]);
    context.mock.timers.reset();
    return [model.save(), model.recommend({ user: "ann" })];
  };
  assert.deepEqual(await run(0), await run(Date.UTC(2040, 0, 1)));
});

test("a query with no time is asked at the time of the newest event of the model or the visitor", async () => {
  const model = await Recommender.fit(shop().rows);
  const newest = shop().end - MINUTE;
  const visitor = (time) => ({ ratings: [{ item: "tea-1", time }] });
  for (const [who, time] of [
    [{ user: "customer 1" }, newest],
    [visitor(timeAt(0)), newest],
    [visitor(newest), newest],
    [visitor(newest + 90 * DAY), newest + 90 * DAY],
  ]) {
    assert.deepEqual(model.recommend(who), model.recommend(who, { time }));
  }
  const later = { time: new Date(newest + 90 * DAY).toISOString() };
  assert.notDeepEqual(model.recommend(visitor(newest), later), model.recommend(visitor(newest)));
});

test("a stored rating is replaced at a later time, the same time or none, but not at an earlier one", async () => {
  const model = await Recommender.fit(ratedRows);
  model.observe("ann", [{ item: "tea-2", rating: 1, time: end }]);
  const pairs = model.info().ratings;
  for (const [rating, time, expected] of [
    [2, end + DAY, 2],
    [3, end, 2],
    [4, end + DAY, 4],
    [5, undefined, 5],
    [1, end + DAY - 1, 5],
  ]) {
    const before = model.save();
    model.observe("ann", [{ item: "tea-2", rating, time }]);
    assert.deepEqual([ratingOf(model, "ann"), model.info().ratings], [expected, pairs]);
    if (rating !== expected) assert.deepEqual(model.save(), before);
  }
});

test("in a fit, the rating with the latest time holds, wherever its row is", async () => {
  const own = [5, 2, 1].map((rating) => ({ user: "ann", item: "tea-2", rating, time: timeAt(rating) }));
  assert.equal(ratingOf(await Recommender.fit([...own, ...ratedRows]), "ann"), 5);
});

test("a click counts again at a later time only, and is still one pair", async () => {
  const model = await Recommender.fit(rows);
  model.observe("ann", [{ item: "tea-2", time: end }]);
  const [before, { ratings, version }] = [model.save(), model.info()];
  for (const fields of [{ time: end }, { time: end - 1 }, {}, { time: end, weight: 9 }]) {
    model.observe("ann", [{ item: "tea-2", ...fields }]);
    assert.deepEqual(model.save(), before, JSON.stringify(fields));
  }
  model.observe("ann", [{ item: "tea-2", time: end + 1 }]);
  assert.deepEqual([model.info().ratings, model.info().version], [ratings, version + 1]);
});

test("sending any part of a log again changes nothing", async () => {
  for (const log of [rows, ratedRows]) {
    const model = await Recommender.fit(log.slice(0, 450));
    model.observeMany(log.slice(450));
    const file = model.save();
    model.observeMany(log);
    for (const { user, ...event } of shuffled(log)) model.observe(user, [event]);
    assert.deepEqual(model.save(), file);
    assert.equal(model.info().ratings, new Set(log.map(({ user, item }) => `${user} ${item}`)).size);
  }
});

test("a batch that rates one pair both with and without a time is safe to retry", async () => {
  const model = await Recommender.fit(ratedRows);
  const batch = [
    { item: "tea-2", rating: 5 },
    { item: "tea-2", rating: 2, time: end },
  ];
  model.observe("ann", batch);
  const file = model.save();
  model.observe("ann", batch);
  assert.deepEqual([ratingOf(model, "ann"), model.info().version, model.save()], [5, 1, file]);
});

test("a late event for a new pair is stored, in its place in the user's history", async () => {
  const model = await Recommender.fit(series(300));
  const pairs = model.info().ratings;
  model.observe("ann", [{ item: episode(40), time: timeAt(1800) }]);
  model.observe("ann", [{ item: episode(10), time: timeAt(5) }]);
  assert.equal(model.info().ratings, pairs + 2);
  const list = itemsOf(model.recommend({ user: "ann" }, { count: 100 }));
  assert.deepEqual([list[0], list.includes(episode(10))], [episode(41), false]);
});

test("observeMany is one write, and stores what the same visits would one by one", async () => {
  const [many, single] = [await Recommender.fit([]), await Recommender.fit([])];
  many.observeMany(new Set(rows));
  many.observeMany([]);
  for (let first = 0; first < rows.length; first += 3)
    single.observe(rows[first].user, rows.slice(first, first + 3));
  assert.deepEqual(many.info(), { ...single.info(), version: 1 });
  for (const user of single.users()) assert.deepEqual(many.similarUsers(user), single.similarUsers(user));
});
