import type { Formula } from "../../core/model/formula";
import type { FullProblem } from "../problem/problem";
import { siteGroupsOf } from "./site-groups";
import { tooLongToCompile } from "./wasm/assembly";

/** An operation takes about 20 bytes of code or more, so this many can never fit in one function. */
const MOST_OPERATIONS = 400_000;

function operationsIn(formula: Formula): number {
  if (formula.kind === "curve") return formula.points.length - 1 + operationsIn(formula.operand);
  return formula.kind === "operation"
    ? formula.operands.reduce((sum, operand) => sum + operationsIn(operand), 1)
    : 0;
}

/** Refuses at once a flowsheet that the evaluator would otherwise refuse only after the start was worked out. */
export function checkFlowsheetSize(problem: FullProblem): void {
  const counts = problem.complex.sites.map(({ attributes }) =>
    attributes.reduce((sum, { formula }) => sum + operationsIn(formula), 0),
  );
  const total = (sites: number[]): number => sites.reduce((sum, site) => sum + counts[site], 0);
  if (total([...counts.keys()]) <= MOST_OPERATIONS) return;
  if (siteGroupsOf(problem).some(({ sites }) => total(sites) > MOST_OPERATIONS)) throw tooLongToCompile();
}
