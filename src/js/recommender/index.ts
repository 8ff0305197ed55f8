export type { Rows } from "./fit.js";
export { Recommender } from "./recommender.js";
export type * from "./types.js";
