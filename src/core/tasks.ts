/** A running task's line to its caller. It never affects the result of a task that runs to its end. */
export interface TaskControl {
  shouldStop(): boolean;
  report(fraction: number, objective?: number): void;
}
