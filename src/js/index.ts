// The entry point for Node, Deno, Bun, browsers and bundlers.
import { compileEmbedded } from "./engine/embedded.js";
import { filterPool } from "./filter/abi.js";
import { recommenderPool } from "./recommender/abi.js";

filterPool.provide(() => compileEmbedded(import("../wasm/filter.wasm.js")));
recommenderPool.provide(() => compileEmbedded(import("../wasm/recommender.wasm.js")));

export * from "./api.js";
