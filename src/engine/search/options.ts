import { z } from "zod";
import { check } from "../../case/check";
import { branchingSchema } from "../../case/schema";
import type { Branching } from "../../core/model/complex";
import type { TaskControl } from "../../core/tasks";
import { unlessGiven } from "../../support/default-signal";
import type { Effort } from "./effort";

/** How far a job has come. */
export interface Progress {
  /** What is being worked on, in words. */
  stage: string;
  /** From 0 to 1 over the whole job. It never falls. */
  fraction: number;
  /** The best objective of the search that reported last. */
  objective?: number;
}

/** Where a job keeps each finished task, so that the same job can later skip it. */
export interface Checkpoint {
  recall(key: string): Promise<unknown>;
  keep(key: string, result: unknown): Promise<void>;
}

/** Settings of every job that searches. */
export interface JobOptions {
  /** Of the search only; the deposit and its clusters are fixed by the case. Default 1. */
  seed?: number;
  /** Default "standard". */
  effort?: Effort;
  /** Default: all cores. The plan does not depend on it. */
  threads?: number;
  /** The URL of a Redis, such as "redis://HOST:6379", whose workers run the tasks. The plan does not depend on it. */
  queue?: string;
  /** "greedy" starts as the paper does, and also leaves linear programming out of the rest of the search. Default "lp". */
  start?: "lp" | "greedy";
  /** Uses only the moves that the paper names, and no basin hopping. Default false. */
  paperMoves?: boolean;
  /** Replaces the case's threshold R, window omega or fewest scenarios N. */
  branching?: Partial<Branching>;
  /** On abort the job does not fail: it returns its best so far, marked `interrupted`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** From `openCheckpoint`. A job that is run again with it carries on, and ends with the same plan. */
  checkpoint?: Checkpoint;
}

export const jobOptionsSchema = z.strictObject({
  seed: z.int().default(1),
  effort: z.enum(["quick", "standard", "thorough"]).default("standard"),
  threads: z.int().positive().max(256).optional(),
  queue: z.string().optional(),
  start: z.enum(["lp", "greedy"]).default("lp"),
  paperMoves: z.boolean().default(false),
  branching: branchingSchema,
  signal: z
    .custom<AbortSignal>()
    .optional()
    .transform((signal) => signal ?? unlessGiven.signal),
  onProgress: z.custom<JobOptions["onProgress"]>().optional(),
  checkpoint: z.custom<Checkpoint>().optional(),
});

export type JobSettings = z.output<typeof jobOptionsSchema>;

/** Checks a job's options, and fills in what they leave out. */
export function checkOptions<Schema extends z.ZodType>(
  schema: Schema,
  options: JobOptions,
  branching: Branching,
): z.output<Schema> {
  const given = Object.entries(options.branching ?? {}).filter(([, value]) => value !== undefined);
  return check(schema, { ...options, branching: { ...branching, ...Object.fromEntries(given) } });
}

/** For a search that runs on the caller's own thread. */
export const controlOf = ({ signal, onProgress }: JobOptions, stage: string): TaskControl => ({
  shouldStop: () => signal?.aborted ?? false,
  report: (fraction, objective) => onProgress?.({ stage, fraction, objective }),
});
