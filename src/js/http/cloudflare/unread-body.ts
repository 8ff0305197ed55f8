const MOST_BYTES = 16 << 20;
const SILENCE_MILLISECONDS = 1000;

/**
 * Reads and drops what is left of a refused body, within bounds. workerd resets a connection that it has not
 * read to the end, and a client that is still sending would then miss the answer.
 */
export async function discardUnread({ body, headers }: Request): Promise<void> {
  if (!body || body.locked || Number(headers.get("content-length")) > MOST_BYTES) return;
  const reader = body.getReader();
  for (let total = 0; total <= MOST_BYTES; ) {
    const chunk = await new Promise<Uint8Array | undefined>((resolve) => {
      const timer = setTimeout(resolve, SILENCE_MILLISECONDS);
      reader
        .read()
        .then(
          ({ value }) => resolve(value),
          () => resolve(undefined),
        )
        .finally(() => clearTimeout(timer));
    });
    if (!chunk) return;
    total += chunk.length;
  }
}
