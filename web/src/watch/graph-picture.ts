// Draws the graph on a canvas. A random graph has no telling layout, so position shows the order of arrival.
import { newcomerAt, type Scene } from "./run.js";

type Point = [x: number, y: number];
type Colour = [red: number, green: number, blue: number];

/** Blue and orange stay apart under every common kind of colour blindness. view.css has the same ramp. */
const LOW: Colour = [33, 113, 181];
const MIDDLE: Colour = [190, 190, 186];
const HIGH: Colour = [217, 95, 2];
const MARGIN = 14;
const MAX_FAINT_EDGES = 160;

/** An Archimedean spiral with one node to each unit of area. */
function place(node: number): Point {
  const angle = Math.sqrt(4 * Math.PI * (node + 0.5));
  const radius = angle / (2 * Math.PI);
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

function colourOf(value: number, [low, high]: [number, number]): string {
  const side = Math.max(-1, Math.min(1, (2 * (value - low)) / (high - low) - 1));
  const end = side < 0 ? LOW : HIGH;
  return `rgb(${MIDDLE.map((middle, i) => middle + Math.abs(side) * (end[i] - middle)).join(" ")})`;
}

export class GraphPicture {
  readonly #canvas: HTMLCanvasElement;
  readonly #pen: CanvasRenderingContext2D;
  readonly #scene: Scene;
  readonly #colours: string[];
  readonly #places: Point[];
  #points: Point[] = [];
  #ink = "";
  #paper = "";

  constructor(canvas: HTMLCanvasElement, scene: Scene, range: [number, number]) {
    this.#canvas = canvas;
    this.#pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#scene = scene;
    this.#colours = Array.from(scene.values, (value) => colourOf(value, range));
    this.#places = this.#colours.map((_, node) => place(node));
  }

  /** `label` holds the lines that caption the newcomer. */
  draw(step: number, label: string[]): void {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (width === 0) return;
    this.#prepare(width, height);
    const { startingNodes, neighbours } = this.#scene;
    const nodes = startingNodes + step;
    const unit = (Math.min(width, height) / 2 - MARGIN) / Math.sqrt((nodes + 1) / Math.PI);
    const radius = Math.min(7, 0.34 * unit);
    this.#points = this.#places
      .slice(0, nodes)
      .map(([x, y]) => [width / 2 + unit * x, height / 2 + unit * y]);

    const newcomer = newcomerAt(this.#scene, step);
    const linked = step > 0 ? neighbours[newcomer] : [];
    const edgesInto = (targets: number[]): number[][] =>
      targets.flatMap((to) => neighbours[to].map((from) => [from, to]));
    const faint = edgesInto(step > 0 ? linked : [...this.#points.keys()]);
    const stride = step > 0 ? Math.ceil(faint.length / MAX_FAINT_EDGES) : 1;
    const shown = faint.filter((_, index) => index % stride === 0);

    this.#edges(shown, 1, Math.min(0.35, 2.4 / Math.sqrt(shown.length)));
    for (let node = 0; node < nodes; node++) this.#node(node, radius);
    if (step === 0) return;
    this.#edges(edgesInto([newcomer]), linked.length > 10 ? 1 : 2, 0.85);
    for (const node of linked) this.#node(node, radius + 1.5, 1.5);
    this.#label(label, this.#points[newcomer], width, height);
    this.#node(newcomer, Math.max(9, radius + 3), 2.5);
  }

  #prepare(width: number, height: number): void {
    const style = getComputedStyle(this.#canvas);
    this.#ink = style.color;
    this.#paper = style.backgroundColor;
    this.#canvas.width = width * devicePixelRatio;
    this.#canvas.height = height * devicePixelRatio;
    this.#pen.scale(devicePixelRatio, devicePixelRatio);
    this.#pen.font = `500 12px ${style.fontFamily}`;
    this.#pen.strokeStyle = this.#ink;
  }

  #edges(edges: number[][], lineWidth: number, opacity: number): void {
    const pen = this.#pen;
    pen.lineWidth = lineWidth;
    pen.globalAlpha = opacity;
    // One path for each edge is quicker to fill than one path that crosses itself many times.
    for (const [from, to] of edges) {
      pen.beginPath();
      pen.moveTo(...this.#points[from]);
      pen.lineTo(...this.#points[to]);
      pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  #node(node: number, radius: number, outline = 0): void {
    const pen = this.#pen;
    pen.beginPath();
    pen.arc(...this.#points[node], radius, 0, 2 * Math.PI);
    pen.fillStyle = this.#colours[node];
    pen.fill();
    if (outline === 0) return;
    pen.lineWidth = outline;
    pen.stroke();
  }

  /** In the corner nearest the newcomer, where it hides the least and stays still enough to read. */
  #label(lines: string[], [x, y]: Point, width: number, height: number): void {
    const pen = this.#pen;
    const boxWidth = Math.max(...lines.map((line) => pen.measureText(line).width)) + 16;
    const boxHeight = 16 * lines.length + 8;
    const left = x < width / 2 ? 0 : width - boxWidth;
    const top = y < height / 2 ? 0 : height - boxHeight;
    pen.setLineDash([1, 3]);
    pen.lineWidth = 1.5;
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(left + boxWidth / 2, top + boxHeight / 2);
    pen.stroke();
    pen.setLineDash([]);
    pen.beginPath();
    pen.roundRect(left, top, boxWidth, boxHeight, 5);
    pen.fillStyle = this.#ink;
    pen.fill();
    pen.fillStyle = this.#paper;
    for (const [index, line] of lines.entries()) pen.fillText(line, left + 8, top + 16 * (index + 1));
  }
}
