// Everything that the entry points export. They differ only in how they get the wasm.
export { OgfError } from "./errors.js";
export * from "./filter/index.js";
export * from "./recommender/index.js";
