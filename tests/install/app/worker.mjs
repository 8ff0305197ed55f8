import { run } from "./imported.mjs";

export default { fetch: async () => new Response(await run()) };
