/** Merges sub-blocks into their parents, or blocks into larger ones, keeping tonnes and metal. */

import type { Xyz } from "../../../core/plan/plan";
import {
  type BlockAttribute,
  type BlockLayout,
  type BlockModel,
  gridToWorld,
  MERGED_TONNES,
  realizationOf,
} from "../../../deposit/block-model";
import type { ReadOptions } from "../../../deposit/source";
import { shareIfIdentical } from "../attributes";
import type { Dilution } from "../loaded";
import { tidy } from "../placing/axis";
import { xyz } from "../placing/positions";
import { isVolume } from "../vocabulary";
import { measureDilution } from "./dilution";
import { attributeNamed, type Kind, kindsOf, type MergeRules, tonnesAmong } from "./kinds";

/** The merged blocks, and the parts of each: `parts[starts[block]]` up to `parts[starts[block + 1]]`. */
interface Groups {
  layout: BlockLayout;
  parts: Int32Array;
  starts: Int32Array;
}

export interface Merged {
  model: BlockModel;
  kinds: Map<string, Kind>;
  weighedBy: "tonnes" | "volume";
  /** Whether an attribute gave the tonnes. */
  hasTonnes: boolean;
  /** For each attribute of codes, the share of the weight that is now under another code. */
  recoded: Map<string, number>;
  /** The grades that some part with a weight lacks, beside parts that have them. */
  withGaps: string[];
  dilution: Record<string, Dilution>;
}

/**
 * @param blocks Several may share a cell. One attribute must be their volume.
 * @param factors How many cells make one along each axis.
 */
export function mergeBlocks(
  blocks: BlockModel,
  factors: Xyz,
  rules: MergeRules,
  options: ReadOptions,
): Merged {
  const fine =
    rules.weigh && !blocks.attributes[MERGED_TONNES]
      ? rules.weigh(
          blocks,
          factors.every((factor) => factor === 1),
        )
      : blocks;
  const kinds = kindsOf(fine, rules, options.totals);
  const named = (test: (name: string) => boolean): BlockAttribute | undefined =>
    Object.entries(fine.attributes).find(([name, { labels }]) => !labels && test(name))?.[1];
  const volume = product([named(isVolume)]);
  const density = named((name) => kinds.get(name) === "density");
  const bulk = product([volume, density]);
  const tonnesName = tonnesAmong(fine, options.totals);
  const stated = named((name) => name === tonnesName);
  const tonnes = product(stated ? [stated] : [bulk, named((name) => kinds.get(name) === "fill")]);
  const groups = groupBlocks(fine, factors);

  const merged: Merged = {
    model: { ...groups.layout, realizations: fine.realizations, attributes: {} },
    kinds,
    weighedBy: stated || density ? "tonnes" : "volume",
    hasTonnes: Boolean(stated),
    recoded: new Map(),
    withGaps: [],
    dilution: {},
  };
  const names = [...kinds.keys()];
  const cutOffs = new Map(
    Object.entries(options.cutOffs ?? {}).map(([name, value]) => [
      attributeNamed(names, name, "cutOffs"),
      value,
    ]),
  );
  for (const [name, kind] of kinds) {
    const attribute = fine.attributes[name];
    const weights = kind === "density" || kind === "total" ? volume : kind === "fill" ? bulk : tonnes;
    const count = Math.max(attribute.values.length, kind === "total" ? 1 : weights.values.length);
    // A part with no density weighs nothing, and one with no grade holds no metal.
    const gaps = kind === "density" ? "zero" : kind === "grade" ? (rules.missing ?? "zero") : "mean";
    const tally = { moved: 0, all: 0, gaps: 0 };
    const values = Array.from({ length: count }, (_, realization) => {
      const [partValues, weight, space] = [attribute, weights, volume].map((some) =>
        realizationOf(some, realization),
      );
      if (kind === "total") return totals(partValues, groups);
      return kind === "code"
        ? commonest(partValues, weight, space, groups, tally)
        : means(partValues, weight, space, gaps, groups, tally);
    });
    const result = { ...attribute, values: shareIfIdentical(values) };
    merged.model.attributes[name] = result;
    if (kind === "code") merged.recoded.set(name, tally.moved / (tally.all || 1));
    if (kind === "grade" && tally.gaps > 0 && gaps === "zero") merged.withGaps.push(name);
    if (kind === "grade" || cutOffs.has(name))
      merged.dilution[name] = measureDilution(attribute, result, tonnes, groups, cutOffs.get(name));
  }
  return merged;
}

