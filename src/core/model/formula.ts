import { pow } from "../math/pow";

/** A piecewise-linear function, level beyond its first and last points. */
export type Curve = [x: number, y: number][];

/** A parsed formula. It holds numbers and positions only: none of the user's text survives parsing. */
export type Formula =
  | { kind: "number"; value: number }
  | { kind: "slot"; slot: number }
  | { kind: "curve"; points: Curve; operand: Formula }
  | { kind: "operation"; operator: Operator; operands: Formula[] };

interface Definition {
  operands: number;
  apply(a: number, b: number, c: number): number;
}

const unary = (apply: (a: number) => number): Definition => ({ operands: 1, apply });
const binary = (apply: (a: number, b: number) => number): Definition => ({ operands: 2, apply });

/** What each operator means. True is 1 and false is 0. */
export const OPERATORS = {
  "+": binary((a, b) => a + b),
  "-": binary((a, b) => a - b),
  "*": binary((a, b) => a * b),
  // Nothing over nothing is nothing, so that the head grade of an idle plant is 0.
  "/": binary((a, b) => (a === 0 ? 0 : a / b)),
  "<": binary((a, b) => (a < b ? 1 : 0)),
  "<=": binary((a, b) => (a <= b ? 1 : 0)),
  ">": binary((a, b) => (a > b ? 1 : 0)),
  ">=": binary((a, b) => (a >= b ? 1 : 0)),
  "==": binary((a, b) => (a === b ? 1 : 0)),
  "!=": binary((a, b) => (a !== b ? 1 : 0)),
  "&&": binary((a, b) => (a !== 0 && b !== 0 ? 1 : 0)),
  "||": binary((a, b) => (a !== 0 || b !== 0 ? 1 : 0)),
  // Wrapped, because Math.min and Math.max would also take in the unused third operand.
  min: binary((a, b) => Math.min(a, b)),
  max: binary((a, b) => Math.max(a, b)),
  pow: binary(pow),
  abs: unary(Math.abs),
  exp: unary(Math.exp),
  log: unary(Math.log),
  sqrt: unary(Math.sqrt),
  if: { operands: 3, apply: (a, b, c) => (a !== 0 ? b : c) } as Definition,
};

export type Operator = keyof typeof OPERATORS;

export function interpolate(points: Curve, x: number): number {
  if (x <= points[0][0]) return points[0][1];
  for (let i = 1; i < points.length; i++) {
    if (x > points[i][0]) continue;
    const [from, to] = [points[i - 1], points[i]];
    return from[1] + (x - from[0]) * ((to[1] - from[1]) / (to[0] - from[0]));
  }
  return points[points.length - 1][1];
}

/** The value of a formula, given the values of the names that it may use. */
export function evaluateFormula(formula: Formula, slots: Float64Array): number {
  switch (formula.kind) {
    case "number":
      return formula.value;
    case "slot":
      return slots[formula.slot];
    case "curve":
      return interpolate(formula.points, evaluateFormula(formula.operand, slots));
    case "operation": {
      const { operands } = formula;
      return OPERATORS[formula.operator].apply(
        evaluateFormula(operands[0], slots),
        operands.length > 1 ? evaluateFormula(operands[1], slots) : 0,
        operands.length > 2 ? evaluateFormula(operands[2], slots) : 0,
      );
    }
  }
}

/** The same for each of `count` rows, given a column for each slot that it reads. It may return one of those columns. */
export function evaluateColumns(formula: Formula, columns: Float64Array[], count: number): Float64Array {
  if (formula.kind === "slot") return columns[formula.slot];
  const results = new Float64Array(count);
  if (formula.kind === "number") return results.fill(formula.value);
  if (formula.kind === "curve")
    return evaluateColumns(formula.operand, columns, count).map((x) => interpolate(formula.points, x));
  const [a, b = results, c = results] = formula.operands.map((operand) =>
    evaluateColumns(operand, columns, count),
  );
  const { apply } = OPERATORS[formula.operator];
  // Most formulas on blocks are products, and a call for each row would take most of their time.
  if (formula.operator === "*") for (let row = 0; row < count; row++) results[row] = a[row] * b[row];
  else for (let row = 0; row < count; row++) results[row] = apply(a[row], b[row], c[row]);
  return results;
}

/** The slots that a formula reads. */
export function slotsOf(formula: Formula): number[] {
  if (formula.kind === "number") return [];
  if (formula.kind === "slot") return [formula.slot];
  return formula.kind === "curve" ? slotsOf(formula.operand) : formula.operands.flatMap(slotsOf);
}

/**
 * How a formula grows when its slots grow by their own degrees: 1 for an amount such as tonnes or cost,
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

/** 0 if a formula is constant, 1 if it is linear, and more if it is neither, given the same for its slots. */
export function orderOf(formula: Formula, orders: number[]): number {
  if (formula.kind === "number") return 0;
  if (formula.kind === "slot") return orders[formula.slot];
  if (formula.kind === "curve") return 2 * orderOf(formula.operand, orders);
  const [a, b = 0, c = 0] = formula.operands.map((operand) => orderOf(operand, orders));
  if (formula.operator === "+" || formula.operator === "-") return Math.max(a, b);
  if (formula.operator === "*") return a + b;
  return formula.operator === "/" ? a + 2 * b : 2 * Math.max(a, b, c);
}
