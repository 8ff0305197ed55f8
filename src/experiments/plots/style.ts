// The look that the figures share. Text and axes take the page's colour, so they suit light and dark alike.
import type { Method } from "../paper/names.js";

// Okabe and Ito's colours, without the black and the yellow that vanish on one background or the other.
const BLUE = "#0072b2";
const ORANGE = "#e69f00";
const GREEN = "#009e73";
const VERMILION = "#d55e00";
const PURPLE = "#cc79a7";
const SKY = "#56b4e9";
const GREY = "#8a8a8a";

export const LINE_COLORS = [BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY];
/** So that no line is told apart by its colour alone. */
export const LINE_DASHES = ["none", "7 3", "2 3", "9 3 2 3", "4 4", "12 4"];

/** There are more methods than safe colours, so some baselines share one. */
export const METHOD_COLORS: Readonly<Record<Method, string>> = {
  "d-ogf": BLUE,
  "s-ogf": ORANGE,
  "ada-ogf": GREEN,
  "pc-ogf": VERMILION,
  "ada2-ogf": PURPLE,
  batch: SKY,
  pretrained: SKY,
  okl: PURPLE,
  omhkl: PURPLE,
  mean: GREY,
  default: BLUE,
};

export const FONT_SIZE = 12;
export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

export interface DrawOptions {
  /** In pixels. Default 560. */
  width?: number;
  /** Default: the page's. Outside a browser, pass one from a library such as linkedom. */
  document?: Document;
}

export function svgElement(
  document: Document,
  tag: string,
  attributes: Record<string, string | number>,
  text = "",
): SVGElement {
  const element = document.createElementNS(SVG_NAMESPACE, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** 0.25, 30, 1e-5. */
export function shortNumber(value: number): string {
  const rounded = Number(value.toPrecision(4));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e4);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

/** A logarithmic scale whose ticks are powers of ten, at most `most` of them. */
export function decades(low: number, high: number, most: number) {
  const first = Math.floor(Math.log10(low));
  const span = Math.max(1, Math.ceil(Math.log10(high)) - first);
  const stride = Math.ceil(span / (most - 1));
  const power = (exponent: number) => Number(`1e${exponent}`);
  const ticks = Array.from({ length: Math.floor(span / stride) + 1 }, (_, i) =>
    power(first + span - i * stride),
  );
  return {
    type: "log",
    domain: [power(first), power(first + span)],
    ticks,
    tickFormat: shortNumber,
  } as const;
}
