/** Regularises sub-blocks to their parents, or reblocks to larger blocks, and tells the user what that did. */

import { InputError } from "../../../core/errors";
import type { Xyz } from "../../../core/plan/plan";
import { type BlockModel, MERGED_TONNES } from "../../../deposit/block-model";
import type { ReadOptions } from "../../../deposit/source";
import type { LoadedBlockModel } from "../loaded";
import type { Parts } from "../placing/sub-blocks";
import { isBareValue, isCode, isGrade, isMoney, isVolume } from "../vocabulary";
import { counted, dimensions, withCommas } from "../wording";
import { type Kind, kindsOf, type MergeRules } from "./kinds";
import { type Merged, mergeBlocks } from "./merge";

/** A block filled to less than this share is worth a warning. A smaller gap may come from rounded sizes. */
const NEARLY_FULL = 0.99;

const cellVolume = ({ grid }: BlockModel): number =>
  grid.blockSize[0] * grid.blockSize[1] * grid.blockSize[2];
const volumeName = ({ attributes }: BlockModel): string | undefined =>
  Object.keys(attributes).find((name) => isVolume(name) && !attributes[name].labels);

/** Gives each part of a sub-blocked model its volume, and its share of the amounts in its row. */
export function asParts(
  model: LoadedBlockModel,
  { volumes, shares }: Parts,
  rules: MergeRules,
  options: ReadOptions,
): LoadedBlockModel {
  const [x, y, z] = model.metresPerUnit ?? [1, 1, 1];
  const cubicMetres = (): Float64Array => volumes.map((volume) => volume * x * y * z);
  const attributes = { ...model.attributes };
  const ofRows = (): Float64Array => cubicMetres().map((volume, part) => volume / shares[part]);
  if (shares.some((share) => share < 1))
    for (const [name, kind] of kindsOf(withVolume(model, ofRows), rules, options.totals))
      if (kind === "total" && attributes[name])
        attributes[name] = {
          values: attributes[name].values.map((array) => array.map((value, part) => value * shares[part])),
        };
  return withVolume({ ...model, attributes }, cubicMetres);
}

export function regularise(
  parts: LoadedBlockModel,
  rules: MergeRules,
  options: ReadOptions,
): LoadedBlockModel {
  const merged = mergeBlocks(parts, [1, 1, 1], rules, options);
  const what = `The model is sub-blocked. Its ${counted(parts.blockCount, "part")} were regularised to`;
  return reported(parts, merged, what, !options.reblock);
}

export function reblock(
  model: LoadedBlockModel,
  factors: Xyz,
  rules: MergeRules,
  options: ReadOptions,
): LoadedBlockModel {
  const { size, blockSize } = model.grid;
  if (factors.some((factor, axis) => factor > size[axis]))
    throw new InputError(
      `The grid has only ${dimensions(size)} cells of ${dimensions(blockSize)} m. ` +
        "Give how many blocks to merge along each axis, such as 2, 2 and 1, and not their size.",
      { field: "reblock" },
    );
  const whole = withVolume(model, () => new Float64Array(model.blockCount).fill(cellVolume(model)));
  const { firstIndex, indexStep, ...rest } = model;
  return reported(
    rest,
    mergeBlocks(whole, factors, rules, options),
    `${counted(model.blockCount, "block")} were merged into`,
    true,
  );
}

/** Drops the volumes that merging added if every block is full. Otherwise formulas take them for `volume`. */
export function settleVolume(model: LoadedBlockModel): LoadedBlockModel {
  const { volume, ...attributes } = model.attributes;
  if (!volume || Object.hasOwn(model.understood.columns, "volume")) return model;
  const partial = volume.values[0].filter((value) => Math.abs(value / cellVolume(model) - 1) > 1e-9);
  if (partial.length === 0 && volume.values.length === 1) return { ...model, attributes };
  const note = `Parts of ${counted(partial.length, "block")} are empty. The attribute volume holds what is filled, and formulas use it.`;
  const isTelling = partial.some((value) => value < NEARLY_FULL * cellVolume(model));
  return isTelling ? { ...model, warnings: [...model.warnings, note] } : model;
}

/** A formula's `volume` must be that of the part, whatever the file calls its column of volumes. */
function withVolume(model: LoadedBlockModel, geometric: () => Float64Array): LoadedBlockModel {
  if (volumeName(model)?.toLowerCase() === "volume" || Object.hasOwn(model.attributes, "volume"))
    return model;
  return { ...model, attributes: { volume: { values: [geometric()] }, ...model.attributes } };
}

function reported(
  source: LoadedBlockModel,
  merged: Merged,
  what: string,
  withDilution: boolean,
): LoadedBlockModel {
  const { model, kinds, weighedBy, hasTonnes, recoded, withGaps, dilution } = merged;
  const isFromFile = (name: string): boolean =>
    name !== MERGED_TONNES && Object.hasOwn(source.understood.columns, name);
  const listed = (words: string, ...some: Kind[]): string[] => {
    const names = [...kinds].flatMap(([name, kind]) => (some.includes(kind) && isFromFile(name) ? name : []));
    return names.length > 0 ? [`${words}: ${names.join(", ")}.`] : [];
  };
  const unknown = [...kinds].flatMap(([name, kind]) =>
    isFromFile(name) &&
    kind !== "density" &&
    !/id$/i.test(name) &&
    !model.attributes[name].labels &&
    ![isGrade, isMoney, isVolume, isCode, isBareValue].some((is) => is(name))
      ? name
      : [],
  );
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const sentences = [
    `${what} ${counted(model.blockCount, "block")} of ${dimensions(model.grid.blockSize)}${source.needsBlockSize ? "" : " m"}.`,
    ...listed("Added up", "total"),
    ...listed("Weighted by volume", "density"),
    ...listed(
      weighedBy === "tonnes" ? "Weighted by tonnes" : "With no tonnes or density, weighted by volume",
      "grade",
      "mean",
      "fill",
    ),
    ...[...recoded].map(
      ([name, share]) =>
        `Each block has the ${name} of most of its ${weighedBy}, which changed the code of ${percent(share)}.`,
    ),
    ...(unknown.length > 0 && !hasTonnes
      ? [
          `If ${unknown.join(" or ")} holds tonnes, call it so in \`columns\` (--column tonnes=${unknown[0]}). List other amounts in \`totals\`.`,
        ]
      : []),
    ...(withGaps.length > 0 ? [`Parts that lack ${withGaps.join(" or ")} count as barren.`] : []),
  ];
  const unit = weighedBy === "tonnes" ? "t" : "m3";
  const ore = ({ tonnes, grade }: { tonnes: number; grade: number }): string =>
    `${withCommas(Math.round(tonnes))} ${unit} at ${Number(grade.toPrecision(4))}`;
  const diluted = Object.entries(withDilution ? dilution : {}).map(
    ([name, { cutOff, before, after, dilution: share, oreLoss }]) =>
      `Merging dilutes ${name}: at a cut-off of ${cutOff}, ${ore(before)} became ${ore(after)}, with ${percent(share)} dilution and ${percent(oreLoss)} ore loss.`,
  );
  return { ...source, ...model, dilution, warnings: [...source.warnings, sentences.join(" "), ...diluted] };
}
