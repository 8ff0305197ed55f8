// The list of recommendations, and the explanation of one of them.
import type { RecommenderInfo } from "online-graph-filter";
import { button, element } from "../shell/dom.js";
import { fixed, signed } from "../shell/format.js";
import { starValues } from "./rating-input.js";
import type { Pick } from "./service.js";

const PART_LABELS: Record<string, string> = {
  mean: "The average rating",
  item: "How people rate this item",
  user: "How you tend to rate",
  "similar-users": "People like you",
  "similar-items": "Similar items you rated",
  clipping: "Kept within the scale",
};

const percent = (value: number, [low, high]: [number, number]): string =>
  `${(100 * (value - low)) / (high - low || 1)}%`;

export function scaleAxis({ scale, feedback }: RecommenderInfo): HTMLElement[] {
  if (feedback !== "explicit") return [];
  const ticks = starValues(scale).map((value) =>
    element("span", { style: `left:${percent(value, scale)}` }, String(Number(value.toPrecision(3)))),
  );
  return [element("span", {}, "Likely rating, and 80% range"), element("span", { class: "track" }, ...ticks)];
}

function intervalMark({ score, interval: [low, high] }: Pick, { scale }: RecommenderInfo): HTMLElement[] {
  const style = `--low:${percent(low, scale)};--high:${percent(high, scale)};--score:${percent(score, scale)}`;
  const label = `probably from ${fixed(low, 1)} to ${fixed(high, 1)}`;
  return [
    element("span", { class: "score" }, fixed(score, 1)),
    element("span", { class: "track interval", style, role: "img", "aria-label": label, title: label }),
  ];
}

function movement(rank: number, before: number): HTMLElement | false {
  if (before === rank) return false;
  const text = before < 0 ? "new" : `${before > rank ? "↑" : "↓"}${Math.abs(before - rank)}`;
  return element("span", { class: "moved" }, text);
}

export function pickRows(
  picks: Pick[],
  earlier: Pick[],
  info: RecommenderInfo,
  onSelect: (item: string) => void,
): HTMLElement[] {
  return picks.map((pick, rank) => {
    const before = earlier.length > 0 ? earlier.findIndex(({ item }) => item === pick.item) : rank;
    const row = button(
      { "data-key": pick.item },
      () => onSelect(pick.item),
      element("span", { class: "rank" }, String(rank + 1)),
      element("span", {}, element("bdi", { class: "title" }, pick.title), " ", movement(rank, before)),
      ...(info.feedback === "explicit" ? intervalMark(pick, info) : []),
    );
    return element("li", {}, row);
  });
}

/** Bars to either side of a centre line. `reach` is the value that fills one side. */
function contributions(rows: { label: Node | string; value: number }[], reach: number): HTMLElement[] {
  return rows.map(({ label, value }) => {
    const style = `--size:${(50 * Math.abs(value)) / reach}%`;
    const bar = element("span", { class: value < 0 ? "bar down" : "bar up", style });
    return tableRow(label, signed(value, 2), bar);
  });
}

function tableRow(label: Node | string, value: string, bar?: HTMLElement): HTMLElement {
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, label),
    element("td", {}, bar),
    element("td", {}, value),
  );
}

export function explanation(pick: Pick, info: RecommenderInfo, control: HTMLElement): HTMLElement[] {
  const explicit = info.feedback === "explicit";
  const [mean, ...rest] = pick.parts;
  const parts = rest
    .filter(({ name, value }) => name !== "clipping" || value !== 0)
    .map(({ name, value }) => ({ label: PART_LABELS[name] ?? name, value }));
  const reasons = pick.because.map(({ title, rating, weight }) => ({
    label: element(
      "span",
      {},
      rating !== undefined && element("b", {}, `${rating}★ `),
      element("bdi", {}, title),
    ),
    value: weight,
  }));
  const reach =
    Math.max(info.deviation / 2, ...[...parts, ...reasons].map(({ value }) => Math.abs(value))) || 1;
  const [low, high] = pick.interval.map((end) => fixed(end, 1));
  const sum = element(
    "table",
    { class: "parts" },
    tableRow(PART_LABELS[mean.name], fixed(mean.value, 2)),
    ...contributions(parts, reach),
    element("tfoot", {}, tableRow("Predicted for you", fixed(pick.score, 2))),
  );
  const range = element(
    "p",
    { class: "hint" },
    `Probably ${low} to ${high}. That range aims to hold your rating 4 times in 5.`,
  );
  return [
    element("div", { class: "subject" }, element("h3", {}, pick.title), control),
    ...(explicit ? [sum, range] : []),
    element("h3", {}, explicit ? "Your ratings that weighed most" : "Your choices that weighed most"),
    reasons.length > 0
      ? element("table", { class: "reasons" }, ...contributions(reasons, reach))
      : element("p", { class: "hint" }, "None yet. This is what the model expects of anyone."),
  ];
}
