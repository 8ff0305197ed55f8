export { formatCsv } from "./csv-output.js";
