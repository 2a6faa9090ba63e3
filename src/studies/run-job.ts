import type { Case } from "../case/case";
import type { TaskRunner } from "../core/tasks";
import { checkFlowsheetSize } from "../engine/evaluator/size";
import type { FullProblem } from "../engine/problem/problem";
import { Job } from "../engine/search/job";
import type { JobSettings } from "../engine/search/options";
import { TaskPool } from "../engine/search/pool";
import { QueueClient } from "../queue/client";

async function runnerOf(
  { rules: _, ...problem }: FullProblem,
  settings: JobSettings,
  parent?: Job,
): Promise<TaskRunner> {
  if (parent?.pool instanceof QueueClient) return parent.pool.variant(problem);
  const { queue, threads, signal } = settings;
  const workerFile = require.resolve("./worker");
  return queue === undefined || signal?.aborted
    ? new TaskPool(workerFile, problem, threads, signal)
    : QueueClient.open(queue, problem, settings, workerFile);
}

/**
 * Does some work on a pool of threads or on a queue, and closes it however it ends. A `parent` is a running job
 * whose problem differs only in its complex, so that a queue has its data already.
 */
export async function runJob<Result>(
  source: Case,
  problem: FullProblem,
  settings: JobSettings,
  work: (job: Job) => Promise<Result>,
  parent?: Job,
): Promise<Result> {
  checkFlowsheetSize(problem);
  const job = new Job(source, problem, settings, await runnerOf(problem, settings, parent));
  const result = await work(job).finally(() => job.pool.close());
  settings.onProgress?.({ stage: job.interrupted ? "interrupted" : "done", fraction: 1 });
  return result;
}
