export { GraphFilter } from "./graph-filter.js";
export type * from "./types.js";
