import { InputError } from "../core/errors";
import { Connection } from "./connection";
import { thisRelease } from "./release";

/**
 * Seconds of silence before a job gives up. A job that is under way waits longer, to outlast a restart of Redis or
 * a worker.
 */
const TIMEOUT_SECONDS = { atStart: 4, underWay: 12 };
/** Redis is pinged once a second. After a longer silence than this it counts as down. */
const REDIS_DOWN_SECONDS = 2;

/**
 * Tells a client when Redis or the last worker has gone. It counts timer ticks and not the clock's seconds, since
 * a client that is busy valuing a large plan receives no messages meanwhile.
 */
export class Watchdog {
  /** Settles when the first worker answers, or none does. */
  readonly started: Promise<void>;
  onFailure: (error: InputError) => void = () => {};
  private readonly workers = new Map<string, { release: string; threads: number; heard: number }>();
  private readonly timer = setInterval(() => this.tick(), 1000);
  private ticks = 0;
  private redisHeard = 0;
  private workerHeard?: number;

  constructor(private readonly connection: Connection) {
    this.started = new Promise((resolve, reject) => {
      this.onFailure = reject;
      connection.onNotice((notice) => {
        if (notice.kind !== "worker") return;
        this.workers.set(notice.name, { ...notice, heard: this.ticks });
        if (notice.release !== thisRelease()) return;
        this.workerHeard = this.ticks;
        resolve();
      });
    });
    connection.publish({ kind: "roll call" });
  }

  /** The total over all the workers of this release. */
  get threads(): number {
    return [...this.workers.values()].reduce(
      (sum, { release, threads }) => sum + (release === thisRelease() ? threads : 0),
      0,
    );
  }

  private tick(): void {
    const { redis, listener } = this.connection;
    const timeout = TIMEOUT_SECONDS[this.workerHeard === undefined ? "atStart" : "underWay"];
    this.ticks++;
    for (const [name, { heard }] of this.workers) if (this.ticks - heard > timeout) this.workers.delete(name);
    const redisSilence = this.ticks - this.redisHeard;
    if (redisSilence >= timeout)
      this.onFailure(
        this.connection.explain(this.connection.refusal ?? new Error(`no answer for ${timeout} seconds`)),
      );
    // Workers cannot be heard without Redis, and get their full time once it is back.
    else if (redisSilence > REDIS_DOWN_SECONDS && this.workerHeard !== undefined)
      this.workerHeard = this.ticks;
    else if (this.ticks - (this.workerHeard ?? 0) >= timeout) this.onFailure(this.noWorker());
    Promise.all([redis.ping(), listener.ping()]).then(
      () => {
        this.redisHeard = this.ticks;
      },
      () => {},
    );
  }

  private noWorker(): InputError {
    const { name } = this.connection;
    const releases = new Set([...this.workers.values()].map(({ release }) => release));
    releases.delete(thisRelease());
    return new InputError(
      releases.size > 0
        ? `The workers at ${name} refuse this job: they run orebranch ${[...releases].join(" and ")}, and this is ` +
            `${thisRelease()}. Install the same release on every machine.`
        : `No worker is serving ${name}${this.workerHeard === undefined ? "" : " any more"}. ` +
            `Start one with: orebranch worker --queue ${name}`,
    );
  }

  close(): void {
    clearInterval(this.timer);
  }
}

/** Connects, and waits for a worker of this release to answer. */
export async function reachWorkers(url: string): Promise<{ connection: Connection; watchdog: Watchdog }> {
  const connection = await Connection.open(url);
  const watchdog = new Watchdog(connection);
  await watchdog.started.catch((error) => {
    watchdog.close();
    connection.close();
    throw error;
  });
  return { connection, watchdog };
}

/** If a queue is asked for, fails unless it can be used. Call it before work that may take minutes. */
export async function checkQueue({ queue }: { queue?: string }): Promise<void> {
  if (queue === undefined) return;
  const { connection, watchdog } = await reachWorkers(queue);
  watchdog.close();
  connection.close();
}
