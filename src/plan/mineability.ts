import type { Case, Mine } from "../case/case";
import { benchNeighbours, benchReach, widthInBlocks } from "../deposit/bench";
import { CellIndex } from "../deposit/block-model";

/** The discounted penalty for every neighbour within the width that is mined later than a block, or never (Eq. 7). */
export function widthPenalty(source: Case, period: Int16Array): number {
  const { periods } = source.complex;
  let total = 0;
  for (const { orebody, model, firstBlock } of source.mines) {
    const { width } = orebody.mine;
    if (!width) continue;
    const [reachX, reachY] = benchReach(model, widthInBlocks(model, width.metres));
    const index = new CellIndex(model);
    for (let block = 0; block < model.blockCount; block++) {
      const own = period[firstBlock + block];
      if (own >= periods.length) continue;
      let later = 0;
      for (let dy = -reachY; dy <= reachY; dy++)
        for (let dx = -reachX; dx <= reachX; dx++) {
          const other = index.blockAt(model.ix[block] + dx, model.iy[block] + dy, model.iz[block]);
          if (other >= 0 && period[firstBlock + other] > own) later++;
        }
      total += later * width.penalty * periods[own].riskDiscount;
    }
  }
  return total;
}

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
