// Building and finding elements. A string child always becomes text, so nothing from a file is parsed as markup.
type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function button(
  attributes: Record<string, string>,
  onClick: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const node = element("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", onClick);
  return node;
}

export function find<Found extends Element = HTMLElement>(root: ParentNode, selector: string): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Replaces the children. Keyboard focus moves to the new element with the same `data-key`. */
export function redraw(parent: HTMLElement, ...children: Node[]): void {
  const focused = parent.querySelector<HTMLElement>(":focus")?.dataset.key;
  parent.replaceChildren(...children);
  if (focused === undefined) return;
  const keyed = [...parent.querySelectorAll<HTMLElement>("[data-key]")];
  keyed.find((node) => node.dataset.key === focused)?.focus({ preventScroll: true });
}

/** Calls back when the element's width changes, and not when its content makes it taller. */
export function onWidthChange(node: HTMLElement, callback: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (node.clientWidth === 0 || node.clientWidth === width) return;
    width = node.clientWidth;
    requestAnimationFrame(callback);
  }).observe(node);
}

export function download(name: string, content: BlobPart, type: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
