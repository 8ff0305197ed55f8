export {
  type ColdStartOptions,
  type ColdStartReport,
  DEFAULT_MAX_SCORED,
  evaluateColdStart,
  groupByUser,
  PROFILES,
  type ProfileAccuracy,
} from "./cold-start.js";
export { type CollectedRatings, collectRatings, DEFAULT_MAX_RATINGS } from "./collect.js";
export { generateSample, type Sample } from "./sample.js";
export type { Order } from "./schedule.js";
