import { centroidOf } from "../deposit/block-model";
import { evaluateColumns } from "./formula-columns";
import { slotsOf } from "./formula-shape";
import { type FormulaScope, findName, parseFormula } from "./parse-formula";
import type { TypicalColumns } from "./typical-columns";

const AXES = ["x", "y", "z"];

/**
 * 1 for each block that meets a condition on its columns and its centroid. The answer serves every realization, so a
 * simulated column counts by its typical value. A missing value is neither true nor equal to anything.
 */
export function blocksWhere(
  typical: TypicalColumns,
  text: string,
  field: string,
  { constants, curves }: Pick<FormulaScope, "constants" | "curves"> = { constants: {}, curves: {} },
): Uint8Array {
  const { model } = typical;
  const columns = Object.keys(model.attributes);
  const slots = [...columns, ...AXES.filter((axis) => findName(columns, axis) < 0)];
  const labels = columns.map((name) => model.attributes[name].labels);
  // A bare column name needs no quotes, whatever characters it has.
  const quoted = findName(columns, text) >= 0 ? JSON.stringify(text) : text;
  const formula = parseFormula(quoted, { slots, labels, constants, curves, anyCase: true }, field);
  const inputs: Float64Array[] = [];
  for (const slot of new Set(slotsOf(formula)))
    inputs[slot] =
      slot < columns.length
        ? typical.get(slots[slot], field).values
        : Float64Array.from(model.ix, (_, block) => centroidOf(model, block)[AXES.indexOf(slots[slot])]);
  return Uint8Array.from(evaluateColumns(formula, inputs, model.blockCount), (value) => (value ? 1 : 0));
}
