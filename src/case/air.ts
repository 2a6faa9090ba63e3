/** Some programs export the air above the ground as blocks, with the default -99 for every value. */
import { type BlockAttribute, type BlockModel, someBlocks } from "../deposit/block-model";
import { findName } from "./parse-formula";
import type { MineSpec } from "./schema";

const AIR = /^(air|aire|ar|void|sky)$/i;
/** Weightless blocks that are not coded as air are taken for air only if this share of them lies open to the sky. */
const LEAST_OPEN_SHARE = 0.8;

/** What a missing grade becomes, once the air is left out. */
export const missingPolicyOf = ({ missing }: MineSpec): "zero" | "mean" | "refuse" =>
  missing === "air" ? "zero" : missing;

/** The numeric columns that a formula names. */
export function columnsIn({ attributes }: BlockModel, formula: string | number): string[] {
  const text = String(formula);
  const words = [text, ...(text.match(/(?<=["'])[^"']+(?=["'])|[\p{L}\d_$@]+/gu) ?? [])];
  const names = Object.keys(attributes);
  return names.filter(
    (name, index) => !attributes[name].labels && words.some((word) => findName(names, word) === index),
  );
}

/**
 * Leaves out the blocks that have neither a weight nor a grade, if they are coded as air or lie open to the sky.
 * Where many such blocks lie under rock, they are ground that was never estimated, and stay. With `missing: "air"`, a
 * block that lies open to the sky need only lack its grades.
 *
 * @param areSubBlocks The blocks are sub-blocks, placed only by their parents' cells.
 */
export function withoutAir(
  model: BlockModel,
  mine: MineSpec,
  warn: (warning: string) => void,
  areSubBlocks = false,
): BlockModel {
  const { attributes, ix, iy, iz } = model;
  const names = Object.keys(attributes);
  const weighing = columnsIn(model, mine.tonnes);
  const grades = Object.values(mine.grades).flatMap(
    ({ column }) => attributes[names[findName(names, column)]] ?? [],
  );
  const codes = Object.values(attributes).filter(({ labels }) => labels?.some((label) => AIR.test(label)));
  const isCoded = (block: number): boolean =>
    codes.some(({ values, labels = [] }) => values.every((array) => AIR.test(labels[array[block]] ?? "")));
  const lacks = ({ values }: BlockAttribute, block: number): boolean =>
    values.every((array) => Number.isNaN(array[block]));
  // Air may have grades of zero. Under `missing: "mean"` so may rock that lacks a density, so the grades must be missing.
  const isBarren = (block: number): boolean =>
    mine.missing === "mean"
      ? grades.length > 0 && grades.every((grade) => lacks(grade, block))
      : grades.every(({ values }) => values.every((array) => !array[block]));
  const weightless = new Uint8Array(model.blockCount);
  for (const name of weighing)
    attributes[name].values[0].forEach((value, block) => {
      if (Number.isNaN(value) && lacks(attributes[name], block) && (isCoded(block) || isBarren(block)))
        weightless[block] = 1;
    });
  const byGrade = mine.missing === "air" && grades.length > 0;
  for (let block = 0; byGrade && block < weightless.length; block++)
    if (grades.every((grade) => lacks(grade, block))) weightless[block] = 1;
  if (!byGrade && codes.length > 0 && weighing.every((name) => /^volume$/i.test(name))) {
    const count = ix.filter((_, block) => isCoded(block)).length;
    warn(
      `${count} blocks are coded as air, but \`tonnes\` gives them a weight. If they are air, leave them out of the file.`,
    );
  }
  if (!weightless.includes(1)) return model;

  const [nx, ny] = model.grid.size;
  const surface = new Int32Array(nx * ny).fill(-1);
  const columnOf = (block: number): number => ix[block] + nx * iy[block];
  weightless.forEach((isEmpty, block) => {
    if (!isEmpty) surface[columnOf(block)] = Math.max(surface[columnOf(block)], iz[block]);
  });
  // On a steep hillside, a parent under the highest rock may still hold some air.
  const isOpen = (block: number): boolean => iz[block] >= surface[columnOf(block)] - Number(areSubBlocks);
  const blocks = Array.from(ix.keys());
  const unsure = blocks.filter((block) => weightless[block] && !isCoded(block));
  const openIsAir = byGrade || unsure.filter(isOpen).length >= LEAST_OPEN_SHARE * unsure.length;
  const kept = blocks.filter(
    (block) => !(weightless[block] && (isCoded(block) || (openIsAir && isOpen(block)))),
  );
  if (kept.length === blocks.length || kept.length === 0) return model;
  const lacking = weighing.filter((name) => attributes[name].values[0].some(Number.isNaN));
  warn(
    `${blocks.length - kept.length} ${areSubBlocks ? "sub-blocks" : "blocks"} have no ${byGrade ? "" : `${lacking.join(" or ")} and no `}grade, and were left out as air.`,
  );
  return someBlocks(model, kept);
}
