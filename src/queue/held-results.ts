import { jobOf } from "./protocol";

const MOST_BYTES = 256 * 1024 * 1024;

/** A worker's latest results, until their job closes. A Redis that restarts may have lost them. */
export class HeldResults {
  private readonly replies = new Map<string, Buffer>();
  private bytes = 0;

  get(id: string): Buffer | undefined {
    return this.replies.get(id);
  }

  hold(id: string, reply: Buffer): void {
    this.drop(id);
    this.replies.set(id, reply);
    this.bytes += reply.length;
    for (const oldest of this.replies.keys()) {
      if (this.bytes <= MOST_BYTES) break;
      this.drop(oldest);
    }
  }

  dropJob(job: string): void {
    for (const id of this.replies.keys()) if (jobOf(id) === job) this.drop(id);
  }

  private drop(id: string): void {
    this.bytes -= this.replies.get(id)?.length ?? 0;
    this.replies.delete(id);
  }
}
