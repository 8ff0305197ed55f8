import { learningWorker } from "./online-graph-filter/js/http/cloudflare/index.js";

export { ModelObject } from "./online-graph-filter/js/http/cloudflare/index.js";
export default learningWorker();
