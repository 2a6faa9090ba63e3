import { availableParallelism } from "node:os";
import { type Cell, hasTag, type Notebook, nameOf, plainText } from "./document";
import { execute } from "./execute";
import { StatusLine } from "./status";

/** A notebook spends much of its time on one thread, so a second one fills the gaps. */
const MOST_AT_ONCE = 2;

const isSummary = (cell: Cell): boolean => hasTag(cell, "summary");
const hasSummary = ({ cells }: Notebook): boolean => cells.some(isSummary);

/**
 * Runs notebooks, those with a summary first. `finish` takes each result, and returns a word on what became of it.
 * With `printSummaries`, each is printed as soon as its cell has run, and the first has the machine to itself until then.
 */
export async function runEach(
  notebooks: Notebook[],
  finish: (executed: Notebook) => string,
  { printSummaries = false } = {},
): Promise<void> {
  if (notebooks.length === 0) console.error("There are no notebooks to run.");
  const waiting = [...notebooks.filter(hasSummary), ...notebooks.filter((notebook) => !hasSummary(notebook))];
  const errors: unknown[] = [];
  let share = (): void => {};
  const isShared = new Promise<void>((resolve) => {
    share = resolve;
  });
  if (!printSummaries || !notebooks.some(hasSummary)) share();

  async function runOne(notebook: Notebook, position: number): Promise<void> {
    const status = new StatusLine(`[${position}/${notebooks.length}] ${nameOf(notebook.path)}`);
    const onCell = (cell: Cell): void => {
      if (!printSummaries || !isSummary(cell)) return;
      for (const output of cell.outputs ?? []) status.print(`${plainText(output).trimEnd()}\n`);
      share();
    };
    try {
      status.finish(finish(await execute(notebook, status.update, onCell)));
    } catch (error) {
      status.finish("FAILED");
      errors.push(error);
    }
    share();
  }

  async function takeTurns(): Promise<void> {
    while (waiting.length > 0 && errors.length === 0) {
      await runOne(waiting.shift() as Notebook, notebooks.length - waiting.length);
    }
  }

  const others = Array.from({ length: Math.min(MOST_AT_ONCE, availableParallelism()) - 1 });
  await Promise.all([takeTurns(), ...others.map(() => isShared.then(takeTurns))]);
  if (errors.length > 0) throw errors[0];
}
