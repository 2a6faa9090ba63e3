// Reads and rewrites the code of a cell.
import type { Node } from "typescript";
import { ts } from "./tslab";

function nodesOf(code: string): Node[] {
  const nodes: Node[] = [];
  const visit = (node: Node): void => {
    nodes.push(node);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true));
  return nodes;
}

const withInserted = (code: string, insertions: [position: number, text: string][]): string =>
  insertions
    .sort(([first], [second]) => second - first)
    .reduce((rest, [position, text]) => rest.slice(0, position) + text + rest.slice(position), code);

/** In `{ seed }`, tslab does not find a variable of an earlier cell. It does in `{ seed: seed }`. */
export const spellOutShorthands = (code: string): string =>
  withInserted(
    code,
    nodesOf(code)
      .filter(ts.isShorthandPropertyAssignment)
      .map(({ name }) => [name.end, `: ${name.text}`]),
  );

/** Turns each `await x` into `await wrapper(x)`. */
export const wrapAwaited = (code: string, wrapper: string): string =>
  withInserted(
    code,
    nodesOf(code)
      .filter(ts.isAwaitExpression)
      .flatMap(({ expression }): [number, string][] => [
        [expression.pos, ` ${wrapper}(`],
        [expression.end, ")"],
      ]),
  );

/** The variables and functions that a cell declares for later cells. The parser reads past most mistakes. */
export const namesDeclared = (code: string): string[] =>
  nodesOf(code).flatMap((node) => {
    const isVariable = ts.isVariableDeclaration(node) && ts.isSourceFile(node.parent.parent.parent ?? node);
    const isFunction = ts.isFunctionDeclaration(node) && ts.isSourceFile(node.parent);
    return ((isVariable || isFunction) && node.name?.getText()) || [];
  });

/** The variables that a cell gives to `check` as answers. */
export const namesChecked = (code: string): string[] =>
  nodesOf(code)
    .filter(ts.isCallExpression)
    .flatMap(({ expression, arguments: [answer] }) =>
      expression.getText() === "check" && answer ? answer.getText() : [],
    );
