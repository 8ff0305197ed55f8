import type { Report } from "online-graph-filter/experiments";
import { figuresOf, svgFile } from "online-graph-filter/plots";
import { button, download, element, find, redraw } from "../shell/dom.js";

/** Fills each section that names a kind of figure. A figure is drawn once its panel's width is known. */
export function showFigures(root: HTMLElement, reports: Report[]): void {
  const all = reports.flatMap((report) => figuresOf(report));
  for (const section of root.querySelectorAll<HTMLElement>("[data-figures]")) {
    const figures = all.filter(({ kind }) => kind === section.dataset.figures);
    const panels = figures.map((figure) => {
      const save = button(
        { class: "quiet", "aria-label": `Download ${figure.name}.svg`, "data-key": figure.name },
        () => download(`${figure.name}.svg`, svgFile(figure), "image/svg+xml"),
        "↓ SVG",
      );
      return element(
        "figure",
        { class: "panel" },
        element("h3", {}, figure.title),
        save,
        element("div", { class: "plot" }),
      );
    });
    find(section, ".caption").textContent = [...new Set(figures.map(({ caption }) => caption))].join(" ");
    const empty = element("p", { class: "hint" }, "Drawn when the first run finishes.");
    redraw(find(section, ".gallery"), ...(panels.length > 0 ? panels : [empty]));
    const holders = panels.map((panel) => find(panel, ".plot"));
    const width = holders[0]?.clientWidth;
    for (const [index, holder] of holders.entries()) holder.append(figures[index].draw({ width }));
  }
}
