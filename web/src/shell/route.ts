// The view and its settings live in the fragment, as in #watch?order=3, which a browser never sends to a server.
import { find } from "./dom.js";

export interface View {
  show(settings: URLSearchParams): void;
  hide?(): void;
}

export interface ViewModule {
  markup: string;
  createView(root: HTMLElement): View;
}

export function readRoute(): { name: string; settings: URLSearchParams } {
  const [name, ...query] = location.hash.slice(1).split("?");
  return { name, settings: new URLSearchParams(query.join("?")) };
}

export function linkTo(view: string, settings: URLSearchParams | Record<string, string>): string {
  const query = String(new URLSearchParams(settings));
  return `#${view}${query && `?${query}`}`;
}

/** The view's tab keeps the settings too, so that leaving and coming back loses nothing. */
export function saveSettings(view: string, settings: URLSearchParams): void {
  const tab = find<HTMLAnchorElement>(document, `nav a[href^="#${view}"]`);
  tab.setAttribute("href", linkTo(view, settings));
  if (tab.ariaCurrent && tab.hash !== location.hash) history.replaceState(null, "", tab.hash);
}
