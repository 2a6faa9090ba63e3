import { InputError } from "../core/errors";
import type { OnProgress, TaskRunner } from "../core/tasks";
import type { ProblemData } from "../engine/problem/problem";
import type { JobSettings } from "../engine/search/options";
import { TaskPool } from "../engine/search/pool";
import { checkFit } from "./checks";
import { type Connection, endsWithin } from "./connection";
import { JobStore } from "./job-store";
import { Refusal } from "./packing";
import { type Notice, readReply, writeTask } from "./protocol";
import { reachWorkers, type Watchdog } from "./watchdog";

/** A task that is lost this often is probably what crashes the workers or Redis, so the job fails. */
const MOST_LOSSES = 5;
/** The tasks in Redis at a time: enough to keep every thread busy, and few enough to bound its memory. */
const IN_REDIS = { least: 64, perThread: 2 };
/** How long an interrupted job waits for its workers' best so far, and any job for its keys to be deleted. */
const GRACE_SECONDS = 5;
/** How often the client looks for results whose notices it missed, and for tasks that Redis has lost. */
const REVIEW_MILLISECONDS = 1000;

interface Pending {
  id: string;
  task: string;
  bytes: Buffer;
  state: "held" | "sending" | "sent";
  losses: number;
  /** Two points of a sweep can ask for the same task. They get its reply, or null if it is to be run here. */
  callers: { onProgress?: OnProgress; resolve(reply: Buffer | null): void; reject(error: Error): void }[];
}

/** Runs a job's tasks on the workers of a queue. */
export class QueueClient implements TaskRunner {
  private readonly store: JobStore;
  private readonly opened: Promise<void>;
  private readonly pending = new Map<string, Pending>();
  private readonly timer = setInterval(() => this.review(), REVIEW_MILLISECONDS);
  private isReviewing = false;
  private isClosed = false;
  private failure?: Error;
  private graceTimer?: NodeJS.Timeout;
  /** Runs the remaining tasks after an interrupt. They return at once, so the job can end without any worker. */
  private local?: TaskPool<ProblemData>;

  private constructor(
    private readonly connection: Connection,
    private readonly watchdog: Watchdog,
    private readonly problem: ProblemData,
    private readonly settings: JobSettings,
    private readonly workerFile: string,
  ) {
    const { complex, ...data } = problem;
    const { seed, effort, start, paperMoves, branching, signal } = settings;
    const identity = [complex, seed, effort, start, paperMoves, branching];
    this.store = new JobStore(connection, data, identity, (id) => this.countLoss(id));
    this.opened = this.store.open();
    this.attempt(this.opened);
    watchdog.onFailure = (error) => this.fail(error);
    connection.onNotice((notice) => this.handleNotice(notice));
    signal?.addEventListener("abort", this.stop);
  }

  static async open(
    url: string,
    problem: ProblemData,
    settings: JobSettings,
    workerFile: string,
  ): Promise<QueueClient> {
    const { connection, watchdog } = await reachWorkers(url);
    return new QueueClient(connection, watchdog, problem, settings, workerFile);
  }

  private get isStopping(): boolean {
    return this.settings.signal?.aborted ?? false;
  }

  /** For a problem that differs from this job's only in its complex. Its tasks are part of this job. */
  variant(problem: ProblemData): TaskRunner {
    return {
      run: (task, input, onProgress) => this.run(task, input, onProgress, problem),
      close: async () => {},
    };
  }

  async run(task: string, input: unknown, onProgress?: OnProgress, problem = this.problem): Promise<unknown> {
    const { job, data } = this.store;
    const { id, bytes } = await writeTask(job, { task, data, complex: problem.complex, input });
    const reply = await new Promise<Buffer | null>((resolve, reject) => {
      if (this.isStopping && !this.isClosed) return resolve(null);
      if (this.failure) return reject(this.failure);
      const entry = this.pending.get(id) ?? { id, task, bytes, state: "held", losses: 0, callers: [] };
      entry.callers.push({ onProgress, resolve, reject });
      this.pending.set(id, entry);
      this.sendMore();
    });
    if (reply) return this.outputOf(id, task, reply, problem);
    this.local ??= new TaskPool(this.workerFile, this.problem, this.settings.threads, this.settings.signal);
    return this.local.run(task, input, onProgress, { shared: problem });
  }

  private async outputOf(id: string, task: string, bytes: Buffer, problem: ProblemData): Promise<unknown> {
    try {
      const reply = await readReply(id, bytes);
      if ("refused" in reply) throw new InputError(`A worker refused a task (${task}): ${reply.refused}.`);
      if ("fault" in reply) throw new Error(`A task (${task}) failed on a worker. ${reply.fault}`);
      if ("problem" in reply) throw new InputError(reply.problem, reply);
      checkFit(problem, reply.output);
      return reply.output;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new InputError(
        `The result of a task (${task}) was refused: ${error.message}. Check who else writes to ${this.connection.name}.`,
      );
    }
  }

