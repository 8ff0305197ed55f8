import { GraphFilter, OgfError, Recommender } from "online-graph-filter";
import { readRatings } from "online-graph-filter/tables";
import { job } from "./job.mjs";

export const run = () => job({ GraphFilter, OgfError, Recommender }, { readRatings });
