// Runs cells, stops them, and says why one failed.
import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import vm from "node:vm";
import { InputError } from "../../dist/core/errors";
import { cellJobs } from "../../dist/notebook/interrupt";
import { namesChecked, namesDeclared, spellOutShorthands, wrapAwaited } from "./cell-code";
import { type Executor, type Helper, startTslab } from "./tslab";

/** The content of the protocol's `error` message. */
export type Failure = { ename: string; evalue: string; traceback: string[] };

const UNLESS_ABANDONED = "__unlessAbandoned__";
/** Stack frames that tell a reader nothing. A cell's own have the line numbers of its compiled code. */
const HIDDEN_FRAME = /\bnode:|<anonymous>|[\\/]tslab[\\/]/;
const MOST_FRAMES = 5;

const failure = (ename: string, evalue: string): Failure => ({ ename, evalue, traceback: [evalue] });
const ABANDONED = failure("Interrupted", "Interrupted.");

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) return failure(error.name, error.message);
  if (!(error instanceof Error)) return failure("Error", inspect(error));
  if ("code" in error && error.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return ABANDONED;
  const frames = (error.stack ?? "")
    .split("\n")
    .filter((line) => line.startsWith("    at ") && !HIDDEN_FRAME.test(line) && !line.includes(__dirname));
  const traceback = [`${error.name}: ${error.message}`, ...frames.slice(0, MOST_FRAMES)];
  return { ename: error.name, evalue: error.message, traceback };
}

/** From tslab's calls of `console.error`. */
function reportedFailure(reports: unknown[][]): Failure {
  if (reports[0].length === 1) return failureOf(reports[0][0]);
  const lines = reports.map(
    ([, file, line, , message]) => `${file}${file ? "line" : "Line"} ${line}: ${message}`,
  );
  return failure("CompileError", lines.join("\n"));
}

export class Cells {
  readonly helper: Helper;
  private readonly executor: Executor;
  private reports: unknown[][] = [];
  private running?: { isAbandoned: boolean; abandon(): void };
  /** Variables whose cell failed when it was last run. They still hold what an earlier run gave them. */
  private readonly stale = new Set<string>();

  constructor() {
    ({ executor: this.executor, helper: this.helper } = startTslab((...parts) => this.reports.push(parts)));
    this.haltAbandonedCells();
  }

  /** Resolves to why the cell failed, if it did. */
  async run(code: string): Promise<Failure | undefined> {
    const answer = namesChecked(code).find((name) => this.stale.has(name));
    if (answer)
      return failure("InputError", `The cell that sets ${answer} failed. Mend it, and run both cells again.`);
    cellJobs.startCell();
    const failed = await this.execute(code);
    for (const name of namesDeclared(code)) this.stale[failed ? "add" : "delete"](name);
    // Node reports an unhandled rejection a moment later, and it should show under the cell that caused it.
    await setImmediate();
    if (failed || !cellJobs.wasInterrupted) return failed;
    return failure("Interrupted", "Interrupted. The cell keeps the best that its searches had found.");
  }

  /** Jobs under `run` get the chance to stop and return. Otherwise the cell is abandoned. */
  interrupt(): void {
    if (this.running && !cellJobs.interrupt()) this.abandon();
  }

  abandon(): void {
    cellJobs.interrupt();
    this.running?.abandon();
  }

  private execute(code: string): Promise<Failure | undefined> {
    this.reports = [];
    return new Promise<Failure | undefined>((resolve) => {
      const cell = {
        isAbandoned: false,
        abandon(): void {
          cell.isAbandoned = true;
          resolve(ABANDONED);
        },
      };
      this.running = cell;
      // On a stack of its own, since an interrupt ends all that is on a blocking cell's stack.
      void setImmediate().then(() =>
        this.executor.execute(spellOutShorthands(code)).then(
          (succeeded) => resolve(succeeded ? undefined : reportedFailure(this.reports)),
          (error) => resolve(failureOf(error)),
        ),
      );
    }).finally(() => {
      this.running = undefined;
    });
  }

  /** An abandoned cell would go on after its `await`, and print under a later cell. So what it awaits never comes. */
  private haltAbandonedCells(): void {
    const unlessAbandoned = (awaited: unknown): Promise<unknown> => {
      const cell = this.running;
      return Promise.resolve(awaited).finally(() => cell?.isAbandoned && new Promise(() => {}));
    };
    Object.defineProperty(globalThis, UNLESS_ABANDONED, { value: unlessAbandoned });
    // tslab runs each cell's compiled code through this function, and nothing else, with `breakOnSigint`.
    const { runInThisContext } = vm;
    vm.runInThisContext = (code, options): unknown => {
      const isCell = typeof options === "object" && options.breakOnSigint;
      return runInThisContext(isCell ? wrapAwaited(code, UNLESS_ABANDONED) : code, options);
    };
  }
}
