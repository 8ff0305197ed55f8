// `online-graph-filter/plots`: the figures of an experiment's report, drawn with Observable Plot.
export { type Figure, type FigureKind, figuresOf, svgFile } from "./figures.js";
export { type DrawOptions, METHOD_COLORS } from "./style.js";
