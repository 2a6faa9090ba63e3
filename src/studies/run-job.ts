import type { Case } from "../case/case";
import type { TaskRunner } from "../core/tasks";
import { checkFlowsheetSize } from "../engine/evaluator/size";
import type { FullProblem, ProblemData } from "../engine/problem/problem";
import { Job } from "../engine/search/job";
import type { JobSettings } from "../engine/search/options";
import { TaskPool } from "../engine/search/pool";
import { QueueClient } from "../queue/client";

const WORKER_FILE = require.resolve("./worker");

/** Threads for several jobs, each of which brings its own problem. */
export const openThreads = ({ threads, signal }: JobSettings): TaskPool<ProblemData | undefined> =>
  new TaskPool(WORKER_FILE, undefined, threads, signal);

async function runnerOf(
  { rules: _, ...problem }: FullProblem,
  settings: JobSettings,
  lender?: TaskRunner,
): Promise<TaskRunner> {
  if (lender instanceof QueueClient || lender instanceof TaskPool) return lender.variant(problem);
  const { queue, threads, signal } = settings;
  return queue === undefined || signal?.aborted
    ? new TaskPool(WORKER_FILE, problem, threads, signal)
    : QueueClient.open(queue, problem, settings, WORKER_FILE);
}

/**
 * Does some work on a pool of threads or on a queue, and closes it however it ends. A `lender` is open already, and stays
 * so: any pool of threads, or the queue of a job whose problem differs only in its complex.
 */
export async function runJob<Result>(
  source: Case,
  problem: FullProblem,
  settings: JobSettings,
  work: (job: Job) => Promise<Result>,
  lender?: TaskRunner,
): Promise<Result> {
  checkFlowsheetSize(problem);
  const job = new Job(source, problem, settings, await runnerOf(problem, settings, lender));
  const result = await work(job).finally(() => job.pool.close());
  settings.onProgress?.({ stage: job.interrupted ? "interrupted" : "done", fraction: 1 });
  return result;
}
