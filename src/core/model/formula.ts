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
