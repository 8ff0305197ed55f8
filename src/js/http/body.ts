import { OgfError } from "../errors.js";

/** Reads a body, and gives up as soon as it is known to be longer than `limit`. */
export async function readBody(request: Request, limit: number): Promise<Uint8Array<ArrayBuffer>> {
  const tooLarge = (): OgfError =>
    new OgfError("body-too-large", `the request is past the limit of ${limit} bytes`);
  const declared = Number(request.headers.get("content-length"));
  if (declared > limit) throw tooLarge();
  // One buffer of the declared size, so that an uploaded model is not held twice.
  let bytes = new Uint8Array(Math.max(declared || 0, 0));
  let length = 0;
  const reader = request.body?.getReader();
  while (reader) {
    const { value: chunk } = await reader.read().catch((cause) => {
      throw new OgfError("invalid-argument", "the body broke off before its end", { cause });
    });
    if (!chunk) break;
    const end = length + chunk.length;
    if (end > limit) {
      reader.releaseLock();
      throw tooLarge();
    }
    if (end > bytes.length) {
      const grown = new Uint8Array(Math.min(limit, 2 * end));
      grown.set(bytes);
      bytes = grown;
    }
    bytes.set(chunk, length);
    length = end;
  }
  return bytes.subarray(0, length);
}
