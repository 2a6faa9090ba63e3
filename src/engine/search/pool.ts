import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { InputError } from "../../core/errors";
import type { OnProgress, Task, TaskControl, TaskRunner, Tasks } from "../../core/tasks";

/** For a pool that serves several jobs: what one task has in place of the pool's. */
interface TaskOptions<Shared> {
  shared?: Shared;
  /** Names that data. A thread then keeps its first copy, and all that it has worked out from it. */
  key?: number;
  /** Asks it for its best so far. */
  stop?: AbortSignal;
  /** Ends its thread. */
  abandon?: AbortSignal;
}

type Message = { task: string; input: unknown; status: Float64Array; shared?: unknown; key?: number };
type Reply = { output: unknown } | { problem: string; file?: string; line?: number; field?: string };

const [STOP, FRACTION, OBJECTIVE] = [0, 1, 2];
const POLL_MILLISECONDS = 100;
/** How many jobs' data a thread keeps, if the pool serves several. */
export const MOST_KEPT = 4;

/** The default export of a worker file: runs the named task. `prepare` completes the shared data on arrival. */
export function serve<Shared>(
  tasks: Tasks<Shared>,
  prepare = (data: never): Shared => data,
): (message: Message) => Promise<Reply> {
  const kept = new Map<number, unknown>();
  return async ({ task, input, status, key, shared: sent = Piscina.workerData }) => {
    if (key !== undefined && !kept.has(key)) kept.set(key, sent);
    for (const oldest of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(oldest);
    const shared = key === undefined ? sent : kept.get(key);
    const control: TaskControl = {
      shouldStop: () => status[STOP] !== 0,
      report(fraction, objective = Number.NaN) {
        status[FRACTION] = fraction;
        status[OBJECTIVE] = objective;
      },
    };
    try {
      return { output: await tasks[task](prepare(shared as never), input as never, control) };
    } catch (error) {
      // An error loses its class between threads, and a user's mistake must stay recognisable.
      if (!(error instanceof InputError)) throw error;
      return { problem: error.problem, file: error.file, line: error.line, field: error.field };
    }
  };
}

/** Runs the tasks of a worker file on threads. On abort, tasks are asked to return their best so far. */
export class TaskPool<Shared, Served extends Tasks<Shared> = Record<string, Task<Shared, unknown, unknown>>> {
  private readonly threads: Piscina<Message, Reply>;
  private variants = 0;

  constructor(
    workerFile: string,
    shared: Shared,
    threads: number = availableParallelism(),
    private readonly signal?: AbortSignal,
  ) {
    this.threads = new Piscina({
      filename: workerFile,
      workerData: shared,
      minThreads: 1,
      maxThreads: threads,
      idleTimeout: Number.POSITIVE_INFINITY,
      atomics: "disabled",
    });
    // A worker that dies between tasks is replaced; one that dies in a task rejects that task.
    this.threads.on("error", () => {});
  }

  async run<Name extends keyof Served & string>(
    task: Name,
    input: Parameters<Served[Name]>[1],
    onProgress?: OnProgress,
    { shared, key, stop = this.signal, abandon }: TaskOptions<Shared> = {},
  ): Promise<Awaited<ReturnType<Served[Name]>>> {
    const status = new Float64Array(new SharedArrayBuffer(24));
    const poll = (): void => {
      if (stop?.aborted) status[STOP] = 1;
      if (status[FRACTION] > 0) onProgress?.(status[FRACTION], status[OBJECTIVE] || undefined);
    };
    poll();
    const timer = setInterval(poll, POLL_MILLISECONDS);
    try {
      const reply = await this.threads
        .run({ task, input, status, shared, key }, { signal: abandon })
        .catch((cause: Error) => {
          throw new Error(`A worker thread failed: ${cause.message}`, { cause });
        });
      if ("problem" in reply) throw new InputError(reply.problem, reply);
      return reply.output as Awaited<ReturnType<Served[Name]>>;
    } finally {
      clearInterval(timer);
    }
  }

  /** Runs tasks on other data, on these threads. Starting and warming up threads takes about a second. */
  variant(shared: Shared): TaskRunner {
    const key = this.variants++;
    return {
      run: (task, input, onProgress) => this.run(task, input as never, onProgress, { shared, key }),
      close: async () => {},
    };
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }
}
