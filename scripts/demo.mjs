// `npm run demo [-- --data DIR]`
import { runCommand } from "./setup.mjs";

runCommand("demo");
