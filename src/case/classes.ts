import { InputError } from "../core/errors";
import type { Orebody } from "./orebody";

const UNCLASSIFIED = "unclassified";
const MOST_CLASSES = 50;

/** The names of a mine's resource classes, and each block's position among them. Undefined without `classColumn`. */
export function classesOf(
  orebody: Orebody,
  field: string,
): { names: string[]; ofBlock: Int32Array } | undefined {
  const { classColumn } = orebody.mine;
  if (classColumn === undefined) return undefined;
  const { values, labels } = orebody.typicalColumns.get(classColumn, `${field}.classColumn`, true);
  // Codes that are numbers go from the lowest up, with the missing one last.
  const codes = [...Float64Array.from(new Set(values)).sort()];
  if (codes.length > MOST_CLASSES)
    throw new InputError(
      `The column "${classColumn}" has ${codes.length} different values. Name a column of classes, such as measured, indicated and inferred.`,
      { field: `${field}.classColumn` },
    );
  const positions = new Map(codes.map((code, position) => [code, position]));
  return {
    names: codes.map((code) => (Number.isNaN(code) ? UNCLASSIFIED : (labels?.[code] ?? String(code)))),
    ofBlock: Int32Array.from(values, (code) => positions.get(code) ?? 0),
  };
}
