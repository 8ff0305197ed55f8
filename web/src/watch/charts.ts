// The four live charts. Their vertical scales are fixed for a run, so that what moves is the data.
import * as Plot from "@observablehq/plot";
import { METHOD_COLORS } from "online-graph-filter/plots";
import { element, find } from "../shell/dom.js";
import { EIGENVALUES, ERROR_WINDOW, type Method, RULE_LABELS, type Trace, usualRange } from "./run.js";

/** Lines often overlap, and not everyone can tell them apart by colour. */
export const DASHES: Record<Method, string> = {
  "d-ogf": "none",
  "s-ogf": "none",
  "ada-ogf": "7 4",
  "pc-ogf": "2 3",
  mean: "10 3 2 3",
};

const SMALL_HEIGHT = 170;
const MAX_POINTS = 250;
/** Exact fits reach rounding error, and diverging ones any size. Neither should squeeze the rest. */
const ERROR_LIMITS = [1e-9, 10];
const POWERS = Array.from({ length: 11 }, (_, i) => i - 9);
const MAX_GAIN = 30;

const clamp = (value: number, [low, high]: number[]): number => Math.max(low, Math.min(high, value));

function line(method: Method, points: number[][]): Plot.Markish {
  const style = { stroke: METHOD_COLORS[method], strokeDasharray: DASHES[method], strokeWidth: 2 };
  return Plot.line(points, { ...style, strokeLinecap: "butt", clip: true });
}

/** Holds zero, and all values but the rarest and those of a diverging filter. */
function rangeOf(lists: number[][][]): number[] {
  const values = lists.flatMap((steps) => steps.filter((_, step) => step % 5 === 0).flat());
  const [low, high] = usualRange(
    values.filter((value) => Math.abs(value) < MAX_GAIN),
    0.001,
  );
  const pad = 0.06 * (high - low);
  return [Math.min(0, low - pad), Math.max(0, high + pad)];
}

export class Charts {
  readonly #root: HTMLElement;
  readonly #traces: Trace[];
  readonly #ranges: Record<"errors" | "coefficients" | "responses", number[]>;

  constructor(root: HTMLElement, traces: Trace[]) {
    this.#root = root;
    this.#traces = traces;
    const [low, high] = usualRange(
      traces.flatMap(({ errors }) => errors),
      0.002,
    );
    this.#ranges = {
      errors: [clamp(low, ERROR_LIMITS) / 1.3, clamp(high, ERROR_LIMITS) * 1.5],
      coefficients: rangeOf(traces.map(({ coefficients }) => coefficients)),
      responses: rangeOf(traces.map(({ responses }) => responses)),
    };
  }

  draw(step: number): void {
    const filters = this.#traces.filter(({ coefficients }) => step < coefficients.length);
    this.#errors(step);
    this.#coefficients(filters, step);
    this.#response(filters, step);
    this.#rules(filters.find(({ method }) => method === "ada-ogf")?.ruleMixes[step]);
  }

  #plot(selector: string, options: Plot.PlotOptions): void {
    const holder = find(this.#root, selector);
    const frame = {
      width: holder.clientWidth,
      height: SMALL_HEIGHT,
      marginTop: 24,
      marginBottom: 36,
      marginRight: 14,
    };
    holder.replaceChildren(Plot.plot({ ...frame, style: "font: 11px var(--sans)", ...options }));
  }

  #errors(step: number): void {
    const stride = Math.ceil(step / MAX_POINTS);
    const steps = Array.from({ length: step }, (_, i) => i + 1).filter((t) => t % stride === 0 || t === step);
    const [low, high] = this.#ranges.errors;
    const rungs = high / low > 300 ? [1] : high / low > 8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
    const ticks = POWERS.flatMap((power) => rungs.map((rung) => Number(`${rung}e${power}`)));
    const curve = (errors: number[]): number[][] =>
      steps.filter((t) => t < errors.length).map((t) => [t, clamp(errors[t], [low / 10, high * 10])]);
    this.#plot(".errors", {
      ariaLabel: "Each method's error over time",
      height: 250,
      marginLeft: 48,
      x: { domain: [0, Math.max(100, step)], label: "Newcomers so far", ticks: 5 },
      y: {
        type: "log",
        domain: [low, high],
        label: `Error over the last ${ERROR_WINDOW} newcomers (NRMSE, log scale)`,
        labelArrow: false,
        grid: true,
        ticks: ticks.filter((tick) => tick >= low && tick <= high),
        tickFormat: (value: number) =>
          value < 0.001 ? value.toExponential().replace("-", "−") : String(value),
      },
      marks: this.#traces.map(({ method, errors }) => line(method, curve(errors))),
    });
  }

  #coefficients(filters: Trace[], step: number): void {
    const order = Math.max(1, ...this.#traces.map(({ coefficients }) => coefficients[0]?.length ?? 0));
    const domain = this.#ranges.coefficients;
    const width = 0.76 / filters.length;
    const bars = filters.flatMap(({ method, coefficients }, index) =>
      coefficients[step].map((value, k) => ({ method, value, left: k + 0.62 + index * width })),
    );
    const hops = Array.from({ length: order }, (_, k) => k + 1);
    this.#plot(".coefficients", {
      ariaLabel: "Each method's coefficients",
      x: { domain: [0.5, order + 0.5], label: "Hops from the newcomer, k", ticks: hops, tickFormat: "d" },
      y: { domain, label: "Coefficient h", labelArrow: false, grid: true, ticks: 4 },
      marks: [
        Plot.rectY(bars, {
          x1: "left",
          x2: ({ left }) => left + 0.88 * width,
          y1: 0,
          y2: ({ value }) => clamp(value, domain),
          fill: ({ method }: { method: Method }) => METHOD_COLORS[method],
        }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ],
    });
  }

  #response(filters: Trace[], step: number): void {
    const curve = (gains: number[]): number[][] =>
      gains.map((gain, i) => [EIGENVALUES[i], clamp(gain, [-10 * MAX_GAIN, 10 * MAX_GAIN])]);
    this.#plot(".response", {
      ariaLabel: "Each method's frequency response",
      x: { domain: [-1, 1], label: "Eigenvalue λ (smoother to the right)", ticks: 4 },
      y: { domain: this.#ranges.responses, label: "Gain", labelArrow: false, grid: true, ticks: 4 },
      marks: [
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
        ...filters.map(({ method, responses }) => line(method, curve(responses[step]))),
      ],
    });
  }

  #rules(mix: number[] | undefined): void {
    if (!mix) {
      const note = element("p", { class: "hint" }, "Shown while Ada-OGF is running.");
      find(this.#root, ".rules").replaceChildren(note);
      return;
    }
    const shares = mix.map((share, index) => ({ share, rule: RULE_LABELS[index] }));
    const position = { x: "share", y: "rule" };
    this.#plot(".rules", {
      ariaLabel: "Ada-OGF's weight for each attachment rule",
      marginTop: 10,
      marginLeft: 86,
      marginRight: 36,
      x: { domain: [0, 1], label: "Share of the mix", ticks: 4, tickFormat: "%", grid: true },
      y: { domain: RULE_LABELS, label: null, tickSize: 0, padding: 0.35 },
      marks: [
        Plot.barX(shares, { ...position, fill: METHOD_COLORS["ada-ogf"] }),
        Plot.text(shares, {
          ...position,
          text: ({ share }) => `${Math.round(100 * share)}%`,
          textAnchor: "start",
          dx: 4,
        }),
      ],
    });
  }
}
