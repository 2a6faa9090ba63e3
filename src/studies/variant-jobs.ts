/** Runs a job for each of several variants of a case, under one progress bar. `study` and `sweep` stand on it. */

import { availableParallelism } from "node:os";
import type { Case } from "../case/case";
import { sum } from "../core/math/lists";
import type { TaskRunner } from "../core/tasks";
import type { FullProblem } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import type { JobSettings } from "../engine/search/options";
import { MOST_KEPT } from "../engine/search/pool";
import { openThreads, runJob } from "./run-job";

/** The bar stops here until every job is done. */
const NEARLY_DONE = 0.99;

export class VariantJobs {
  private readonly fractions: number[] = [];

  private threads?: TaskRunner;

  constructor(readonly settings: JobSettings) {}

  get interrupted(): boolean {
    return this.settings.signal?.aborted ?? false;
  }

  /** The stages of the work have their shares of the whole bar. A `parent` is a job whose problem differs only in its complex. */
  run<Result>(
    variant: Case,
    problem: FullProblem,
    work: (job: Job) => Promise<Result>,
    { parent, seed = this.settings.seed }: { parent?: Job; seed?: number } = {},
  ): Promise<Result> {
    const { fractions, settings } = this;
    const slot = fractions.push(0) - 1;
    const onProgress: JobSettings["onProgress"] = (progress) => {
      if (progress.fraction === 1) return;
      fractions[slot] = Math.max(fractions[slot], progress.fraction);
      settings.onProgress?.({ ...progress, fraction: Math.min(NEARLY_DONE, sum(fractions)) });
    };
    if (settings.queue === undefined) this.threads ??= openThreads(settings);
    return runJob(variant, problem, { ...settings, seed, onProgress }, work, this.threads ?? parent?.pool);
  }

  /**
   * Does something for each of `count` points: all at once on a queue, and a few at a time on threads, so that one's
   * tasks run while another is set up. After an interrupt no more are begun, but there is always a first.
   */
  async each<Result>(count: number, work: (point: number) => Promise<Result>): Promise<Result[]> {
    const { queue, threads = availableParallelism() } = this.settings;
    const atOnce = queue === undefined ? Math.min(MOST_KEPT, threads + 1) : count;
    const found: Result[] = [];
    let next = 0;
    const inTurn = async (): Promise<void> => {
      while (next < count && !(this.interrupted && next > 0)) {
        const point = next++;
        found[point] = await work(point);
      }
    };
    await Promise.all(Array.from({ length: atOnce }, inTurn));
    return found;
  }

  /** Waits for all the jobs, and closes the threads however they end. */
  async finish<Result>(work: Promise<Result>): Promise<Result> {
    const result = await work.finally(() => this.threads?.close());
    this.settings.onProgress?.({ stage: this.interrupted ? "interrupted" : "done", fraction: 1 });
    return result;
  }
}
