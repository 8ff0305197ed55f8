// Finds one file in a zip archive. The platform's gzip decoder inflates it, and so also verifies its checksum.
import type { Context } from "./context.js";
import { iterateStream } from "./streams.js";

interface Entry {
  name: string;
  readable: boolean;
  deflated: boolean;
  checksum: number;
  packedSize: number;
  size: number;
  offset: number;
}

const END_SIGNATURE = 0x06054b50;
const END_BYTES = 22;
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const ZIP64 = 0xffffffff;
const MAX_BLOCK = 0xffff;
const NOT_DATA = /\/$|(^|\/)(__MACOSX\/|\.|readme|licen[cs]e)/i;

async function view(archive: Blob, start: number, length: number): Promise<DataView> {
  return new DataView(await archive.slice(start, start + length).arrayBuffer());
}

/** Throws a RangeError when the directory is missing or runs past the archive. */
async function listEntries(archive: Blob): Promise<Entry[]> {
  const tailLength = Math.min(archive.size, END_BYTES + 0xffff);
  const tail = await view(archive, archive.size - tailLength, tailLength);
  let end = tailLength - END_BYTES;
  while (tail.getUint32(end, true) !== END_SIGNATURE) end--;
  const directory = await view(archive, tail.getUint32(end + 16, true), tail.getUint32(end + 12, true));
  const entries: Entry[] = [];
  for (let at = 0; entries.length < tail.getUint16(end + 10, true); ) {
    const short = (field: number): number => directory.getUint16(at + field, true);
    const long = (field: number): number => directory.getUint32(at + field, true);
    const [method, encrypted] = [short(10), short(8) & 1];
    entries.push({
      name: new TextDecoder().decode(new Uint8Array(directory.buffer, at + ENTRY_BYTES, short(28))),
      readable: !encrypted && (method === 0 || method === 8) && ![20, 24, 42].map(long).includes(ZIP64),
      deflated: method === 8,
      checksum: long(16),
      packedSize: long(20),
      size: long(24),
      offset: long(42),
    });
    at += ENTRY_BYTES + short(28) + short(30) + short(32);
  }
  return entries;
}

function chooseEntry(entries: Entry[], context: Context, usualNames: RegExp): Entry {
  if (entries.some(({ name }) => name === "[Content_Types].xml" || name === "content.xml"))
    throw context.bad("this is a spreadsheet workbook; save the sheet as CSV");
  const files = entries.filter(({ name }) => !NOT_DATA.test(name));
  if (files.length === 0) throw context.bad("the archive holds no data file");
  const wanted = context.options.entry;
  const matches = files.filter(({ name }) =>
    wanted === undefined
      ? files.length === 1 || usualNames.test(name.slice(name.lastIndexOf("/") + 1))
      : `/${name}`.endsWith(`/${wanted}`),
  );
  const chosen = matches.length === 1 ? matches[0] : matches.find(({ name }) => name === wanted);
  if (chosen) return chosen;
  const names = files.slice(0, 12).map(({ name }) => name);
  const listed = `${names.join(", ")}${files.length > names.length ? ", …" : ""}`;
  throw context.ambiguous(`the archive holds ${listed}; choose one with ${context.flag("entry")} NAME`);
}

function littleEndian(bytesEach: number, ...values: number[]): number[] {
  return values.flatMap((value) => Array.from({ length: bytesEach }, (_, i) => (value >>> (8 * i)) & 0xff));
}

/** The chosen file, framed as a gzip stream (RFC 1952). */
export async function* entryAsGzip(
  archive: Blob,
  context: Context,
  usualNames: RegExp,
): AsyncGenerator<Uint8Array> {
  const damaged = (error: unknown): never => {
    throw error instanceof RangeError
      ? context.bad("the zip archive is damaged, cut short or past 4 GB")
      : error;
  };
  const entry = chooseEntry(await listEntries(archive).catch(damaged), context, usualNames);
  context.name += ` (${entry.name})`;
  if (!entry.readable)
    throw context.bad("this file is encrypted, Zip64 or packed in a rare way; unpack it first");
  const start = await view(archive, entry.offset, LOCAL_HEADER_BYTES)
    .then(
      (local) => entry.offset + LOCAL_HEADER_BYTES + local.getUint16(26, true) + local.getUint16(28, true),
    )
    .catch(damaged);

  yield Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
  let read = 0;
  for await (const chunk of iterateStream(archive.slice(start, start + entry.packedSize).stream())) {
    for (let at = 0; at < chunk.length; at += MAX_BLOCK) {
      const block = chunk.subarray(at, at + MAX_BLOCK);
      // A file that was only stored becomes deflate's uncompressed blocks.
      if (!entry.deflated) yield Uint8Array.of(0, ...littleEndian(2, block.length, ~block.length));
      read += block.length;
      context.options.onProgress?.(read, read / entry.packedSize);
      yield block;
    }
  }
  if (!entry.deflated) yield Uint8Array.of(1, ...littleEndian(2, 0, ~0));
  yield Uint8Array.from(littleEndian(4, entry.checksum, entry.size));
}
