/** The task runner seam. A search is cut into pure tasks, so that it does not matter where or in what order they run. */

/** A running task's line to its caller. It never affects the result of a task that runs to its end. */
export interface TaskControl {
  shouldStop(): boolean;
  report(fraction: number, objective?: number): void;
}

/** A pure function of plain data: what all tasks of a job share, and the input of this one. */
export type Task<Shared, Input, Output> = (
  shared: Shared,
  input: Input,
  control: TaskControl,
) => Promise<Output>;

export type Tasks<Shared> = Record<string, Task<Shared, never, unknown>>;

export type OnProgress = (fraction: number, objective?: number) => void;

/** Where tasks run, each called by the name of its function. */
export interface TaskRunner {
  run(task: string, input: unknown, onProgress?: OnProgress): Promise<unknown>;
  close(): Promise<void>;
}

/** Runs tasks one after another on the caller's thread. */
export function inTurn<Shared>(tasks: Tasks<Shared>, shared: Shared): TaskRunner {
  let last: Promise<unknown> = Promise.resolve();
  return {
    run(task, input, report = () => {}) {
      last = last.then(() => tasks[task](shared, input as never, { shouldStop: () => false, report }));
      return last;
    },
    close: async () => {},
  };
}

/** A stage of a search. */
export interface Stage {
  /** Names the stage's random streams, so a new `id` gives another plan. */
  id: string;
  /** What a progress bar shows. It affects nothing. */
  label: string;
  /** Its share of the progress bar. */
  share: number;
}

export const stageOf = (id: string, share: number, label = id): Stage => ({ id, label, share });

export const portionOf = (stage: Stage, portion: number): Stage => ({
  ...stage,
  share: stage.share * portion,
});

/** Both a browser and Node have `setTimeout`, which idles for a millisecond or more. Only Node has `setImmediate`. */
type Timer = (then: () => void) => unknown;
const timers = globalThis as unknown as { setImmediate?: Timer; setTimeout: Timer };

/** A long loop pauses this often, so that timers and signals get their turn. */
const PAUSE_MILLISECONDS = 100;
let lastPause = 0;

/** Lets other work run, if it has been a while. It never affects a result. */
export async function pause(): Promise<void> {
  if (Date.now() - lastPause < PAUSE_MILLISECONDS) return;
  await new Promise<void>((resume) => (timers.setImmediate ?? timers.setTimeout)(resume));
  lastPause = Date.now();
}
