// The entry point for Cloudflare Workers, which refuse to compile wasm from bytes.
import filterModule from "../wasm/filter.wasm";
import recommenderModule from "../wasm/recommender.wasm";
import { filterPool } from "./filter/abi.js";
import { recommenderPool } from "./recommender/abi.js";

filterPool.provide(async () => filterModule);
recommenderPool.provide(async () => recommenderModule);

export * from "./api.js";
