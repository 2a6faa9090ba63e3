/** A block model less the ground that has been dug. */

import type { Xyz } from "../core/plan/plan";
import { type BlockLayout, type BlockModel, CellIndex, gridToWorld, someBlocks } from "./block-model";
import { columnEnds } from "./extent";

/** A block with less than this share left is gone, and one with less than this share dug is whole. No survey is finer. */
const LEAST_SHARE = 0.01;

/**
 * The model with only a share of each block left. Blocks that are gone leave it, and the grid stays, so a plan's cells
 * keep their numbers. A block that was cut before keeps the smaller of its two shares.
 */
export function withSharesLeft<Model extends BlockModel>(model: Model, shares: ArrayLike<number>): Model {
  const left = Float64Array.from(shares, (share, block) =>
    Math.min(model.standing?.[block] ?? 1, share > 1 - LEAST_SHARE ? 1 : share),
  );
  const kept = [...left.keys()].filter((block) => left[block] >= LEAST_SHARE);
  const standing = Float64Array.from(kept, (block) => left[block]);
  return {
    ...someBlocks(model, kept),
    whole: model.whole ?? model,
    standing: standing.some((share) => share < 1) ? standing : undefined,
  };
}

/** Returns a test of whether a cell held rock that has been mined out. Undefined if none has. */
export function openCells(model: BlockLayout): ((x: number, y: number, z: number) => boolean) | undefined {
  if (!model.whole) return undefined;
  const [before, now] = [new CellIndex(model.whole), new CellIndex(model)];
  return (x, y, z) => before.blockAt(x, y, z) >= 0 && now.blockAt(x, y, z) < 0;
}

/** For each column that is lower than in the `whole` model, once some more blocks are dug: its middle, and its floor's elevation. */
export function floorsOf(model: BlockModel, isDug: (block: number) => boolean): Xyz[] {
  const { grid, ix, iy, iz, standing, whole = model } = model;
  const [{ lowest, highest }, [nx]] = [columnEnds(whole), grid.size];
  const levels = Float64Array.from(lowest);
  for (const [block, z] of iz.entries())
    if (!isDug(block)) levels[ix[block] + nx * iy[block]] = z + (standing?.[block] ?? 1);
  return [...levels.keys()]
    .filter((column) => highest[column] >= 0 && levels[column] < highest[column] + 1)
    .map((column) => gridToWorld(grid, column % nx, Math.floor(column / nx), levels[column] - 0.5));
}
