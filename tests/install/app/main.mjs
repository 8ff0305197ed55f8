import { run } from "./imported.mjs";

run().then(console.log);
