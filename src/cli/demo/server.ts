// Serves the built demo, and the user's data files, to this machine alone.
import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { siteFiles } from "./files.js";

export interface DataFolder {
  folder: string;
  paths: string[];
}

const TEXT = "text/plain; charset=utf-8";
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".json": "application/json",
  ".txt": TEXT,
};
/** A page elsewhere can point its own name at 127.0.0.1, and must not get the user's data that way. */
const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/** Workers take their policy from a header, not from the page, so the page's policy is sent with every file. */
function policyOf(site: string): string {
  const policy = /content="(default-src[^"]+)"/.exec(readFileSync(join(site, "index.html"), "utf8"));
  if (!policy) throw new Error("the demo's page has no Content-Security-Policy");
  return `${policy[1]}; frame-ancestors 'none'`;
}

function pathOf({ url = "/" }: IncomingMessage): string {
  const [path] = url.split("?");
  try {
    return path === "/" ? "/index.html" : decodeURIComponent(path);
  } catch {
    return path;
  }
}

function send(response: ServerResponse, status: number, body: string, type = TEXT): void {
  response.writeHead(status, { "content-type": type }).end(`${body}\n`);
}

async function sendFile(response: ServerResponse, path: string): Promise<void> {
  const file = await open(path).catch(() => undefined);
  if (!file) return send(response, 404, "This file can no longer be read.");
  response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" });
  // A browser that leaves before the end is no failure of the server's.
  await pipeline(file.createReadStream(), response).catch(() => {});
}

export function createDemoServer(site: string, data: DataFolder = { folder: "", paths: [] }): Server {
  const files = new Map<string, string>([
    ...siteFiles(site).map((path) => [`/${path}`, join(site, path)] as const),
    ...data.paths.map((path) => [`/data/${path}`, join(data.folder, path)] as const),
  ]);
  const headers = Object.entries({
    "content-security-policy": policyOf(site),
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
    allow: "GET, HEAD",
  });
  return createServer((request, response) => {
    for (const [name, value] of headers) response.setHeader(name, value);
    const path = pathOf(request);
    const file = files.get(path);
    if (!LOCAL_HOST.test(request.headers.host ?? "")) send(response, 403, "Open the demo at localhost.");
    else if (request.method !== "GET" && request.method !== "HEAD") send(response, 405, "Use GET.");
    else if (path === "/data/index.json") send(response, 200, JSON.stringify(data.paths), TYPES[".json"]);
    else if (file) sendFile(response, file);
    else send(response, 404, "Not found.");
  });
}
