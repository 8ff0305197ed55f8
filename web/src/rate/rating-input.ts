// The control that rates one item: five stars, or one toggle when the data has clicks and no ratings.
import type { RecommenderInfo } from "online-graph-filter";
import { element } from "../shell/dom.js";
import type { Item } from "./service.js";

/** An item's rating, which is undefined for implicit feedback. */
export type Ratings = Map<string, number | undefined>;

let groups = 0;

/** Whole stars on a five-star scale, and otherwise five even steps from end to end. */
export function starValues([low, high]: RecommenderInfo["scale"]): number[] {
  if (low >= 0 && low <= 1 && high === 5) return [1, 2, 3, 4, 5];
  return [low, ...[1, 2, 3].map((step) => Number((low + (step * (high - low)) / 4).toPrecision(6))), high];
}

export function ratingInput(
  { item, title }: Item,
  info: RecommenderInfo,
  ratings: Ratings,
  onChange: () => void,
): HTMLElement {
  const explicit = info.feedback === "explicit";
  const name = `rating-${groups++}`;
  const choices = (explicit ? starValues(info.scale) : [undefined]).map((value) => {
    const label = explicit ? `${value} out of ${info.scale[1]}` : "I would pick this";
    const input = element("input", { type: explicit ? "radio" : "checkbox", name, "aria-label": label });
    input.value = String(value);
    input.addEventListener("change", () => {
      if (input.checked) ratings.set(item, value);
      else ratings.delete(item);
      onChange();
    });
    return element("label", { title: label }, input);
  });
  const group = element("fieldset", { class: "stars", "aria-label": `Rate ${title}`, "data-item": item });
  group.append(...choices);
  return group;
}

/** For a control that goes away once it is used: arrow keys only move along the stars, and Space rates. */
export function confirmWithSpace(group: HTMLElement): HTMLElement {
  const inputs = [...group.querySelectorAll("input")];
  group.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    inputs[inputs.indexOf(event.target as HTMLInputElement) + move]?.focus();
  });
  return group;
}

/** Ticks every control under `root` in place, which leaves the keyboard's focus where it is. */
export function showRatings(root: HTMLElement, ratings: Ratings): void {
  for (const group of root.querySelectorAll<HTMLElement>(".stars")) {
    const item = group.dataset.item ?? "";
    for (const input of group.querySelectorAll("input"))
      input.checked = ratings.has(item) && input.value === String(ratings.get(item));
  }
}
