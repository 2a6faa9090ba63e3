import { type Formula, interpolate, OPERATORS } from "../core/model/formula";

/** A formula's value for each of `count` rows, given a column for each slot that it reads. It may return one of those columns. */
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
