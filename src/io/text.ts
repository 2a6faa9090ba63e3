import { isAscii } from "node:buffer";
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { TextDecoder } from "node:util";
import { createGunzip } from "node:zlib";
import { InputError } from "../core/errors";

const CHUNK_BYTES = 1 << 18;
const HEAD_BYTES = 4096;
/** Just under the longest string that Node can hold. */
const MOST_TEXT_AT_ONCE = 500_000_000;
/** In mostly ASCII text, UTF-16 has a zero in one byte of each pair. These are shares of all the bytes. */
const UTF16_ZEROS = { leastOnOneSide: 0.4, mostOnTheOther: 0.01 };

export interface TextOptions {
  /** The code page of a file with no byte-order mark. */
  encoding?: string;
  /** Told when the code page had to be guessed. */
  warn?: (message: string) => void;
  /** Leaves each `\r` that comes before a `\n`. That is faster, for a reader that takes it for a blank. */
  keepReturns?: boolean;
}

/** A file's bytes, unpacked if it is gzip, with a look at how they start. */
export interface OpenFile {
  file: string;
  head: Buffer;
  /** All the bytes, the head included. */
  bytes: AsyncIterable<Buffer>;
  close(): void;
}

/** The whole of a small text file, with `\n` for every kind of line end. */
export async function readText(file: string, options: TextOptions = {}): Promise<string> {
  let text = "";
  for await (const piece of streamText(file, options)) {
    text += piece;
    if (text.length > MOST_TEXT_AT_ONCE)
      throw new InputError("This file is too large to be the one meant. Check its name.", { file });
  }
  return text;
}

/** A text file in pieces of any length, with `\n` for every kind of line end. */
export async function* streamText(file: string, options: TextOptions = {}): AsyncGenerator<string> {
  const opened = await openFile(file);
  try {
    yield* decodeText(opened, options);
  } finally {
    opened.close();
  }
}

export async function openFile(file: string): Promise<OpenFile> {
  if (file.includes("\0")) throw new InputError("There is no such file. Check its name.", { file });
  const stream = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  let content = await peek(explainFailures(stream, file));
  if (content.head[0] === 0x1f && content.head[1] === 0x8b) {
    // A failure anywhere in the pipeline reaches the reader of its last stream.
    const gunzip = pipeline(Readable.from(content.bytes), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    content = await peek(explainFailures(gunzip, file));
  }
  return { file, ...content, close: () => stream.destroy() };
}

export async function* decodeText(opened: OpenFile, options: TextOptions = {}): AsyncGenerator<string> {
  const { file } = opened;
  const declared = markedEncoding(opened) ?? options.encoding;
  let decoder = decoderFor(declared ?? "utf-8", file);
  let onlyAscii = declared === undefined;
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      if (!chunk) throw new InputError("The file is truncated inside a character. Copy it again.", { file });
      if (!onlyAscii)
        throw new InputError(`The text is not valid ${decoder.encoding}. Save it again as UTF-8.`, { file });
      options.warn?.(
        "The text is not UTF-8, and was read as Windows-1252. If names look wrong, set encoding.",
      );
      decoder = decoderFor("windows-1252", file);
      return decode(chunk);
    }
  };
  const lineEnd = options.keepReturns ? /\r(?!\r*\n)/g : /\r+\n|\r/g;
  let endedInReturn = false;
  for await (const chunk of opened.bytes) {
    const isPlain: boolean = onlyAscii && isAscii(chunk);
    let text = isPlain ? chunk.toString("latin1") : decode(chunk);
    onlyAscii = isPlain;
    if (text.includes("\0"))
      throw new InputError("This is a binary or damaged file, not text. Export it again as text.", { file });
    if (endedInReturn && text.startsWith("\n")) text = text.slice(1);
    endedInReturn = text.endsWith("\r");
    yield text.includes("\r") ? text.replace(lineEnd, "\n") : text;
  }
  yield decode();
}

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away. */
export function markedEncoding({ head, file }: OpenFile): string | undefined {
  const mark = head.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff")
    throw new InputError("The text is in UTF-32. Save it again as UTF-8.", { file });
  if (mark.startsWith("efbbbf")) return "utf-8";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === 0) zeros[at % 2]++;
  const [many, few] = [UTF16_ZEROS.leastOnOneSide * head.length, UTF16_ZEROS.mostOnTheOther * head.length];
  if (zeros[1] > many && zeros[0] < few) return "utf-16le";
  if (zeros[0] > many && zeros[1] < few) return "utf-16be";
  return undefined;
}

function decoderFor(encoding: string, file: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`Unknown encoding "${encoding}". Use a name such as utf-8 or windows-1251.`, {
      file,
    });
  }
}

async function peek(source: AsyncGenerator<Buffer>): Promise<Pick<OpenFile, "head" | "bytes">> {
  let first = Buffer.alloc(0);
  while (first.length < HEAD_BYTES) {
    const next = await source.next();
    if (next.done) break;
    first = Buffer.concat([first, next.value]);
  }
  async function* bytes(): AsyncGenerator<Buffer> {
    yield first;
    yield* source;
  }
  return { head: first.subarray(0, HEAD_BYTES), bytes: bytes() };
}

const FAILURES: Record<string, string> = {
  ENOENT: "There is no such file. Check its name and folder.",
  ENOTDIR: "There is no such file. Check its name and folder.",
  EISDIR: "This is a folder. Name a file in it.",
  EACCES: "The file may not be read. Check its permissions.",
  EBUSY: "Another program holds the file. Close it there.",
  Z_BUF_ERROR: "The gzip file is truncated. Copy or compress it again.",
  Z_DATA_ERROR: "The gzip file is damaged. Copy or compress it again.",
};

async function* explainFailures(stream: Readable, file: string): AsyncGenerator<Buffer> {
  try {
    yield* stream;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(FAILURES[code] ?? `The file cannot be read (${message}).`, { file });
  }
}
