/**
 * Plain data as bytes: the length of a JSON outline, the outline, and then the contents of its typed arrays. The form
 * can express nothing but plain data. Unlike `v8.serialize`, it is the same in every Node and safe to read from others.
 */
import { createHash } from "node:crypto";
import { isSharedArrayBuffer } from "node:util/types";

/** A message from Redis failed a check. The error's text says which. */
export class Refusal extends Error {}

export function demand(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Refusal(otherwise);
}

const ARRAYS = {
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
};
type TypedArray = InstanceType<(typeof ARRAYS)[keyof typeof ARRAYS]>;

/** What JSON would lose. */
const SPECIAL: unknown[] = [undefined, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -0];
/**
 * Limits on what is unpacked. A repeated object counts towards `values` each time, since a walk over the data
 * visits it each time.
 */
const MOST = { depth: 1000, values: 20_000_000, outlineBytes: 256 * 1024 * 1024 };
const NOT_PLAIN = "it is not plain data";

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/**
 * The bytes, in parts that are views of the value's arrays, not copies. An object that occurs twice stays one
 * object.
 */
export function pack(whole: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const seen = new Map<unknown, number>();
  const outlineOfObject = (value: object): unknown[] => {
    if (Array.isArray(value)) return ["list", Array.from(value, outlineOf)];
    if (ArrayBuffer.isView(value)) {
      const { [Symbol.toStringTag]: type, length, buffer } = value as TypedArray;
      demand(Object.hasOwn(ARRAYS, type), NOT_PLAIN);
      arrays.push(bytesOf(value));
      return ["array", type, length, isSharedArrayBuffer(buffer)];
    }
    // A notebook's objects have another Object.prototype than ours.
    demand(Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null, NOT_PLAIN);
    return ["object", Object.keys(value), Object.values(value).map(outlineOf)];
  };
  const outlineOf = (value: unknown): unknown => {
    const special = SPECIAL.findIndex((other) => Object.is(other, value));
    if (special >= 0) return ["special", special];
    if (value === null || ["number", "string", "boolean"].includes(typeof value)) return value;
    demand(typeof value === "object", NOT_PLAIN);
    if (seen.has(value)) return ["again", seen.get(value)];
    const outline = outlineOfObject(value);
    seen.set(value, seen.size);
    return outline;
  };
  const outline = Buffer.from(JSON.stringify(outlineOf(whole)));
  return [bytesOf(Uint32Array.of(outline.length)), outline, ...arrays];
}

export const sizeOf = (parts: Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

export const hashOf = (parts: (Uint8Array | string)[]): string =>
  parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");

/** A copy of the bytes from `first` up to `end`, as if the parts were joined. */
export function sliceOf(parts: Uint8Array[], first: number, end: number): Buffer {
  let offset = 0;
  return Buffer.concat(
    parts.map((part) => {
      const piece = part.subarray(Math.max(0, first - offset), Math.max(0, end - offset));
      offset += part.length;
      return piece;
    }),
  );
}

/** Reads bytes in turn, however they were cut into parts. */
class Reader {
  left: number;
  private part = 0;
  private offset = 0;

  constructor(private readonly parts: Uint8Array[]) {
    this.left = sizeOf(parts);
  }

  /** A size is believed only if the bytes are there, so a short message cannot ask for much memory. */
  take(size: number, isShared = false): ArrayBuffer {
    demand(size <= this.left, "it is cut short");
    this.left -= size;
    const bytes = new Uint8Array(isShared ? new SharedArrayBuffer(size) : new ArrayBuffer(size));
    for (let filled = 0; filled < size; ) {
      const piece = this.parts[this.part].subarray(this.offset, this.offset + size - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      this.offset += piece.length;
      if (filled < size) [this.part, this.offset] = [this.part + 1, 0];
    }
    return bytes.buffer as ArrayBuffer;
  }
}

function readOutline(reader: Reader): unknown {
  const [size] = new Uint32Array(reader.take(4));
  demand(size <= MOST.outlineBytes, "it is too large");
  const text = Buffer.from(reader.take(size)).toString();
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal(NOT_PLAIN);
  }
}

export const isIndex = (value: unknown, count: number): value is number =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) < count;

/** The value that was packed. Anything else is refused. */
export function unpack(parts: Uint8Array[]): unknown {
  const reader = new Reader(parts);
  // Only a finished object can be referred to, so there are no circles.
  const seen: { value: unknown; values: number }[] = [];
  let values = 0;
  const objectOf = ([kind, first, second, third]: unknown[], depth: number): unknown => {
    if (kind === "list" && Array.isArray(first)) return first.map((item) => read(item, depth));
    if (kind === "array" && typeof first === "string" && Object.hasOwn(ARRAYS, first)) {
      const Type = ARRAYS[first as keyof typeof ARRAYS];
      demand(isIndex(second, Number.MAX_SAFE_INTEGER), NOT_PLAIN);
      return new Type(reader.take(second * Type.BYTES_PER_ELEMENT, third === true));
    }
    demand(kind === "object" && Array.isArray(first) && Array.isArray(second), NOT_PLAIN);
    demand(
      first.every((key) => typeof key === "string" && key !== "__proto__"),
      NOT_PLAIN,
    );
    return Object.fromEntries(first.map((key, index) => [key, read(second[index], depth)]));
  };
  const read = (outline: unknown, depth: number): unknown => {
    demand(++values <= MOST.values, "it is too large");
    demand(depth <= MOST.depth, "it is nested too deeply");
    if (outline === null || ["number", "string", "boolean"].includes(typeof outline)) return outline;
    demand(Array.isArray(outline), NOT_PLAIN);
    const [kind, index] = outline;
    if (kind === "special" && isIndex(index, SPECIAL.length)) return SPECIAL[index];
    if (kind === "again" && isIndex(index, seen.length)) {
      values += seen[index].values;
      demand(values <= MOST.values, "it is too large");
      return seen[index].value;
    }
    const before = values;
    const value = objectOf(outline, depth + 1);
    seen.push({ value, values: values - before });
    return value;
  };
  const whole = read(readOutline(reader), 0);
  demand(reader.left === 0, "it has bytes to spare");
  return whole;
}
