/** A lenient measure of width, in which ground opened earlier counts as room. `workings.ts` has the strict one. */

import type { Mine } from "../case/case";
import { benchNeighbours, widthInBlocks } from "../deposit/bench";
import { CellIndex } from "../deposit/block-model";

/** What a mine digs in one period. */
export interface Diggings {
  blocks: number;
  /** Blocks in some width-by-width square of their bench that is wholly open by the period's end. */
  meetingWidth: number;
  /** Groups of blocks on one bench that touch by a side or a corner. */
  patches: number;
}

export function diggingsByPeriod(
  { orebody, model, firstBlock }: Mine,
  allPeriods: Int16Array,
  count: number,
): Diggings[] {
  const period = allPeriods.subarray(firstBlock, firstBlock + model.blockCount);
  const index = new CellIndex(model);
  const [wide, long] = widthInBlocks(model, orebody.mine.width?.metres ?? 0).map((blocks, axis) =>
    Math.min(blocks, model.grid.size[axis]),
  );
  const isOpen = (x: number, y: number, z: number, by: number): boolean => {
    for (let dy = 0; dy < long; dy++)
      for (let dx = 0; dx < wide; dx++) {
        // Air is open, but what lies beyond the model is unknown.
        if (index.cellOf(x + dx, y + dy, z) < 0) return false;
        const block = index.blockAt(x + dx, y + dy, z);
        if (block >= 0 && period[block] > by) return false;
      }
    return true;
  };
  const meetsWidth = (block: number): boolean => {
    for (let dy = 0; dy < long; dy++)
      for (let dx = 0; dx < wide; dx++)
        if (isOpen(model.ix[block] - dx, model.iy[block] - dy, model.iz[block], period[block])) return true;
    return false;
  };

  const diggings = Array.from({ length: count }, () => ({ blocks: 0, meetingWidth: 0, patches: 0 }));
  const touching = benchNeighbours(model, [3, 3]);
  const seen = new Uint8Array(model.blockCount);
  for (let first = 0; first < model.blockCount; first++) {
    if (seen[first] || period[first] >= count) continue;
    const patch = [first];
    seen[first] = 1;
    for (const block of patch)
      for (const other of touching(block))
        if (!seen[other] && period[other] === period[first]) {
          seen[other] = 1;
          patch.push(other);
        }
    const row = diggings[period[first]];
    row.patches++;
    row.blocks += patch.length;
    row.meetingWidth += patch.filter(meetsWidth).length;
  }
  return diggings;
}