/** A missing factor makes the product zero. */
function product(factors: (BlockAttribute | undefined)[]): BlockAttribute {
  const [first, ...rest] = factors.flatMap((factor) => factor ?? []);
  const count = Math.max(first.values.length, ...rest.map(({ values }) => values.length));
  const values = Array.from({ length: count }, (_, realization) => {
    const others = rest.map((factor) => realizationOf(factor, realization));
    return realizationOf(first, realization).map(
      (value, block) =>
        Math.max(
          0,
          others.reduce((all, other) => all * other[block], value),
        ) || 0,
    );
  });
  return { values };
}

function groupBlocks({ grid, blockCount, ix, iy, iz }: BlockLayout, factors: Xyz): Groups {
  const size = xyz((axis) => Math.ceil(grid.size[axis] / factors[axis]));
  const blockSize = xyz((axis) => tidy(grid.blockSize[axis] * factors[axis]));
  const origin = gridToWorld(grid, ...xyz((axis) => (factors[axis] - 1) / 2)).map(tidy) as Xyz;
  const within = (index: number, axis: number): number => Math.floor(index / factors[axis]);
  const cellOf = ix.map(
    (x, block) => within(x, 0) + size[0] * (within(iy[block], 1) + size[1] * within(iz[block], 2)),
  );
  const sorted = cellOf.toSorted();
  const starts = Int32Array.from([
    ...[...sorted.keys()].filter((at) => sorted[at] !== sorted[at - 1]),
    blockCount,
  ]);
  const cells = starts.slice(0, -1).map((start) => sorted[start]);
  const next = new Int32Array(size[0] * size[1] * size[2]);
  cells.forEach((cell, block) => {
    next[cell] = starts[block];
  });
  const parts = new Int32Array(blockCount);
  for (let block = 0; block < blockCount; block++) parts[next[cellOf[block]]++] = block;
  const along = (stride: number, axis: number): Int32Array =>
    cells.map((cell) => Math.floor(cell / stride) % size[axis]);
  const layout = {
    grid: { ...grid, size, blockSize, origin },
    blockCount: cells.length,
    ix: along(1, 0),
    iy: along(size[0], 1),
    iz: along(size[0] * size[1], 2),
  };
  return { layout, parts, starts };
}

function totals(values: Float64Array, { layout, parts, starts }: Groups): Float64Array {
  return new Float64Array(layout.blockCount).map((_, block) => {
    let sum = Number.NaN;
    for (let at = starts[block]; at < starts[block + 1]; at++)
      if (!Number.isNaN(values[parts[at]])) sum = (sum || 0) + values[parts[at]];
    return sum;
  });
}

/** Where a block's parts weigh nothing, their volumes stand in. */
function weightsIn(
  block: number,
  weights: Float64Array,
  volumes: Float64Array,
  { parts, starts }: Groups,
): Float64Array {
  for (let at = starts[block]; at < starts[block + 1]; at++) if (weights[parts[at]] > 0) return weights;
  return volumes;
}

function means(
  values: Float64Array,
  tonnes: Float64Array,
  volumes: Float64Array,
  gaps: MergeRules["missing"],
  groups: Groups,
  tally: { gaps: number },
): Float64Array {
  const { layout, parts, starts } = groups;
  return new Float64Array(layout.blockCount).map((_, block) => {
    if (starts[block + 1] - starts[block] === 1) return values[parts[starts[block]]];
    const weights = weightsIn(block, tonnes, volumes, groups);
    // Sums are taken about one of the values, so that equal values come back to the last bit.
    let [base, sum, known, unknown] = [Number.NaN, 0, 0, 0];
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const value = values[parts[at]];
      const weight = weights[parts[at]];
      if (Number.isNaN(value)) unknown += weight;
      else {
        if (Number.isNaN(base)) base = value;
        sum += weight * (value - base);
        known += weight;
      }
    }
    const mean = base + sum / known;
    if (unknown === 0 || known === 0 || gaps === "mean") return mean;
    tally.gaps++;
    return gaps === "zero" ? (mean * known) / (known + unknown) : Number.NaN;
  });
}

/** The code that holds the most weight. A tie goes to the lowest code. */
function commonest(
  codes: Float64Array,
  tonnes: Float64Array,
  volumes: Float64Array,
  groups: Groups,
  tally: { moved: number; all: number },
): Float64Array {
  const { layout, parts, starts } = groups;
  const held = new Map<number, number>();
  return new Float64Array(layout.blockCount).map((_, block) => {
    const weights = weightsIn(block, tonnes, volumes, groups);
    held.clear();
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const code = codes[parts[at]];
      if (!Number.isNaN(code)) held.set(code, (held.get(code) ?? 0) + weights[parts[at]]);
    }
    let [best, most, all] = [Number.NaN, -1, 0];
    for (const [code, weight] of held) {
      all += weight;
      if (weight > most || (weight === most && code < best)) [best, most] = [code, weight];
    }
    if (weights === tonnes && all > 0) {
      tally.moved += all - most;
      tally.all += all;
    }
    return best;
  });
}
