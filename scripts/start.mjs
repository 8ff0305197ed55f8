// `npm start [-- RATINGS]`: sets the package up, then runs the tour.
import { join } from "node:path";
import { preparePackage, root, run } from "./setup.mjs";

preparePackage();
// npm moves to the project's root, but the user's path is relative to where they typed it.
const cwd = process.env.INIT_CWD ?? process.cwd();
run(process.execPath, [join(root, "dist/cli/main.js"), "tour", ...process.argv.slice(2)], { cwd });
