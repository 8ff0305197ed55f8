import { checkOptions, invalid } from "../checks.js";
import { describe, OgfError } from "../errors.js";
import type { Recommender } from "../recommender/recommender.js";
import { corsPolicy, tokenGuard } from "./access.js";
import { readBody } from "./body.js";
import { checkLimits, type Limits } from "./limits.js";
import { type Fields, type Operation, parseRequest, readId } from "./request.js";
import { failure, json, respond } from "./responses.js";
import type { ModelStore } from "./store.js";

export interface HandlerOptions {
  /** The bearer token. Without one, whatever needs it is off. */
  token?: string | undefined;
  /** The origins whose pages may call, or "*". A string may list several, with commas. None by default. */
  cors?: string | readonly string[] | undefined;
  limits?: Partial<Limits> | undefined;
  /** What comes before /v1 and /healthz in the path, such as "/api". */
  basePath?: string | undefined;
  /** Hears of the server's own failures. The default is `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

export type Handler = (request: Request) => Promise<Response>;

type Methods = Record<string, (request: Request, url: URL) => Promise<Response>>;

const USERS = "/v1/users/";
const DEFAULT_MAX_FILE_BYTES = 64 << 20;

function storeOf(source: Recommender | ModelStore): ModelStore {
  if (typeof (source as ModelStore)?.read === "function") return source as ModelStore;
  if (typeof (source as Recommender)?.predict === "function")
    return { read: async (use) => use(source as Recommender) };
  throw invalid("the model", "a Recommender or a ModelStore (is an await missing?)", source);
}

function readOnly(): OgfError {
  return new OgfError("read-only", "this server's model is read-only");
}

/** `?id=` serves the two ids that a path cannot hold, "." and "..". */
function userIn(url: URL): string {
  const segment = url.pathname.slice(url.pathname.lastIndexOf("/") + 1);
  let id: string | null;
  try {
    id = segment ? decodeURIComponent(segment) : url.searchParams.get("id");
  } catch {
    throw invalid("the id in the path", "percent-encoded UTF-8", segment, "invalid-id");
  }
  return readId(id ?? "", "the id in the path");
}

function routesOf(store: ModelStore, token: string | undefined, limits: Limits): Map<string, Methods> {
  const authorize = tokenGuard(token);
  const fieldsOf = async (operation: Operation, request: Request): Promise<Fields> =>
    parseRequest(operation, await readBody(request, limits.bodyBytes), limits);

  const query = (operation: Operation, answer: (model: Recommender, fields: Fields) => unknown): Methods => ({
    async POST(request) {
      const fields = await fieldsOf(operation, request);
      if (fields.user !== undefined) authorize(request, "naming a user");
      const fresh = /\bno-cache\b/i.test(request.headers.get("cache-control") ?? "");
      return json({ results: await store.read((model) => answer(model, fields), { fresh }) });
    },
  });

  async function observe(request: Request): Promise<Response> {
    authorize(request, "this route");
    if (!store.write) throw readOnly();
    const { user, ratings } = await fieldsOf("observe", request);
    return json({ version: await store.write({ op: "observe", user: user as string, ratings }) });
  }

  async function forget(request: Request, url: URL): Promise<Response> {
    authorize(request, "this route");
    if (!store.write) throw readOnly();
    return json({ version: await store.write({ op: "forget", user: userIn(url) }) });
  }

  async function download(request: Request): Promise<Response> {
    authorize(request, "this route");
    return respond(await store.read((model) => model.save(), { fresh: true }), "application/octet-stream");
  }

  async function upload(request: Request): Promise<Response> {
    authorize(request, "this route");
    if (!store.replace) throw readOnly();
    const file = await readBody(request, store.maxFileBytes ?? DEFAULT_MAX_FILE_BYTES);
    return json({ version: await store.replace(file) });
  }

  const health = async (): Promise<Response> => json({ status: "ok" });

  return new Map(
    Object.entries<Methods>({
      "/v1/predict": query("predict", (model, { user, ratings, items }) =>
        model.predict({ user, ratings }, items),
      ),
      "/v1/recommend": query("recommend", (model, { user, ratings, count, among, exclude }) =>
        model.recommend({ user, ratings }, { count, among, exclude }),
      ),
      "/v1/observe": { POST: observe },
      [USERS]: { DELETE: forget },
      "/v1/model": { GET: download, PUT: upload },
      "/healthz": { GET: health, HEAD: health },
    }),
  );
}

/** The HTTP API as one function from Request to Response. A bare Recommender is served read-only. */
export function createHandler(source: Recommender | ModelStore, options: HandlerOptions = {}): Handler {
  checkOptions(options, "options", ["token", "cors", "limits", "basePath", "onError"]);
  const { token, cors = [], limits = {}, basePath = "", onError } = options;
  if (typeof basePath !== "string" || !/^(\/[^/]+)*$/.test(basePath))
    throw invalid("basePath", 'like "/api", with no slash at its end', basePath);
  const routes = routesOf(storeOf(source), token, checkLimits(limits));
  const addCors = corsPolicy(cors);

  async function route(request: Request): Promise<Response> {
    const url = new URL(request.url);
    const path = url.pathname.startsWith(basePath) ? url.pathname.slice(basePath.length) : "";
    const methods = routes.get(path.startsWith(USERS) && !path.includes("/", USERS.length) ? USERS : path);
    if (!methods) throw new OgfError("not-found", `there is no route ${describe(url.pathname)}`);
    if (Object.hasOwn(methods, request.method)) return methods[request.method](request, url);
    const allowed = Object.keys(methods).join(", ");
    const response =
      request.method === "OPTIONS"
        ? new Response(null, { status: 204 })
        : failure(new OgfError("method-not-allowed", `this route takes ${allowed}`));
    response.headers.set("allow", allowed);
    return response;
  }

  return async (request) => {
    const response = await route(request).catch((error) => failure(error, onError));
    addCors(request, response.headers);
    return response;
  };
}
