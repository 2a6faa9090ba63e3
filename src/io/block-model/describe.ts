import type { Xyz } from "../../core/plan/plan";
import type { BlockAttribute } from "../../deposit/block-model";
import type { Dilution, LoadedBlockModel, Understood } from "./loaded";

/** One attribute over all blocks and realizations. The figures are null for text codes. */
export interface AttributeSummary {
  mean: number | null;
  min: number | null;
  max: number | null;
  /** Missing values. An attribute that is the same in all realizations is counted once. */
  missing: number;
  simulated: boolean;
  labels?: string[];
}

/** What was understood of a block model's file. */
export interface BlockModelSummary {
  blocks: number;
  realizations: number;
  /** Null if neither the file nor the options give it. */
  blockSize: Xyz | null;
  grid: Xyz;
  origin: Xyz | null;
  /** The azimuth of the grid's y axis, if the model is rotated. */
  rotation?: number;
  /** If blocks were merged, what that did to each grade. */
  dilution?: Record<string, Dilution>;
  attributes: Record<string, AttributeSummary>;
  warnings: string[];
  understood: Understood;
}

/** What was read, as plain data: the output of `orebranch inspect --json`. */
export function describeBlockModel(model: LoadedBlockModel): BlockModelSummary {
  const attributes = Object.entries(model.attributes).map(([name, attribute]) => [
    name,
    summarise(attribute),
  ]);
  return {
    blocks: model.blockCount,
    realizations: model.realizations,
    blockSize: model.needsBlockSize ? null : model.grid.blockSize,
    grid: model.grid.size,
    origin: model.needsBlockSize ? null : model.grid.origin,
    ...(model.grid.rotation ? { rotation: model.grid.rotation } : {}),
    ...(model.dilution && { dilution: model.dilution }),
    attributes: Object.fromEntries(attributes),
    warnings: model.warnings,
    understood: model.understood,
  };
}

export function summarise({ values, labels }: BlockAttribute): AttributeSummary {
  let [sum, count, missing] = [0, 0, 0];
  let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const array of values)
    for (let block = 0; block < array.length; block++) {
      const value = array[block];
      if (Number.isNaN(value)) {
        missing++;
        continue;
      }
      sum += value;
      count++;
      if (value < min) min = value;
      if (value > max) max = value;
    }
  const figures =
    labels || count === 0 ? { mean: null, min: null, max: null } : { mean: sum / count, min, max };
  return { ...figures, missing, simulated: values.length > 1, ...(labels && { labels }) };
}
