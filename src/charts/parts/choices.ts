/** Resolves what a chart's arguments name, or says what they could have named. */

import { Case, type Mine } from "../../case/case";
import { indexOfName } from "../../case/check";
import { InputError } from "../../core/errors";
import { Evaluation } from "../../plan/evaluation";
import type { BranchRow } from "../../plan/rows";
import type { Solution } from "../../studies/solution";
import { formatMoney, percent } from "../../support/wording";
import type { ChartOptions } from "../figure";
import { counted } from "./text";

/** A plan to chart. A solution stands for its training realizations; pass `solution.heldOut` for the others. */
export type Result = Solution | Evaluation;

/** Several plans: a list, named by their methods, or an object whose keys name them. */
export type Results = readonly Result[] | Readonly<Record<string, Result>>;

export interface BranchOptions extends ChartOptions {
  /** Show only this branch: its name, or its position in `branches`, counted from 1. */
  branch?: string | number;
}

export function evaluationOf(result: Result): Evaluation {
  const evaluation = result instanceof Evaluation ? result : result?.training;
  if (evaluation instanceof Evaluation) return evaluation;
  throw new InputError(
    "This chart takes a solution or an evaluation, such as `await solve(...)` or `comparison.dynamic`.",
  );
}

export function checkCase(source: Case): void {
  if (!(source instanceof Case))
    throw new InputError(
      "This chart takes a case, such as `await loadCase(...)` or `solution.training.case`.",
    );
}

export const heldOutOf = (result: Result): Evaluation | null =>
  result instanceof Evaluation ? null : result.heldOut;

export function namedResults(results: Results): [name: string, result: Result][] {
  if (results instanceof Evaluation || "movesPerSecond" in results)
    throw new InputError("This chart takes several plans. Put a single one in a list: `[solution]`.");
  const named: [string, Result][] = Array.isArray(results)
    ? results.map((result) => [evaluationOf(result).plan.method, result])
    : Object.entries(results);
  if (named.length === 0) throw new InputError("There is no plan to chart. Give at least one.");
  const isRepeated = (name: string): boolean => named.filter(([other]) => other === name).length > 1;
  return named.map(([name, result], index) => [isRepeated(name) ? `${name} (${index + 1})` : name, result]);
}

export const isHeldOut = (evaluation: Evaluation): boolean =>
  evaluation.case.heldOut.includes(evaluation.realizations[0].realization);

/** Such as "30 training realizations". */
export const sampleOf = (evaluation: Evaluation): string =>
  counted(evaluation.realizations.length, `${isHeldOut(evaluation) ? "held-out" : "training"} realization`);

/** Checks a number that counts from 1. */
export function numbered(number: number, count: number, field: string): number {
  if (Number.isInteger(number) && number >= 1 && number <= count) return number;
  throw new InputError(`${number} is out of range. Use a whole number from 1 to ${count}.`, { field });
}

/** The named item, or by default the first. */
export function chosen<Item>(
  items: Item[],
  nameOf: (item: Item) => string,
  name: string | undefined,
  field: string,
): Item {
  return items[name === undefined ? 0 : indexOfName(items.map(nameOf), name, field, field)];
}

export const chosenMine = (source: Case, name: string | undefined): Mine =>
  chosen(source.mines, (mine) => mine.name, name, "mine");

/** A title that names its mine only if there are several. */
export const mineTitle = (source: Case, { name }: Pick<Mine, "name">, title: string): string =>
  source.mines.length > 1 ? `${title}: ${name}` : title;

export function chosenBranches({ branches }: Evaluation, branch: BranchOptions["branch"]): BranchRow[] {
  if (branch === undefined) return branches;
  if (typeof branch === "number") return [branches[numbered(branch, branches.length, "branch") - 1]];
  return [chosen(branches, ({ name }) => name, branch, "branch")];
}

/** A panel's title. A plan that does not fork needs none. */
export const branchTitle = (
  { branches }: Evaluation,
  { name, probability }: BranchRow,
): string | undefined => (branches.length > 1 ? `${name} (${percent(probability)})` : undefined);

/** A caveat for a chart's note, if training realizations take the branch that they voted for with perfect foresight. */
export function foresightNote(evaluations: Evaluation[]): string {
  const notes = evaluations.flatMap(({ byRule, npv, plan, case: { spec } }) => {
    const money = (amount: number): string => formatMoney(amount, spec.currency);
    return byRule
      ? ` The ${plan.method} plan's training values follow its votes, which have seen the future: its mean NPV is ${money(npv.mean)} by vote, and ${money(byRule.npv.mean)} by rule.`
      : [];
  });
  return notes.join("");
}
