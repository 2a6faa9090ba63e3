import { createHash } from "node:crypto";
import type { Case } from "../../case/case";
import { isAverse, type Risk } from "../../case/risk";
import type { Stage, Task, TaskRunner } from "../../core/tasks";
import type { FullProblem } from "../problem/problem";
import { type Budget, budgetOf, movesOf } from "./effort";
import type { JobSettings } from "./options";

function hashOf(value: unknown): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(value, (_, item) => {
    if (!ArrayBuffer.isView(item)) return item;
    hash.update(new Uint8Array(item.buffer, item.byteOffset, item.byteLength));
    return item.byteLength;
  });
  return hash.update(text).digest("hex");
}

/** The tasks of one solve, comparison or sweep: it has them run, tracks their progress and keeps their results. */
export class Job {
  readonly budget: Budget;
  /** The moves of one full annealing. */
  readonly moves: number;
  /** The positions of the training scenarios in the problem. */
  readonly training: number[];

  constructor(
    readonly source: Case,
    readonly problem: FullProblem,
    readonly settings: JobSettings,
    /** Serves every task that the job runs, under the name of its function. */
    readonly pool: TaskRunner,
    private readonly record = { results: new Map<string, Promise<unknown>>(), done: 0 },
  ) {
    this.budget = budgetOf(problem, settings.effort, source.training.length);
    this.moves = movesOf(problem, settings.effort, source.training.length);
    this.training = [...source.training.keys()];
  }

  get interrupted(): boolean {
    return this.settings.signal?.aborted ?? false;
  }

  /** Undefined if the objective is the mean. */
  get risk(): Risk | undefined {
    const { risk } = this.source.spec;
    return isAverse(risk) ? risk : undefined;
  }

  /** The same job with another `risk`, or none. The two share their threads, results and progress. */
  under(risk: Risk | undefined): Job {
    return new Job(this.source.withRisk(risk), this.problem, this.settings, this.pool, this.record);
  }

  /** Counts a stage that needs no work as done. */
  skip({ share }: Stage): void {
    this.record.done += share;
  }

  /** Tasks are pure, so one that was run before, in this job or before a checkpoint, is not run again. */
  async run<Input, Output>(
    task: Task<FullProblem, Input, Output>,
    given: NoInfer<Input>,
    { label, share }: Stage,
  ): Promise<Output> {
    const input = this.risk ? { ...given, aversion: this.risk } : given;
    let reported = 0;
    const report = (fraction: number, objective?: number): void => {
      this.record.done += share * (fraction - reported);
      reported = fraction;
      this.settings.onProgress?.({ stage: label, fraction: Math.min(0.99, this.record.done), objective });
    };
    const key = hashOf([this.source.fingerprint, this.problem.blocks, task.name, input]);
    const compute = async (): Promise<unknown> => {
      const { checkpoint } = this.settings;
      const recalled = await checkpoint?.recall(key);
      if (recalled !== undefined) return recalled;
      const result = await this.pool.run(task.name, input, report);
      if (!this.interrupted) await checkpoint?.keep(key, result);
      return result;
    };
    report(0);
    if (!this.record.results.has(key)) this.record.results.set(key, compute());
    const result = await this.record.results.get(key);
    report(1);
    return result as Output;
  }
}
