/** Runs a job for each of several variants of a case, under one progress bar. `study` and `sweep` stand on it. */

import type { Case } from "../case/case";
import { sum } from "../core/math/lists";
import type { FullProblem } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import type { JobSettings } from "../engine/search/options";
import { runJob } from "./run-job";

/** The bar stops here until every job is done. */
const NEARLY_DONE = 0.99;

export class VariantJobs {
  private readonly fractions: number[] = [];

  constructor(readonly settings: JobSettings) {}

  get interrupted(): boolean {
    return this.settings.signal?.aborted ?? false;
  }

  /** The stages of the work have their shares of the whole bar. A `parent` is as for `runJob`. */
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
    return runJob(variant, problem, { ...settings, seed, onProgress }, work, parent);
  }

  /**
   * Does something for each of `count` points: all at once on a queue, and in turn on one machine, where each job has
   * its own threads. After an interrupt no more than the first are begun.
   */
  async each<Result>(count: number, work: (point: number) => Promise<Result>): Promise<Result[]> {
    if (this.settings.queue !== undefined && !this.interrupted)
      return Promise.all(Array.from({ length: count }, (_, point) => work(point)));
    const found: Result[] = [];
    for (let point = 0; point < count && !(this.interrupted && point > 0); point++)
      found.push(await work(point));
    return found;
  }

  finish(): void {
    this.settings.onProgress?.({ stage: this.interrupted ? "interrupted" : "done", fraction: 1 });
  }
}
