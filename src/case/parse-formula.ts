import jsep from "jsep";
import { InputError } from "../core/errors";
import { type Curve, type Formula, OPERATORS, type Operator } from "../core/model/formula";
import { spellingsOf } from "../deposit/codes";
import { LIMITS } from "../support/limits";
import { suggestName } from "../support/names";

/** What a formula may refer to. */
export interface FormulaScope {
  /** Names whose values are known only when the formula is evaluated, in the order of their slots. */
  slots: string[];
  constants: Record<string, number>;
  curves: Record<string, Curve>;
  /** Whether a slot's name may be written in another letter case, as block-model columns may. */
  anyCase?: boolean;
  /** By slot, the codes of a text column. It holds a code's position, and may only be compared with a code. */
  labels?: (string[] | undefined)[];
}

export const FUNCTIONS = Object.keys(OPERATORS).filter((name) => /^[a-z]/.test(name));
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

const number = (value: number): Formula => ({ kind: "number", value });
const operation = (operator: Operator, ...operands: Formula[]): Formula => ({
  kind: "operation",
  operator,
  operands,
});

/** The position of a name in a list: the exact one, or else the only one that differs in letter case alone. */
export function findName(names: string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? names.indexOf(alike[0]) : -1;
}

/** Parses a formula's text to a tree. The text is never run as code. */
export function parseFormula(text: string | number, scope: FormulaScope, field: string): Formula {
  if (typeof text === "number") return number(text);
  const refuse = (problem: string): never => {
    throw new InputError(problem, { field });
  };
  const tooDeep = `The formula is nested over ${LIMITS.formulaDepth} deep. Give its parts names of their own.`;

  const name = (given: string): Formula => {
    if (Object.hasOwn(scope.constants, given) && !scope.slots.includes(given))
      return number(scope.constants[given]);
    const slot = scope.anyCase ? findName(scope.slots, given) : scope.slots.indexOf(given);
    const codes = scope.labels?.[slot];
    if (codes) refuse(`"${given}" holds text. Compare it with a code, as in ${given} == '${codes.at(-1)}'.`);
    if (slot >= 0) return { kind: "slot", slot };
    const known = [...scope.slots, ...Object.keys(scope.constants)];
    return refuse(`The formula uses the unknown name "${given}". ${suggestName(given, known)}`);
  };

  const call = (callee: string, operands: Formula[]): Formula => {
    const isCurve = Object.hasOwn(scope.curves, callee);
    if (!isCurve && !FUNCTIONS.includes(callee)) {
      const known = [...FUNCTIONS, ...Object.keys(scope.curves)];
      refuse(`The formula calls the unknown function or curve "${callee}". ${suggestName(callee, known)}`);
    }
    if (
      (callee === "min" || callee === "max") &&
      operands.length > 2 &&
      operands.length <= LIMITS.formulaDepth
    )
      return operands.reduce((a, b) => operation(callee, a, b));
    const wanted = isCurve ? 1 : OPERATORS[callee as Operator].operands;
    if (operands.length !== wanted) refuse(`${callee}() takes ${wanted} value(s), not ${operands.length}.`);
    if (isCurve) return { kind: "curve", points: scope.curves[callee], operand: operands[0] };
    return operation(callee as Operator, ...operands);
  };

  /** The two sides of a comparison such as `ROCK == 'oxide'`, if it is one. */
  const textAndCode = (left: jsep.Expression, right: jsep.Expression): Formula[] | undefined => {
    const slot = findName(scope.slots, String(left.name ?? left.value));
    const codes = scope.labels?.[slot];
    if (!codes || (right.type !== "Literal" && right.type !== "Identifier")) return undefined;
    const code = String(right.name ?? right.value);
    const [position, ...others] = spellingsOf(code, codes, []).map(number);
    if (!position) refuse(`No block has the ${scope.slots[slot]} "${code}". ${suggestName(code, codes)}`);
    const column: Formula = { kind: "slot", slot };
    const respelled = others.reduce(
      (rest, other) => operation("if", operation("==", column, other), position, rest),
      column,
    );
    return [respelled, position];
  };

  const convert = (expression: jsep.Expression, depth: number): Formula => {
    if (depth > LIMITS.formulaDepth) refuse(tooDeep);
    const node = expression as jsep.CoreExpression;
    const inner = (...parts: jsep.Expression[]): Formula[] => parts.map((part) => convert(part, depth + 1));
    if (node.type === "Identifier") return name(node.name);
    // Quotes let a formula name a column with spaces in it.
    if (node.type === "Literal" && typeof node.value === "string") return name(node.value);
    if (node.type === "Literal" && Number.isFinite(node.value)) return number(node.value as number);
    if (node.type === "ConditionalExpression")
      return operation("if", ...inner(node.test, node.consequent, node.alternate));
    if (node.type === "CallExpression" && node.callee.type === "Identifier")
      return call(node.callee.name as string, inner(...node.arguments));
    if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+"))
      return operation(node.operator, number(0), ...inner(node.argument));
    if (node.type === "BinaryExpression") {
      if (node.operator === "^" || node.operator === "**") refuse("Write a power as pow(base, exponent).");
      if (!Object.hasOwn(OPERATORS, node.operator))
        refuse(`A formula cannot use "${node.operator}". Use + - * / or a comparison.`);
      if (COMPARISONS.includes(node.operator) && COMPARISONS.includes(node.left.operator as string))
        refuse("Comparisons cannot be chained. Write a < b && b < c.");
      const sides = ["==", "!="].includes(node.operator)
        ? (textAndCode(node.left, node.right) ?? textAndCode(node.right, node.left))
        : undefined;
      return operation(node.operator as Operator, ...(sides ?? inner(node.left, node.right)));
    }
    return refuse(
      `"${text}" is not one formula. Use numbers with a decimal point, names, + - * /, brackets and functions.`,
    );
  };

  if (text.length > LIMITS.formulaLength)
    refuse(`The formula is over ${LIMITS.formulaLength} characters long. Give its parts names of their own.`);
  let parsed: jsep.Expression;
  try {
    parsed = jsep(text);
  } catch (error) {
    if (error instanceof RangeError) return refuse(tooDeep);
    return refuse(`"${text}" cannot be read: ${(error as Error).message}. Check its brackets and operators.`);
  }
  return convert(parsed, 1);
}
