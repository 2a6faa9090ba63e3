import { checkFlowsheetSize } from "../anneal/evaluator/size";
import type { Case } from "../complex/case";
import type { Problem } from "../problem/problem";
import { Job } from "../search/job";
import type { JobSettings } from "../search/options";

/** Does some work on a pool of threads, and stops them however it ends. */
export async function runJob<Result>(
  source: Case,
  problem: Problem,
  settings: JobSettings,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  checkFlowsheetSize(problem);
  const job = new Job(source, problem, settings, require.resolve("./worker"));
  const result = await work(job).finally(() => job.pool.close());
  settings.onProgress?.({ stage: job.interrupted ? "interrupted" : "done", fraction: 1 });
  return result;
}
