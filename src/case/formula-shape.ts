/** What can be said of a formula without running it. */

import type { Formula } from "../core/model/formula";

/** The slots that a formula reads. */
export function slotsOf(formula: Formula): number[] {
  if (formula.kind === "number") return [];
  if (formula.kind === "slot") return [formula.slot];
  return formula.kind === "curve" ? slotsOf(formula.operand) : formula.operands.flatMap(slotsOf);
}

/**
 * How a formula grows when its slots grow by the given degrees: 1 for an amount such as tonnes or cost,
 * which doubles with the feed, and 0 for a grade or a recovery, which does not.
 */
export function degreeOf(formula: Formula, degrees: number[]): number {
  if (formula.kind === "slot") return degrees[formula.slot];
  if (formula.kind !== "operation") return 0;
  const [a, b, c] = formula.operands.map((operand) => degreeOf(operand, degrees));
  const exponent = formula.operands[1];
  switch (formula.operator) {
    case "+":
    case "-":
    case "min":
    case "max":
      return Math.max(a, b);
    case "*":
      return a + b;
    case "/":
      return a - b;
    case "abs":
      return a;
    case "sqrt":
      return a / 2;
    case "pow":
      return exponent.kind === "number" ? a * exponent.value : 0;
    case "if":
      return Math.max(b, c);
    default:
      return 0;
  }
}

/**
 * 0 if a formula is constant, 1 if it is linear, and more if it is neither, given the same for its slots. Doubling an
 * order keeps a constant at 0 and marks anything else as not linear.
 */
export function orderOf(formula: Formula, orders: number[]): number {
  if (formula.kind === "number") return 0;
  if (formula.kind === "slot") return orders[formula.slot];
  if (formula.kind === "curve") return 2 * orderOf(formula.operand, orders);
  const [a, b = 0, c = 0] = formula.operands.map((operand) => orderOf(operand, orders));
  if (formula.operator === "+" || formula.operator === "-") return Math.max(a, b);
  if (formula.operator === "*") return a + b;
  return formula.operator === "/" ? a + 2 * b : 2 * Math.max(a, b, c);
}
