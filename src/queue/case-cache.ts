import { createHash } from "node:crypto";
import { type CaseData, checkCaseData } from "./checks";
import type { Connection } from "./connection";
import { demand, sizeOf, unpack } from "./packing";
import { CHUNK_BYTES, dataKey, type TaskMessage } from "./protocol";

/** A case's data can be large, so a worker keeps only a few, and drops one that it has not used for a while. */
const MOST_CASES = 4;
const IDLE_MILLISECONDS = 30 * 60 * 1000;

/** The data of the cases that a worker served last, so that each is fetched once. */
export class CaseCache {
  private readonly cases = new Map<string, { data: Promise<CaseData | null>; timer: NodeJS.Timeout }>();

  constructor(
    private readonly connection: Connection,
    private readonly say: (text: string) => void,
  ) {}

  /** Null if Redis lacks a chunk. The client then uploads it, and sends the task again. */
  async get({ hash, chunks }: TaskMessage["data"]): Promise<CaseData | null> {
    const data = this.cases.get(hash)?.data ?? this.fetch(hash, chunks);
    this.forget(hash);
    this.cases.set(hash, { data, timer: setTimeout(() => this.forget(hash), IDLE_MILLISECONDS).unref() });
    for (const oldest of [...this.cases.keys()].slice(0, -MOST_CASES)) this.forget(oldest);
    let found: CaseData | null = null;
    try {
      found = await data;
      return found;
    } finally {
      if (!found) this.forget(hash);
    }
  }

  private forget(hash: string): void {
    clearTimeout(this.cases.get(hash)?.timer);
    this.cases.delete(hash);
  }

  private async fetch(hash: string, chunks: number): Promise<CaseData | null> {
    const [parts, found] = [[] as Buffer[], createHash("sha256")];
    for (let chunk = 0; chunk < chunks; chunk++) {
      const bytes = await this.connection.transfer((bulk) => bulk.hgetBuffer(dataKey(hash), String(chunk)));
      if (!bytes) return null;
      demand(bytes.length <= CHUNK_BYTES, "its case's data is too large");
      found.update(bytes);
      parts.push(bytes);
    }
    demand(found.digest("hex") === hash, "its case's data does not match its hash");
    const data = checkCaseData(unpack(parts));
    this.say(
      `Fetched case ${hash.slice(0, 12)}: ${data.blocks.length} blocks, ${(sizeOf(parts) / 1e6).toFixed(1)} MB.`,
    );
    return data;
  }
}
