import type { BlockModel } from "../../../deposit/block-model";
import type { ReadOptions } from "../../../deposit/source";
import type { LoadedBlockModel } from "../loaded";

/** A block model, with whatever is known of its file. */
export type Model = BlockModel & Partial<LoadedBlockModel>;

/** What a model's attributes are for. Only these are checked. */
export interface Use {
  options: ReadOptions;
  /** A case gives each its unit, and has a field for it. */
  grades: { name: string; unit?: string; field?: string }[];
  money: string[];
  /** The blocks' tonnes or densities. A formula for tonnes is called by its text. */
  weights: { name: string; values: Float64Array; isDensity?: boolean; isFormula?: boolean }[];
  /** Whether the case says where the ground is, so that blocks without a grade need no hint. */
  isAirKnown?: boolean;
  /** Whether realizations of the same rock would still differ, by their prices. */
  hasUncertainPrices?: boolean;
}

const SAMPLE = 2000;

/** Evenly spaced values, which are enough to tell what an attribute is like, however large the model. */
export function sampleOf(values: Float64Array): Float64Array {
  const count = Math.min(SAMPLE, values.length);
  const sample = new Float64Array(count);
  for (let at = 0; at < count; at++) sample[at] = values[Math.floor((at * values.length) / count)];
  return sample;
}

export const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 9 });
