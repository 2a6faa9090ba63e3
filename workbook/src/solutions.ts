// Each answer in a notebook's solutions replaces the notebook's cell with the same `exercise-N` tag.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../dist/core/errors";
import { type Cell, hasTag, type Notebook, plainText, readNotebook, textOf } from "./document";

function exerciseTag(cell: Cell): string | undefined {
  return cell.cell_type === "code"
    ? cell.metadata.tags?.find((tag) => /^exercise-\d+$/.test(tag))
    : undefined;
}

function exercisesOf(cells: Cell[]): string {
  return cells.flatMap((cell) => exerciseTag(cell) ?? []).join(", ") || "none";
}

export function hasExercises(notebook: Notebook): boolean {
  return notebook.cells.some(exerciseTag);
}

function solutionsFile({ path }: Notebook): string {
  return join(dirname(path), "solutions", basename(path));
}

/** The code cells of a notebook's solutions. */
export function solutionCells(notebook: Notebook): Cell[] {
  const file = solutionsFile(notebook);
  return existsSync(file) ? readNotebook(file).cells.filter((cell) => cell.cell_type === "code") : [];
}

/** The notebook with the answers from solutions/ in place of its exercise cells. */
export function withAnswers(notebook: Notebook): Notebook {
  const code = solutionCells(notebook).filter((cell) => !hasTag(cell, "facts") && !hasTag(cell, "mistakes"));
  const [asked, answered] = [exercisesOf(notebook.cells), exercisesOf(code)];
  if (asked !== answered || !code.every(exerciseTag)) {
    const problem = `needs one code cell for each exercise (${asked}) and no others. Its tags are: ${answered}.`;
    throw new InputError(problem, { file: solutionsFile(notebook) });
  }
  const cells = notebook.cells.map((cell) =>
    exerciseTag(cell) ? { ...cell, source: (code.shift() as Cell).source } : cell,
  );
  return { ...notebook, cells };
}

/** Throws unless, in a notebook run with its answers, every exercise is checked and every check passes. */
export function requireRightAnswers({ path, cells }: Notebook): void {
  const fail = (problem: string): never => {
    throw new InputError(problem, { file: path });
  };
  const unchecked = (tag: string): never => fail(`${tag} is never checked. Call check() in a cell after it.`);
  let awaitingCheck: string | undefined;
  for (const [position, cell] of cells.entries()) {
    if (hasTag(cell, "mistakes")) continue;
    const tag = exerciseTag(cell);
    if (tag && awaitingCheck) unchecked(awaitingCheck);
    for (const output of cell.outputs ?? []) {
      const verdict = output.metadata?.orebranch?.verdict;
      if (verdict === "right") awaitingCheck = undefined;
      else if (verdict) fail(`the solution fails the check in cell ${position + 1}: ${plainText(output)}`);
    }
    // A check inside the answer would be the solution marking itself, so it does not count.
    if (tag) awaitingCheck = tag;
  }
  if (awaitingCheck) unchecked(awaitingCheck);
}

/** The notebook with a last cell that gives each check the `mistakes` of its solutions, listed by the answer's name. */
export function withMistakes(notebook: Notebook): Notebook {
  const loops = notebook.cells.flatMap(({ source }) => {
    const [check, answer] = /^check\((\w+),.*$/.exec(textOf(source)) ?? [];
    const wrong = check?.replace(new RegExp(`(?<=[( ])${answer}(?=[,)])`, "g"), "mistake");
    return wrong
      ? `for (const mistake of mistakes.${answer}) { console.log("${answer}", mistake); ${wrong} }`
      : [];
  });
  const cells = solutionCells(notebook)
    .filter((cell) => hasTag(cell, "mistakes"))
    .map((cell) => ({ ...cell, source: [textOf(cell.source), ...loops].join("\n") }));
  return { ...notebook, cells: [...notebook.cells, ...cells] };
}

/** Throws unless, in a notebook run `withMistakes`, each of them gets a hint. Returns how many there were. */
export function requireMistakesRefused({ path, cells }: Notebook): number {
  const outputs = cells.find((cell) => hasTag(cell, "mistakes"))?.outputs ?? [];
  const verdicts = outputs.filter((output) => output.metadata?.orebranch?.verdict);
  const missed = verdicts.find((output) => !/^Not yet\..*Hint: \S/.test(plainText(output)));
  if (!missed) return verdicts.length;
  const answer = plainText(outputs[outputs.indexOf(missed) - 1]).trim();
  throw new InputError(`the check of a mistake (${answer}) says: ${plainText(missed)}`, { file: path });
}
