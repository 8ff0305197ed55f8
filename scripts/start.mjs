// `npm start [-- RATINGS]`
import { runCommand } from "./setup.mjs";

runCommand("tour");
