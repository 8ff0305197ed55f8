// The table that is at once the legend, the choice of methods, and each method's guess at the newcomer.
import { METHOD_COLORS } from "online-graph-filter/plots";
import { element, find } from "../shell/dom.js";
import { significant } from "../shell/format.js";
import { DASHES } from "./charts.js";
import { METHODS, type Method, type Trace } from "./run.js";

export const DESCRIPTIONS: Record<Method, [name: string, knows: string]> = {
  "d-ogf": ["D-OGF", "sees the true edges"],
  "s-ogf": ["S-OGF", "assumes random edges"],
  "ada-ogf": ["Ada-OGF", "learns a mix of rules"],
  "pc-ogf": ["PC-OGF", "assumes, then corrects"],
  mean: ["Mean", "ignores the graph"],
};

function swatch(method: Method): SVGElement {
  const [svg, line] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 4");
  svg.ariaHidden = "true";
  line.setAttribute("d", "M0 2h24");
  line.setAttribute("stroke-dasharray", DASHES[method]);
  svg.append(line);
  return svg;
}

function methodRow(method: Method): HTMLElement {
  const [name, knows] = DESCRIPTIONS[method];
  const box = element("input", { type: "checkbox", value: method, checked: "" });
  const label = element(
    "label",
    {},
    box,
    swatch(method),
    element("b", {}, name),
    element("small", {}, knows),
  );
  return element(
    "tr",
    { "data-method": method, style: `--method:${METHOD_COLORS[method]}` },
    element("th", { scope: "row" }, label),
    element("td", { class: "number-line" }, element("i")),
    element("td", { class: "guess" }),
    element("td", { class: "error" }),
  );
}

export class Board {
  readonly #table: HTMLElement;
  readonly #rows = METHODS.map(methodRow);

  constructor(table: HTMLElement) {
    this.#table = table;
    find(table, "tbody").append(...this.#rows);
  }

  get chosen(): Method[] {
    return METHODS.filter((_, index) => find<HTMLInputElement>(this.#rows[index], "input").checked);
  }

  set chosen(methods: readonly string[]) {
    for (const box of this.#table.querySelectorAll("input")) box.checked = methods.includes(box.value);
  }

  /** `truth` is absent before the first newcomer. */
  draw(
    traces: Trace[],
    step: number,
    truth: number | undefined,
    format: (value: number) => string,
    range: number[],
  ): void {
    const [low, high] = range;
    const position = (value: number): string =>
      `${4 + 92 * Math.max(0, Math.min(1, (value - low) / (high - low)))}%`;
    find(this.#table, ".truth").textContent = truth === undefined ? "Truth" : `Truth ${format(truth)}`;
    this.#table.style.setProperty("--truth", truth === undefined ? "-100%" : position(truth));
    for (const row of this.#rows) {
      const trace = traces.find(({ method }) => method === row.dataset.method);
      const guess = truth === undefined ? undefined : trace?.predictions[step];
      const diverged = trace !== undefined && step >= trace.predictions.length;
      find(row, "i").hidden = guess === undefined;
      row.style.setProperty("--guess", position(guess ?? 0));
      find(row, ".guess").textContent = guess === undefined ? "" : format(guess);
      find(row, ".error").textContent =
        trace && guess !== undefined ? significant(trace.errors[step]) : diverged ? "diverged" : "";
    }
  }
}
