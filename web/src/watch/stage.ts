// Everything that is drawn for one run and one choice of methods.
import { find } from "../shell/dom.js";
import { count, fixed, significant } from "../shell/format.js";
import { type Board, DESCRIPTIONS } from "./board.js";
import { Charts } from "./charts.js";
import { GraphPicture } from "./graph-picture.js";
import { newcomerAt, type Run, type Scene, type Trace, usualRange } from "./run.js";

/** While playing, the charts are redrawn this often at most. They cost more than the rest. */
const CHART_MILLISECONDS = 120;

export class Stage {
  readonly #root: HTMLElement;
  readonly #board: Board;
  readonly #scene: Scene;
  readonly #traces: Trace[];
  readonly #picture: GraphPicture;
  readonly #charts: Charts;
  readonly #range: [number, number];
  #chartsDrawn = Number.NEGATIVE_INFINITY;

  constructor(root: HTMLElement, board: Board, { scene, traces }: Run) {
    const { chosen } = board;
    this.#root = root;
    this.#board = board;
    this.#scene = scene;
    this.#traces = traces.filter(({ method }) => chosen.includes(method));
    this.#charts = new Charts(root, this.#traces);
    this.#range = usualRange(scene.truths, 0.01);
    const colourRange = usualRange(scene.values.subarray(scene.startingNodes), 0.05);
    this.#picture = new GraphPicture(find(root, "canvas"), scene, colourRange);
    find(root, ".ramp .low").textContent = `≤ ${this.#format(colourRange[0])}`;
    find(root, ".ramp .high").textContent = `≥ ${this.#format(colourRange[1])}`;
  }

  draw(step: number, playing: boolean): void {
    const { startingNodes, neighbours, truths, noun, names } = this.#scene;
    const node = newcomerAt(this.#scene, step);
    const truth = step > 0 ? truths[step] : undefined;
    const leader = this.#traces.find(({ predictions }) => step < predictions.length);
    const label = [`Truth: ${this.#format(truths[step])}`];
    if (leader) label.unshift(`${DESCRIPTIONS[leader.method][0]}: ${this.#format(leader.predictions[step])}`);

    find(this.#root, ".event").textContent =
      step > 0
        ? `${names?.[node] ?? `${noun} ${count(node + 1)}`} joins with ${count(neighbours[node].length, "edge")}.`
        : `It starts with ${count(startingNodes, "node")}.`;
    this.#picture.draw(step, label);
    this.#board.draw(this.#traces, step, truth, this.#format, this.#range);
    if (playing && performance.now() - this.#chartsDrawn < CHART_MILLISECONDS) return;
    this.#charts.draw(step);
    this.#chartsDrawn = performance.now();
  }

  /** As many decimals as the values' spread calls for, so that the column does not jump about. */
  readonly #format = (value: number): string => {
    const digits = Math.round(3 - Math.log10(this.#range[1] - this.#range[0]));
    return Math.abs(value) < 100 ? fixed(value, Math.max(0, Math.min(5, digits))) : significant(value);
  };
}
