// The Jupyter protocol's messages, as ZeroMQ frames.
import { createHmac, randomUUID } from "node:crypto";

const DELIMITER = "<IDS|MSG>";

export type Frames = (Uint8Array | string)[];

export interface Header {
  msg_id: string;
  msg_type: string;
}

export interface Envelope {
  /** The frames that lead a reply back to the sender. */
  route: Buffer[];
  header: Header;
  parent: Partial<Header>;
  content: Record<string, unknown>;
}

/** A front end tells from a new session that the kernel has restarted. */
const session = randomUUID();

export function newHeader(type: string): Header {
  const sender = { session, username: "", version: "5.3", date: new Date().toISOString() };
  return { msg_id: randomUUID(), msg_type: type, ...sender };
}

function sign(key: string, body: string[]): string {
  return createHmac("sha256", key).update(body.join("")).digest("hex");
}

export function encode(key: string, { route, header, parent, content }: Envelope): Frames {
  const body = [header, parent, {}, content].map((part) => JSON.stringify(part));
  return [...route, DELIMITER, sign(key, body), ...body];
}

/** Undefined unless the frames were signed with the key. */
export function decode(key: string, frames: Buffer[]): Envelope | undefined {
  const parts = frames.map(String);
  const start = parts.indexOf(DELIMITER);
  const body = parts.slice(start + 2, start + 6);
  if (start < 0 || parts[start + 1] !== sign(key, body)) return undefined;
  const [header, parent, , content] = body.map((part) => JSON.parse(part));
  return { route: frames.slice(0, start), header, parent, content };
}
