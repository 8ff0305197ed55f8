const ogf = require("online-graph-filter");
const tables = require("online-graph-filter/tables");

import("./job.mjs").then(({ job }) => job(ogf, tables)).then(console.log);
