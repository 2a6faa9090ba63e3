import { InputError } from "../core/errors";
import { mean } from "../core/math/lists";
import type { BlockAttribute, BlockModel } from "../deposit/block-model";
import { suggestName } from "../support/names";
import { findName } from "./parse-formula";

export function columnIndex({ attributes }: BlockModel, name: string, field: string): number {
  const names = Object.keys(attributes);
  const index = findName(names, name);
  if (index >= 0) return index;
  throw new InputError(`The block model has no column "${name}". ${suggestName(name, names)}`, { field });
}

/** The most frequent value. A tie goes to the one that comes first. */
function commonest(values: number[]): number {
  if (values.every((value) => value === values[0])) return values[0];
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** Each block's mean, or its commonest code, over the first realizations. */
export function typicalValues(
  { values, labels }: BlockAttribute,
  count: number,
  isCode: boolean,
): Float64Array {
  const used = values.slice(0, count);
  const summarise = labels || isCode ? commonest : mean;
  const blockValues = used.map(() => Number.NaN);
  return used[0].map((_, block) => {
    for (let realization = 0; realization < blockValues.length; realization++)
      blockValues[realization] = used[realization][block];
    return summarise(blockValues);
  });
}

export interface TypicalColumn {
  /** NaN is missing. */
  values: Float64Array;
  labels?: string[];
  isSimulated: boolean;
}

/** A block model's columns with one value for each block, for what must be the same in every realization. */
export class TypicalColumns {
  constructor(
    readonly model: BlockModel,
    /** Only these first realizations may inform a value. */
    private readonly training: number,
  ) {}

  get(name: string, field: string, isCode = false): TypicalColumn {
    const column = Object.values(this.model.attributes)[columnIndex(this.model, name, field)];
    const first = column.values[0];
    const isSimulated = column.values.some(
      (values) => values !== first && values.some((value, block) => !Object.is(value, first[block])),
    );
    const values = isSimulated ? typicalValues(column, this.training, isCode) : first;
    return { values, labels: column.labels, isSimulated };
  }
}
