import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { InputError } from "../core/errors";
import type { ProblemData } from "../engine/problem/problem";
import { TaskPool } from "../engine/search/pool";
import { CaseCache } from "./case-cache";
import { checkFit, checkProblem, isRecord } from "./checks";
import { Connection, endsWithin } from "./connection";
import { HeldResults } from "./held-results";
import type { BullEntry, BullWorker } from "./packages";
import { demand, Refusal } from "./packing";
import {
  fieldOf,
  jobKey,
  jobOf,
  type Notice,
  PREFIX,
  queueName,
  type Reply,
  readTask,
  TASK_ID,
  writeReply,
} from "./protocol";
import { thisRelease } from "./release";

export interface WorkerOptions {
  /** A file that serves the tasks on a thread, and their names. Nothing else is ever run. */
  workerFile: string;
  tasks: string[];
  threads?: number;
  say(text: string): void;
}

interface Running {
  done: Promise<void>;
  /** Asks the task to return its best so far. */
  stop: AbortController;
  /** Ends the task without a result, when nobody needs one any more. */
  abandon: AbortController;
  fraction: number;
  objective?: number;
}

const HEARTBEAT_MILLISECONDS = 500;
/** A task whose worker has not renewed its lock for this long goes to another. */
const LOCK_MILLISECONDS = 6000;

/** A job that has been deleted must not be brought back by a late result. */
const STORE_IF_OPEN = `
if redis.call("EXISTS", KEYS[1]) == 0 then return 0 end
redis.call("HSET", KEYS[1], ARGV[1], ARGV[2])
return 1`;

/** Takes tasks from a queue and runs them on this machine's threads. */
export class QueueWorker {
  private readonly name = randomUUID();
  private readonly threads: number;
  private readonly pool: TaskPool<ProblemData | null>;
  private readonly cases: CaseCache;
  private readonly held = new HeldResults();
  private readonly running = new Map<string, Running>();
  private readonly bullWorker: BullWorker;
  private readonly timer = setInterval(() => this.heartbeat(), HEARTBEAT_MILLISECONDS);
  private readonly storing = new Set<string>();
  private state: "up" | "gone" | "refusing" = "up";

  private constructor(
    private readonly connection: Connection,
    private readonly options: WorkerOptions,
  ) {
    this.threads = options.threads ?? availableParallelism();
    this.pool = new TaskPool(options.workerFile, null, this.threads);
    this.cases = new CaseCache(connection, options.say);
    this.bullWorker = new connection.packages.Worker(queueName(), (entry) => this.take(entry), {
      connection: connection.redis,
      prefix: PREFIX,
      concurrency: this.threads,
      lockDuration: LOCK_MILLISECONDS,
      lockRenewTime: LOCK_MILLISECONDS / 3,
      runRetryDelay: 1000,
      skipStalledCheck: true,
    });
    this.bullWorker.on("error", (error) => {
      // A task's entry vanishes when its job ends or Redis restarts, and `heartbeat` tells of a lost connection.
      if (
        connection.isUp &&
        !/Missing (key|lock)|renew lock|not in the|ECONN|EPIPE|closed/.test(error.message)
      )
        this.warn(error);
    });
    connection.onNotice((notice) => this.handleNotice(notice));
  }

  static async open(url: string, options: WorkerOptions): Promise<QueueWorker> {
    const worker = new QueueWorker(await Connection.open(url), options);
    const { connection, threads } = worker;
    await worker.bullWorker.waitUntilReady().catch(async (error) => {
      await worker.close();
      throw connection.explain(error);
    });
    options.say(
      `Serving ${connection.name} on ${threads} thread${threads > 1 ? "s" : ""}, as orebranch ${thisRelease()}.`,
    );
    return worker;
  }

  private warn(error: unknown): void {
    this.options.say(`Warning: ${this.connection.explain(error).message}`);
  }

  /** Tells clients that this worker is alive, and how far its tasks have come. */
  private heartbeat(): void {
    const { name, threads, connection } = this;
    const state = connection.isUp ? "up" : connection.refusal ? "refusing" : "gone";
    if (state !== this.state)
      this.options.say(
        connection.refusal
          ? `${connection.explain(connection.refusal).message} If it was changed, start this worker again with the new one. Waiting meanwhile.`
          : `${connection.name} ${connection.isUp ? "is back" : "is gone. Waiting for it"}.`,
      );
    this.state = state;
    const running = [...this.running].map(([id, { fraction, objective }]) => ({ id, fraction, objective }));
    connection.publish({ kind: "worker", name, release: thisRelease(), threads, running });
    connection.keepAlive();
  }