  /** Lets work on Redis go on in the background. If it fails, the job fails. */
  private attempt(work: Promise<unknown>): void {
    work.catch((error) => this.fail(this.connection.explain(error)));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    if (this.isStopping && !this.isClosed) this.takeBackAll();
    for (const { callers } of this.pending.values()) for (const { reject } of callers) reject(error);
    this.pending.clear();
  }

  private settle(id: string, reply: Buffer | null): void {
    for (const { resolve } of this.pending.get(id)?.callers ?? []) resolve(reply);
    this.pending.delete(id);
    this.sendMore();
  }

  private sendMore(): void {
    if (this.isStopping) return;
    let room = Math.max(IN_REDIS.least, IN_REDIS.perThread * this.watchdog.threads);
    for (const entry of this.pending.values()) {
      if (room-- === 0) break;
      if (entry.state === "held") this.attempt(this.send(entry));
    }
  }

  private async send(entry: Pending): Promise<void> {
    entry.state = "sending";
    await this.opened;
    // The result may be there already, from an earlier run of this job that was killed.
    if (await this.collect("result", entry.id)) return;
    if (this.isStopping) return this.settle(entry.id, null);
    await this.store.add(entry.id, entry.task, entry.bytes);
    entry.state = "sent";
    this.connection.publish({ kind: "wanted", ids: [entry.id] });
  }

  /** Hands a task's reply to its callers, if Redis has it. Returns whether the task is no longer pending. */
  private async collect(kind: "result" | "partial", id: string): Promise<boolean> {
    const reply = this.pending.has(id) && (await this.store.reply(kind, id));
    if (reply) this.settle(id, reply);
    return !this.pending.has(id);
  }

  private handleNotice(notice: Notice): void {
    if (notice.kind === "result" || (notice.kind === "partial" && this.isStopping))
      this.attempt(this.collect(notice.kind, notice.id));
    if (notice.kind === "worker")
      for (const { id, fraction, objective } of notice.running)
        for (const { onProgress } of this.pending.get(id)?.callers ?? [])
          onProgress?.(Math.min(1, Math.max(0, fraction)), objective ?? undefined);
  }

  private countLoss(id: string): void {
    const entry = this.pending.get(id);
    if (entry && ++entry.losses >= MOST_LOSSES)
      this.fail(
        new InputError(
          `A task (${entry.task}) was lost ${MOST_LOSSES} times. Check that the workers and Redis have enough memory.`,
        ),
      );
  }

  /** Makes up for lost notices, and puts back whatever Redis has lost. */
  private review(): void {
    if (this.isStopping) this.connection.publish({ kind: "stop", job: this.store.job });
    if (this.isStopping || this.isReviewing || this.failure) return;
    const look = async (): Promise<void> => {
      await this.opened;
      await this.store.supplyData();
      const sent = [...this.pending.values()].filter(({ state }) => state === "sent");
      this.connection.publish({ kind: "wanted", ids: sent.map(({ id }) => id) });
      await Promise.all(
        sent.map(async (entry) => {
          // In this order, because a worker stores the result before the task leaves the queue.
          const isQueued = await this.store.isQueued(entry.id);
          if ((await this.collect("result", entry.id)) || isQueued) return;
          entry.state = "held";
          this.countLoss(entry.id);
        }),
      );
      this.sendMore();
      this.isReviewing = false;
    };
    this.isReviewing = true;
    this.attempt(look());
  }

  /** Running tasks are asked for their best so far, and the rest are taken back. */
  private readonly stop = (): void => {
    this.connection.publish({ kind: "stop", job: this.store.job });
    this.graceTimer = setTimeout(() => this.takeBackAll(), 1000 * GRACE_SECONDS);
    const takeBack = async ({ id, state }: Pending): Promise<void> => {
      if (state === "sent" && !(await this.store.withdraw(id))) return;
      if (state === "sent" && ((await this.collect("result", id)) || (await this.collect("partial", id))))
        return;
      this.settle(id, null);
    };
    for (const entry of [...this.pending.values()]) this.attempt(takeBack(entry));
  };

  private takeBackAll(): void {
    for (const id of [...this.pending.keys()]) this.settle(id, null);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.fail(new Error("The job has ended."));
    this.settings.signal?.removeEventListener("abort", this.stop);
    clearInterval(this.timer);
    clearTimeout(this.graceTimer);
    this.watchdog.close();
    // The job's outcome stands even if its keys cannot be deleted. They expire.
    if (this.connection.isUp) await endsWithin(GRACE_SECONDS, this.store.clear()).catch(() => {});
    this.store.close();
    this.connection.close();
    await this.local?.close();
  }
}
