import type { CaseData } from "./checks";
import type { Connection } from "./connection";
import type { BullQueue, BullWorker, Redis } from "./packages";
import { hashOf, pack, sizeOf, sliceOf } from "./packing";
import {
  CHUNK_BYTES,
  dataKey,
  fieldOf,
  jobKey,
  jobOf,
  PREFIX,
  queueName,
  type TaskMessage,
} from "./protocol";
import { thisRelease } from "./release";

/** How long the keys of a killed client wait for it to resume. */
const KEEP_SECONDS = 7 * 24 * 3600;

/** Removes a job from the users of a case's data, and deletes the data if no other job uses it. */
const LEAVE_DATA = `
redis.call("HDEL", KEYS[1], ARGV[1])
for _, field in ipairs(redis.call("HKEYS", KEYS[1])) do
  if not tonumber(field) then return end
end
redis.call("DEL", KEYS[1])`;

/** Deletes BullMQ's bookkeeping if no task is waiting or running. BullMQ makes it again as needed. */
const CLEAR_IDLE_QUEUE = `
if redis.call("EXISTS", KEYS[1], KEYS[2]) == 0 then redis.call("DEL", unpack(KEYS)) end`;

/** All that one job has in Redis. Any of it may vanish in a restart, so every write can be made again. */
export class JobStore {
  /** The same for the same job in any process, which is how a resumed run finds its tasks. */
  readonly job: string;
  readonly data: TaskMessage["data"];
  private readonly parts: Uint8Array[];
  private readonly redis: Redis;
  private readonly queue: BullQueue;
  private readonly stallChecker: BullWorker;
  private isClosed = false;

  constructor(
    private readonly connection: Connection,
    data: CaseData,
    /** What sets this job apart from others on the same data. */
    identity: unknown,
    onStalled: (id: string) => void,
  ) {
    this.parts = pack(data);
    this.data = { hash: hashOf(this.parts), chunks: Math.ceil(sizeOf(this.parts) / CHUNK_BYTES) };
    this.job = hashOf(pack([thisRelease(), this.data.hash, identity])).slice(0, 32);
    this.redis = connection.redis;
    const { Queue, Worker } = connection.packages;
    const options = { connection: this.redis, prefix: PREFIX };
    this.queue = new Queue(queueName(), { ...options, skipMetasUpdate: true });
    // BullMQ's check for the tasks of dead workers writes keys. Run here, it leaves idle workers writing none.
    this.stallChecker = new Worker(queueName(), null, {
      ...options,
      autorun: false,
      stalledInterval: 1000,
      maxStalledCount: 1000,
    });
    this.stallChecker.on("stalled", onStalled);
    // These events can be ignored, since a command that fails also rejects its promise.
    this.queue.on("error", () => {});
    this.stallChecker.on("error", () => {});
  }

  async open(): Promise<void> {
    // The subscribers of this channel are the job's clients. Unlike a key, a subscription ends with its process.
    await this.connection.listener.subscribe(this.connection.channel(this.job));
    await this.stallChecker.waitUntilReady();
    await this.stallChecker.startStalledCheckTimer();
    await this.supplyData();
  }

  private write(key: string, field: string, value: string | Buffer): Promise<unknown> {
    return this.connection.transfer(
      async (bulk) =>
        this.isClosed || Promise.all([bulk.hset(key, field, value), bulk.expire(key, KEEP_SECONDS)]),
    );
  }

  /** Uploads the chunks that Redis lacks. */
  async supplyData(): Promise<void> {
    const key = dataKey(this.data.hash);
    await this.write(key, `job:${this.job}`, "");
    const present = new Set(await this.redis.hkeys(key));
    for (let chunk = 0; chunk < this.data.chunks && !this.isClosed; chunk++)
      if (!present.has(String(chunk)))
        await this.write(
          key,
          String(chunk),
          sliceOf(this.parts, chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES),
        );
  }

  /** BullMQ ignores an id that it already has. */
  async add(id: string, task: string, bytes: Buffer): Promise<void> {
    await this.write(jobKey(this.job), fieldOf("input", id), bytes);
    const options = { jobId: id, removeOnComplete: true, removeOnFail: true };
    if (!this.isClosed) await this.queue.add(task, { release: thisRelease() }, options);
  }

  async isQueued(id: string): Promise<boolean> {
    return (await this.redis.exists(this.queue.toKey(id))) > 0;
  }

  async reply(kind: "result" | "partial", id: string): Promise<Buffer | null> {
    const [key, field] = [jobKey(this.job), fieldOf(kind, id)];
    if (!(await this.redis.hexists(key, field))) return null;
    return this.connection.transfer(async (bulk) => (this.isClosed ? null : bulk.hgetBuffer(key, field)));
  }

  /** False if a worker has begun it. */
  async withdraw(id: string): Promise<boolean> {
    return (await this.queue.remove(id)) > 0;
  }

  /** Deletes the job's keys, unless another client is running the very same job. */
  async clear(): Promise<void> {
    const { connection, redis, queue, job } = this;
    this.isClosed = true;
    await this.stallChecker.close(true);
    await connection.listener.unsubscribe(connection.channel(job));
    const [, clients] = await redis.pubsub("NUMSUB", connection.channel(job));
    if (Number(clients) > 0) return;
    // Behind any write that is still on its way, which would otherwise bring a key back.
    await connection.transfer((bulk) => bulk.del(jobKey(job)));
    await redis.eval(LEAVE_DATA, 1, dataKey(this.data.hash), `job:${job}`);
    connection.publish({ kind: "closed", job });
    const ours = (await queue.getRanges(["wait", "active"])).filter((id) => jobOf(id) === job);
    await Promise.all(
      ours.map(async (id) => {
        // The lock may be that of a dead worker.
        while (!(await this.withdraw(id))) await redis.del(queue.toKey(`${id}:lock`));
      }),
    );
    const keys = [queue.keys.wait, queue.keys.active, ...Object.values(queue.keys)];
    await redis.eval(CLEAR_IDLE_QUEUE, keys.length, ...keys);
  }

  close(): void {
    this.isClosed = true;
    // Neither is awaited, as they would wait for a Redis that may be gone.
    this.stallChecker.close(true).catch(() => {});
    this.queue.close().catch(() => {});
  }
}