  private handleNotice(notice: Notice): void {
    if (notice.kind === "roll call") this.heartbeat();
    // After a restart of Redis two workers can have the same task.
    if (notice.kind === "result") this.running.get(notice.id)?.abandon.abort();
    if (notice.kind === "wanted")
      for (const id of notice.ids) {
        const reply = this.held.get(id);
        if (!reply || this.running.has(id) || this.storing.has(id)) continue;
        this.storing.add(id);
        this.store("result", id, reply)
          .catch((error) => this.warn(error))
          .finally(() => this.storing.delete(id));
      }
    if (notice.kind === "closed") this.held.dropJob(notice.job);
    if (notice.kind === "stop" || notice.kind === "closed")
      for (const [id, { stop, abandon }] of this.running)
        if (jobOf(id) === notice.job) (notice.kind === "stop" ? stop : abandon).abort();
  }

  private async store(kind: "result" | "partial", id: string, reply: Buffer): Promise<void> {
    const [key, field] = [jobKey(jobOf(id)), fieldOf(kind, id)];
    if (await this.connection.transfer((bulk) => bulk.eval(STORE_IF_OPEN, 1, key, field, reply)))
      this.connection.publish({ kind, id });
  }

  private async take({ id = "", data }: BullEntry): Promise<void> {
    if (!TASK_ID.test(id)) return this.options.say("Refused an entry of the queue: it is not a task.");
    if (!this.running.has(id)) {
      const state = { stop: new AbortController(), abandon: new AbortController(), fraction: 0 };
      const done = this.serve(id, data, state)
        .catch((error) => this.warn(error))
        .finally(() => this.running.delete(id));
      this.running.set(id, Object.assign(state, { done }));
    }
    await this.running.get(id)?.done;
  }

  /** A task that ends with nothing stored is sent again by its client, if it is still wanted. */
  private async serve(id: string, data: unknown, state: Omit<Running, "done">): Promise<void> {
    const held = this.held.get(id);
    if (held) return this.store("result", id, held);
    const key = jobKey(jobOf(id));
    const [isDone, bytes] = await this.connection.transfer((bulk) =>
      Promise.all([bulk.hexists(key, fieldOf("result", id)), bulk.hgetBuffer(key, fieldOf("input", id))]),
    );
    if (isDone || !bytes) return;
    const reply = await this.replyTo(id, data, bytes, state).catch((error: Error): Reply | null => {
      if (state.abandon.signal.aborted) return null;
      this.options.say(`${error instanceof Refusal ? "Refused a task" : "A task failed"}: ${error.message}`);
      if (error instanceof Refusal) return { refused: error.message };
      if (!(error instanceof InputError)) return { fault: error.message };
      return { problem: error.problem, file: error.file, line: error.line, field: error.field };
    });
    if (!reply) return;
    const kind = state.stop.signal.aborted ? "partial" : "result";
    const written = await writeReply(id, reply);
    if (kind === "result" && "output" in reply) this.held.hold(id, written);
    await this.store(kind, id, written);
  }

  private async replyTo(
    id: string,
    entry: unknown,
    bytes: Buffer,
    state: Omit<Running, "done">,
  ): Promise<Reply | null> {
    demand(isRecord(entry) && entry.release === thisRelease(), `it is not of this release, ${thisRelease()}`);
    const { task, data, complex, input } = await readTask(id, bytes);
    demand(this.options.tasks.includes(task), "there is no such task");
    const caseData = await this.cases.get(data);
    if (!caseData) return null;
    const problem = checkProblem(caseData, complex);
    checkFit(problem, input);
    const [began, label] = [performance.now(), `${task} ${id.slice(-12)}`];
    this.options.say(`Began ${label}.`);
    const output = await this.pool.run(
      task,
      input,
      (fraction, objective) => Object.assign(state, { fraction, objective }),
      { shared: problem, stop: state.stop.signal, abandon: state.abandon.signal },
    );
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    this.options.say(`${state.stop.signal.aborted ? "Stopped" : "Finished"} ${label} in ${seconds} s.`);
    return { output };
  }

  /** Takes no more tasks, and finishes those that it has. */
  async close(): Promise<void> {
    const closed = this.bullWorker.close(!this.connection.isUp).catch(() => {});
    while (this.running.size > 0) await Promise.all([...this.running.values()].map(({ done }) => done));
    await endsWithin(LOCK_MILLISECONDS / 1000, closed);
    clearInterval(this.timer);
    this.connection.close();
    await this.pool.close();
  }
}
