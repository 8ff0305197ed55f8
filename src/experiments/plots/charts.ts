// The two kinds of chart: lines with a legend, and box plots.
import * as Plot from "@observablehq/plot";
import type { ErrorRow } from "../paper/figure-data.js";
import { METHOD_LABELS } from "../paper/names.js";
import {
  type DrawOptions,
  decades,
  FONT_SIZE,
  LINE_COLORS,
  LINE_DASHES,
  METHOD_COLORS,
  shortNumber,
  svgElement,
} from "./style.js";

export interface Line {
  label: string;
  /** None if the method diverged. */
  points: [x: number, y: number][];
}

export interface LineAxes {
  x: string;
  y: string;
  /** Marks each point, and puts the ticks there. */
  discrete?: boolean;
}

const LEGEND_ROW = 18;
const SWATCH = 26;
const LETTER_WIDTH = 0.6 * FONT_SIZE;
/** Lines that span more than this ratio get a logarithmic axis. */
const LINEAR_RATIO = 20;
/** How far below the lowest box the axis goes. A squared error can be 0, which a logarithm cannot show. */
const WHISKER_DEPTH = 100;
const LEAST_ERROR = 1e-30;

/** Plot styles its charts with a style element, which a strict CSP refuses. Attributes do the same job. */
function render(options: Plot.PlotOptions): SVGSVGElement {
  const svg = Plot.plot(options) as SVGSVGElement;
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  svg.setAttribute("font-size", String(FONT_SIZE));
  // A label on a bare group is not valid ARIA. The figure's own label speaks for them.
  for (const group of svg.querySelectorAll("g[aria-label]")) group.removeAttribute("aria-label");
  return svg;
}

function legendOf(lines: Line[], width: number, document: Document): { legend: SVGElement; height: number } {
  const legend = svgElement(document, "g", { "text-anchor": "start" });
  let x = 0;
  let y = LEGEND_ROW / 2;
  for (const [i, { label, points }] of lines.entries()) {
    const text = points.length > 0 ? label : `${label} (diverged)`;
    const length = SWATCH + 16 + LETTER_WIDTH * text.length;
    if (x > 0 && x + length > width) [x, y] = [0, y + LEGEND_ROW];
    const stroke = { stroke: LINE_COLORS[i], "stroke-width": 2, "stroke-dasharray": LINE_DASHES[i] };
    legend.append(
      svgElement(document, "line", { x1: x, x2: x + SWATCH, y1: y, y2: y, ...stroke }),
      svgElement(document, "text", { x: x + SWATCH + 5, y, dy: "0.32em" }, text),
    );
    x += length;
  }
  return { legend, height: y + LEGEND_ROW / 2 };
}

/** Regret can be negative, so a wide range that reaches 0 is logarithmic on both sides of it. */
function verticalScale(values: number[]): Plot.ScaleOptions {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const typical = values.map(Math.abs).sort((a, b) => a - b)[values.length >> 2];
  if (low > 0 && high > LINEAR_RATIO * low) return decades(low, high, 7);
  if (low > 0 || !(high > LINEAR_RATIO * typical && typical > 0))
    return { zero: true, nice: true, ticks: 5, tickFormat: shortNumber };
  const { domain, ticks } = decades(typical, Math.max(high, -low), 5);
  const below = ticks.filter((tick) => -tick >= low).map((tick) => -tick);
  return {
    type: "symlog",
    constant: domain[0] / 3,
    domain: [low, domain[1]],
    ticks: [...ticks, 0, ...below],
    tickFormat: shortNumber,
  };
}

export function lineChart(
  lines: Line[],
  axes: LineAxes,
  { width, document }: Required<DrawOptions>,
): SVGSVGElement {
  const { legend, height } = legendOf(lines, width, document);
  const all = lines.flatMap(({ points }) => points);
  const ticks = axes.discrete ? [...new Set(all.map(([x]) => x))] : width / 90;
  const svg = render({
    document,
    width,
    height: height + Math.min(340, Math.max(240, 0.6 * width)),
    marginTop: height + 14,
    marginLeft: 68,
    marginRight: 20,
    marginBottom: 42,
    x: {
      label: axes.x,
      labelAnchor: "center",
      labelArrow: "none",
      ticks,
      inset: axes.discrete ? 12 : 0,
      line: true,
    },
    y: {
      label: axes.y,
      labelAnchor: "center",
      labelArrow: "none",
      grid: true,
      ...verticalScale(all.map(([, y]) => y)),
    },
    marks: lines.flatMap(({ points }, i) => [
      Plot.line(points, {
        stroke: LINE_COLORS[i],
        strokeWidth: 2,
        strokeDasharray: LINE_DASHES[i],
        strokeLinecap: "butt",
      }),
      axes.discrete ? Plot.dot(points, { fill: LINE_COLORS[i], r: 3 }) : null,
    ]),
  });
  svg.append(legend);
  return svg;
}

export function boxChart(rows: ErrorRow[], { width, document }: Required<DrawOptions>): SVGSVGElement {
  const low = Math.max(LEAST_ERROR, Math.min(...rows.map((row) => row.lowerQuartile)) / WHISKER_DEPTH);
  const scale = decades(low, Math.max(low, ...rows.map((row) => row.largest)), width < 450 ? 4 : 7);
  const y = (row: ErrorRow) => METHOD_LABELS[row.method];
  const color = (row: ErrorRow) => METHOD_COLORS[row.method];
  const outliers = (row: ErrorRow) => `${((100 * row.outliers) / row.count).toFixed(1)}%`;
  return render({
    document,
    width,
    height: 70 + 26 * rows.length,
    marginTop: 24,
    marginLeft: 112,
    marginRight: 56,
    marginBottom: 42,
    x: {
      ...scale,
      clamp: true,
      grid: true,
      label: "Squared test error",
      labelAnchor: "center",
      labelArrow: "none",
    },
    y: { domain: rows.map(y), label: null, tickSize: 0, padding: 0.35 },
    color: { type: "identity" },
    marks: [
      Plot.ruleY(rows, { y, x1: "lowWhisker", x2: "highWhisker", stroke: color, strokeWidth: 1.5 }),
      Plot.barX(rows, { y, x1: "lowerQuartile", x2: "upperQuartile", fill: color }),
      Plot.tickX(rows, { y, x: "median", strokeWidth: 2 }),
      Plot.dot(rows, { y, x: "largest", stroke: color, r: 2.5 }),
      Plot.text(rows, { y, text: outliers, frameAnchor: "right", dx: 52 }),
      Plot.text(["Outliers"], { frameAnchor: "top-right", dx: 52, dy: -14 }),
    ],
  });
}
