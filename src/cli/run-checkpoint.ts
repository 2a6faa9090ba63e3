import { join } from "node:path";
import type { Checkpoint } from "../engine/search/options";
import { type CheckpointFolder, openCheckpoint } from "../io/checkpoint";

const within = (out: string): CheckpointFolder => openCheckpoint(join(out, "checkpoint"));

/** The checkpoint of one command. Without `--out` it is held in memory, until an interrupt gives it a folder. */
export class RunCheckpoint implements Checkpoint {
  /** How many tasks an earlier run had finished. */
  recalled = 0;
  private kept = 0;
  private readonly folder?: CheckpointFolder;
  private readonly unsaved = new Map<string, unknown>();

  constructor(
    out: string | undefined,
    private readonly resumes: boolean,
    private readonly say: (text: string) => void,
  ) {
    this.folder = out === undefined ? undefined : within(out);
  }

  async recall(key: string): Promise<unknown> {
    const result = this.resumes ? await this.folder?.recall(key) : undefined;
    if (result !== undefined) this.recalled++;
    return result;
  }

  async keep(key: string, result: unknown): Promise<void> {
    this.kept++;
    if (!this.folder) this.unsaved.set(key, result);
    // A checkpoint that cannot be written must not stop the search: warn once, and keep it in memory.
    await this.folder?.keep(key, result).catch(({ message }: Error) => {
      if (this.unsaved.size === 0) this.say(`Warning: no checkpoint could be written. ${message}`);
      this.unsaved.set(key, result);
    });
  }

  get isEmpty(): boolean {
    return this.recalled + this.kept === 0;
  }

  /** Writes what is only in memory. */
  async saveIn(out: string): Promise<void> {
    for (const [key, result] of this.unsaved) await within(out).keep(key, result);
  }

  async remove(): Promise<void> {
    await this.folder?.remove();
  }
}
