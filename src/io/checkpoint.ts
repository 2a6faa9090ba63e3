import { createHash } from "node:crypto";
import { readdir, readFile, rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Checkpoint } from "../engine/search/options";
import { VERSION } from "./version";
import { writeAtomically } from "./write";

/** A checkpoint that is kept in files. */
export interface CheckpointFolder extends Checkpoint {
  /** Deletes its files, and its folder if that holds nothing else. */
  remove(): Promise<void>;
}

/** An entry, or the temporary file of one that a kill left behind. */
const ENTRY = /^[0-9a-f]{32}\.task(\.\d+)?$/;
const HASH_BYTES = 32;

/** Ties an entry to its task and to this version, whose search may differ from another's. */
const hashOf = (key: string, content: Uint8Array = Buffer.alloc(0)): Buffer =>
  createHash("sha256").update(`${VERSION}/${key}/`).update(content).digest();

/**
 * Keeps each finished task of a job in a folder. The same job, run again with the same folder, skips those tasks
 * and ends with the same plan. Entries that are damaged, or from another job or version, are ignored.
 *
 * @example
 * const checkpoint = openCheckpoint("out/checkpoint");
 * const solution = await solve(mine, { effort: "thorough", checkpoint });
 * await checkpoint.remove();
 */
export function openCheckpoint(folder: string): CheckpointFolder {
  const fileOf = (key: string): string => join(folder, `${hashOf(key).toString("hex", 0, 16)}.task`);
  return {
    async recall(key) {
      try {
        const bytes = await readFile(fileOf(key));
        const content = bytes.subarray(HASH_BYTES);
        return hashOf(key, content).equals(bytes.subarray(0, HASH_BYTES)) ? deserialize(content) : undefined;
      } catch {
        // A task that cannot be recalled is simply run again.
        return undefined;
      }
    },
    async keep(key, result) {
      const content = serialize(result);
      await writeAtomically(fileOf(key), Buffer.concat([hashOf(key, content), content]));
    },
    async remove() {
      for (const name of await readdir(folder).catch((): string[] => []))
        if (ENTRY.test(name)) await rm(join(folder, name), { force: true });
      await rmdir(folder).catch(() => {});
    },
  };
}
