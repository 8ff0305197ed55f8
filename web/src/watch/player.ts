import { find } from "../shell/dom.js";
import { count } from "../shell/format.js";

/** The longest frame that counts in full, so that a stall does not skip ahead. */
const MAX_FRAME_SECONDS = 0.25;

/** Play, pause, step and the timeline. */
export class Player {
  step = 0;
  playing = false;
  #last = 0;
  #frame = 0;
  readonly #root: HTMLElement;
  readonly #timeline: HTMLInputElement;
  readonly #onStep: () => void;

  /** `onStep` is called at every step, and `onControl` when the user moves or stops the run. */
  constructor(root: HTMLElement, onStep: () => void, onControl: () => void) {
    this.#root = root;
    this.#onStep = onStep;
    this.#timeline = find(root, ".timeline");
    const on = (selector: string, type: string, action: () => void): void =>
      find(root, selector).addEventListener(type, () => {
        action();
        onControl();
      });
    on(".play", "click", () => (this.playing ? this.pauseAt(this.step) : this.play()));
    on(".advance", "click", () => this.pauseAt(this.step + 1));
    on(".restart", "click", () => this.#seek(0));
    this.#timeline.addEventListener("input", () => this.pauseAt(this.#timeline.valueAsNumber));
    this.#timeline.addEventListener("change", onControl);
  }

  load(steps: number): void {
    this.#last = steps;
    this.#timeline.max = String(steps);
    this.#seek(this.step);
  }

  play(from = this.step < this.#last ? this.step : 0): void {
    this.#setPlaying(true);
    this.#seek(from);
    const speed = find<HTMLSelectElement>(this.#root, "[name=speed]");
    let [before, due] = [performance.now(), 0];
    const tick = (now: number): void => {
      this.#frame = requestAnimationFrame(tick);
      due += Math.min((now - before) / 1000, MAX_FRAME_SECONDS) * Number(speed.value);
      before = now;
      if (due < 1) return;
      const next = this.step + Math.floor(due);
      due %= 1;
      if (next < this.#last) this.#seek(next);
      else this.pauseAt(next);
    };
    this.#frame = requestAnimationFrame(tick);
  }

  pauseAt(step: number): void {
    this.#setPlaying(false);
    this.#seek(step);
  }

  #setPlaying(playing: boolean): void {
    cancelAnimationFrame(this.#frame);
    this.playing = playing;
    const button = find(this.#root, ".play");
    button.ariaLabel = button.title = playing ? "Pause" : "Play";
  }

  #seek(step: number): void {
    this.step = Math.max(0, Math.min(step, this.#last));
    this.#timeline.valueAsNumber = this.step;
    find(this.#root, ".clock").textContent = `${count(this.step)} of ${count(this.#last)}`;
    this.#onStep();
  }
}
