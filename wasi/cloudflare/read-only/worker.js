import model from "./model.ogf";
import { readOnlyWorker } from "./online-graph-filter/js/http/cloudflare/index.js";

export default await readOnlyWorker(model);
