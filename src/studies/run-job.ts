import { checkFlowsheetSize } from "../anneal/evaluator/size";
import type { Case } from "../complex/case";
import type { Problem } from "../problem/problem";
import { QueueClient } from "../queue/client";
import { Job } from "../search/job";
import type { JobSettings } from "../search/options";
import { TaskPool, type TaskRunner } from "../search/pool";

async function runnerOf(problem: Problem, settings: JobSettings, parent?: Job): Promise<TaskRunner> {
  if (parent?.pool instanceof QueueClient) return parent.pool.variant(problem);
  const { queue, threads, signal } = settings;
  const workerFile = require.resolve("./worker");
  return queue === undefined || signal?.aborted
    ? new TaskPool(workerFile, problem, threads, signal)
    : QueueClient.open(queue, problem, settings, workerFile);
}

/**
 * Does some work on a pool of threads or on a queue, and lets go of it however it ends. A `parent` is a running job
 * whose problem differs only in its complex, so that a queue has its data already.
 */
export async function runJob<Result>(
  source: Case,
  problem: Problem,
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
