/** What blocks are worth to `pit`, at full revenue and at a share of it. */

import { InputError } from "../core/errors";
import { realizationOf } from "../deposit/block-model";
import type { LoadedBlockModel } from "../io/block-model/loaded";
import { suggestName } from "../support/names";
import type { PitFlags } from "./pit-flags";

export interface BlockValues {
  /** By realization, each block's value at a revenue factor. */
  realizations: ((factor: number) => Float64Array)[];
  /** What a factor multiplies. */
  scaled: "revenue" | "positive values";
  /** By realization, what processing each block would gain. Ore is where the mean is above zero. */
  margins(): Float64Array[];
  tonnes?: Float64Array[];
  warnings: string[];
}

/** Values that do not give revenue and cost apart. */
export const wholeValues = (realizations: Float64Array[]): BlockValues => ({
  realizations: realizations.map(
    (values) => (factor) =>
      factor === 1 ? values : values.map((value) => (value > 0 ? factor * value : value)),
  ),
  scaled: "positive values",
  margins: () => realizations,
  warnings: [],
});

export function valuesOfModel(model: LoadedBlockModel, flags: PitFlags, file: string): BlockValues {
  const names = Object.keys(model.understood.columns);
  const warnings = new Set<string>();
  const refuse = (problem: string): never => {
    throw new InputError(problem, { file });
  };
  /** An attribute, or zeros if none is named, as one array for each of `count` realizations. */
  const read = (given: string | undefined, what: string, count = 0): Float64Array[] => {
    if (given === undefined) return new Array(count).fill(new Float64Array(model.blockCount));
    const name =
      names.find((other) => other === given) ??
      names.find((other) => other.toLowerCase() === given.toLowerCase()) ??
      refuse(`There is no attribute "${given}". ${suggestName(given, names)}`);
    const { values, labels } = model.attributes[name];
    if (labels) refuse(`${name} holds text. Name the attribute that holds a block's ${what}.`);
    if (what === "cost" && values[0].some((cost) => cost < 0) && !values[0].some((cost) => cost > 0))
      refuse(`${name} is negative. Give costs as positive amounts.`);
    const hasGaps = values.some((realization) => realization.some(Number.isNaN));
    if (hasGaps)
      warnings.add(
        what === "value" ? "Blocks with no value count as worth nothing." : `A missing ${name} counts as 0.`,
      );
    const filled = {
      values: hasGaps ? values.map((realization) => realization.map((value) => value || 0)) : values,
    };
    return Array.from({ length: count || values.length }, (_, realization) =>
      realizationOf(filled, realization),
    );
  };

  const { attribute, revenue, cost, processingCost } = flags;
  const tonnes = flags.tonnes === undefined ? undefined : read(flags.tonnes, "tonnes");
  if (revenue === undefined) {
    if (cost !== undefined || processingCost !== undefined)
      refuse("A cost needs a revenue. Add --revenue NAME.");
    if (attribute === undefined && names.length !== 1)
      refuse(`Name the attribute that holds a block's value with --attribute: ${names.join(", ")}.`);
    return { ...wholeValues(read(attribute ?? names[0], "value")), tonnes, warnings: [...warnings] };
  }
  if (attribute === undefined && cost === undefined)
    refuse("A revenue needs a cost. Add --cost NAME, or the block's value as --attribute NAME.");
  const count = model.realizations;
  const [revenues, processing] = [read(revenue, "revenue", count), read(processingCost, "cost", count)];
  const costs =
    attribute === undefined
      ? read(cost, "cost", count)
      : read(attribute, "value", count).map((values, index) =>
          values.map((value, block) => revenues[index][block] - value),
        );
  const marginsAt = (index: number, factor: number): Float64Array =>
    revenues[index].map((amount, block) => factor * amount - processing[index][block]);
  // A block that does not pay for its processing goes to the dump.
  const leastMargin = processingCost === undefined ? Number.NEGATIVE_INFINITY : 0;
  return {
    realizations: costs.map(
      (miningCosts, index) => (factor) =>
        marginsAt(index, factor).map((margin, block) => Math.max(leastMargin, margin) - miningCosts[block]),
    ),
    scaled: "revenue",
    margins: () => costs.map((_, index) => marginsAt(index, 1)),
    tonnes,
    warnings: [...warnings],
  };
}
