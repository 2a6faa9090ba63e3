import { InputError } from "../core/errors";
import type { Orebody } from "./orebody";

const UNCLASSIFIED = "unclassified";
const MOST_CLASSES = 50;
/** The usual classes come first, from the best known down. Others follow in the order of their codes. */
const USUAL = [/^meas/i, /^ind/i, /^inf/i];

/** The names of a mine's resource classes, and each block's position among them. Undefined without `classColumn`. */
export function classesOf(
  orebody: Orebody,
  field: string,
): { names: string[]; ofBlock: Int32Array } | undefined {
  const { classColumn } = orebody.mine;
  if (classColumn === undefined) return undefined;
  const { values, labels } = orebody.typicalColumns.get(classColumn, `${field}.classColumn`, true);
  const nameOf = (code: number): string =>
    Number.isNaN(code) ? UNCLASSIFIED : (labels?.[code] ?? String(code));
  const rankOf = (code: number): number =>
    Number.isNaN(code) ? USUAL.length + 1 : [...USUAL, /^/].findIndex((name) => name.test(nameOf(code)));
  const codes = [...new Set(values)];
  if (codes.length > MOST_CLASSES)
    throw new InputError(
      `The column "${classColumn}" has ${codes.length} different values. Name a column of classes, such as measured, indicated and inferred.`,
      { field: `${field}.classColumn` },
    );
  codes.sort((a, b) => rankOf(a) - rankOf(b) || (labels ? (nameOf(a) < nameOf(b) ? -1 : 1) : a - b));
  const positions = new Map(codes.map((code, position) => [code, position]));
  return {
    names: codes.map(nameOf),
    ofBlock: Int32Array.from(values, (code) => positions.get(code) ?? 0),
  };
}
