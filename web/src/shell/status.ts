import { button, element } from "./dom.js";

/** One line that shows work in progress with a way to cancel it, or what came of it. */
export class Status {
  readonly #root: HTMLElement;
  readonly #text = element("span", { role: "status" });
  readonly #bar = element("progress", { "aria-label": "Progress" });
  readonly #action = button({}, () => this.#onAction?.());
  #onAction: (() => void) | undefined;

  constructor(root: HTMLElement) {
    this.#root = root;
    root.append(this.#text, this.#bar, this.#action);
    this.say("");
  }

  working(text: string, cancel: () => void): void {
    this.#set("working", text, "Cancel", cancel);
    this.#bar.removeAttribute("value");
  }

  readonly progress = (fraction: number): void => {
    this.#bar.value = fraction;
  };

  say(text: string): void {
    this.#set("idle", text);
  }

  cancelled(retry: () => void): void {
    this.#set("cancelled", "Cancelled.", "Start again", retry);
  }

  failed(error: unknown): void {
    this.#set("failed", error instanceof Error ? error.message : String(error));
  }

  #set(state: string, text: string, action = "", onAction?: () => void): void {
    this.#root.dataset.state = state;
    this.#text.textContent = text;
    this.#bar.hidden = state !== "working";
    this.#action.textContent = action;
    this.#action.hidden = !onAction;
    this.#onAction = onAction;
  }
}
