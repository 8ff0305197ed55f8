export { nrmse, runMethods } from "./methods.js";
export { measureRegret } from "./regret.js";
export type * from "./types.js";
