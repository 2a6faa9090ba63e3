import type { BlockLayout, CellIndex } from "../../../deposit/block-model";
import { median } from "../header";
import type { Table } from "../table";

import { EXPORT_SIZES } from "./positions";

const COLUMNS_SAMPLED = 1500;
/** The most sub-blocks along one side of a parent that are looked for. */
const LARGEST_SPLIT = 10;
/** Up to this share of the blocks may touch, or stand at a regular distance, by chance. */
const STRAY_SHARE = 0.02;
/** Lone blocks are parents if there are this many, and this share of them lie on one coarser grid. */
const LONE_PARENTS = { fewest: 6, shareInStep: 0.9 };

/** Whether more than a stray few of the blocks have a neighbour on their bench, both along x and along y. */
export function touchInPlan(layout: BlockLayout, index: CellIndex): boolean {
  const { ix, iy, iz } = layout;
  return [0, 1].every((north) => {
    let touching = 0;
    const touches = (x: number, block: number): boolean =>
      index.blockAt(x + 1 - north, iy[block] + north, iz[block]) >= 0;
    return ix.some((x, block) => touches(x, block) && ++touching > layout.blockCount / 50);
  });
}

/**
 * The centroids of parents and sub-blocks can all lie on one fine grid. What gives them away is that
 * blocks do not touch on it, but stand at a regular distance.
 */
export function refuseHiddenSubBlocks(table: Table, layout: BlockLayout, index: CellIndex): void {
  const spacings = [0, 1, 2].map((axis) => countSpacings(layout, index, axis));
  const pairs = spacings.map((counts) => counts.reduce((sum, count) => sum + count));
  const neverTouch = spacings.filter(
    (counts, axis) => pairs[axis] >= 4 && counts[1] <= STRAY_SHARE * pairs[axis],
  );
  const regular = spacings.filter((counts) =>
    counts.some(
      (count, gap) => gap > 2 && count >= 6 + STRAY_SHARE * layout.blockCount && count > 4 * counts[gap - 1],
    ),
  );
  const hasParents = regular.length > 1 || hasLoneParents(layout, index);
  if (hasParents || neverTouch.some((counts) => Math.max(...counts) >= 4))
    throw table.error(
      "The model looks sub-blocked: its centroids fit only a grid so fine that the blocks do not touch. " +
        `${EXPORT_SIZES} If it is only very sparse, give \`blockSize\` (--block-size).`,
    );
}

/** Among blocks cut in thirds or fifths, whole parents stand alone, and in step with one another. */
function hasLoneParents({ blockCount, ix, iy, iz }: BlockLayout, index: CellIndex): boolean {
  const columns = new Map<string, number[]>();
  for (let block = 0; block < blockCount && columns.size < COLUMNS_SAMPLED; block++) {
    const [x, y, z] = [ix[block], iy[block], iz[block]];
    const touches = (side: number): boolean =>
      index.blockAt(x + side, y, z) >= 0 || index.blockAt(x, y + side, z) >= 0;
    if (!touches(-1) && !touches(1)) columns.set(`${x},${y}`, [x, y]);
  }
  const lone = [...columns.values()];
  const areInStep = (split: number): boolean => {
    const places = lone.map(([x, y]) => (x % split) + split * (y % split));
    const usual = median(places);
    return places.filter((place) => place === usual).length >= LONE_PARENTS.shareInStep * lone.length;
  };
  return lone.length >= LONE_PARENTS.fewest && [3, 5, 7].some(areInStep);
}

/** How many blocks touch the next along an axis (entry 1), and how many lone ones are so many cells from it. */
function countSpacings(layout: BlockLayout, index: CellIndex, axis: number): number[] {
  const [east, north, up] = [0, 1, 2].map((other) => Number(other === axis));
  const counts = new Array<number>(LARGEST_SPLIT + 1).fill(0);
  const isFilled = (block: number, cells: number): boolean =>
    index.blockAt(
      layout.ix[block] + cells * east,
      layout.iy[block] + cells * north,
      layout.iz[block] + cells * up,
    ) >= 0;
  for (let block = 0; block < layout.blockCount; block++) {
    let gap = 1;
    while (gap <= LARGEST_SPLIT && !isFilled(block, gap)) gap++;
    if (gap === 1 || (gap <= LARGEST_SPLIT && !isFilled(block, -1) && !isFilled(block, gap + 1)))
      counts[gap]++;
  }
  return counts;
}
