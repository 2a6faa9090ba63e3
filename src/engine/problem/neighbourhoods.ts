import type { Case } from "../../case/case";
import { benchReach, widthInBlocks } from "../../deposit/bench";
import { CellIndex } from "../../deposit/block-model";

import { shared } from "../shared-memory";

/** In a table of cells: rock that is no block of the problem, and air. */
export const [UNMINED, AIR] = [-1, -2];

/**
 * The blocks within the mining width of each other (Eq. 7). Small blocks have hundreds of neighbours, so these are not
 * listed: every bench has a margin of cells, and all the blocks of a mine share one pattern of steps.
 */
export interface Neighbourhoods {
  /** By block. It means nothing in a mine without steps. */
  cellOf: Int32Array;
  /** By cell: a block, UNMINED or AIR. */
  blockAt: Int32Array;
  /** By mine: the steps from a cell to its neighbours. There are none if the width costs nothing. */
  steps: Int32Array[];
  /** By mine. */
  penalty: number[];
}

/** `position` gives the problem's number for each of the case's blocks, or UNMINED. `blocks` is its inverse. */
export function neighbourhoodsOf(source: Case, position: Int32Array, blocks: Int32Array): Neighbourhoods {
  const cellOf = new Int32Array(blocks.length);
  const cells: number[] = [];
  const penalty = source.spec.mines.map(({ width }) => width?.penalty ?? 0);
  const steps = source.mines.map(({ model, firstBlock, orebody }, mine) => {
    const mineBlocks = blocks
      .map((block) => block - firstBlock)
      .filter((at) => at >= 0 && at < model.blockCount);
    if (penalty[mine] === 0 || mineBlocks.length === 0) return new Int32Array(0);
    const reach = [...benchReach(model, widthInBlocks(model, orebody.mine.width?.metres ?? 0)), 0];
    const [[x0, x1], [y0, y1], [z0, z1]] = [model.ix, model.iy, model.iz].map((indices, axis) => [
      mineBlocks.reduce((least, block) => Math.min(least, indices[block]), indices[mineBlocks[0]]) -
        reach[axis],
      mineBlocks.reduce((most, block) => Math.max(most, indices[block]), 0) + reach[axis],
    ]);
    const index = new CellIndex(model);
    for (let z = z0; z <= z1; z++)
      for (let y = y0; y <= y1; y++)
        for (let x = x0; x <= x1; x++) {
          const inMine = index.blockAt(x, y, z);
          const block = inMine < 0 ? AIR : position[firstBlock + inMine];
          if (block >= 0) cellOf[block] = cells.length;
          cells.push(block);
        }
    const pattern: number[] = [];
    for (let dy = -reach[1]; dy <= reach[1]; dy++)
      for (let dx = -reach[0]; dx <= reach[0]; dx++) if (dx || dy) pattern.push(dx + dy * (x1 - x0 + 1));
    return Int32Array.from(pattern);
  });
  return { cellOf: shared(cellOf), blockAt: shared(Int32Array.from(cells)), steps, penalty };
}

export const neighboursOf = (
  { cellOf, blockAt, steps }: Neighbourhoods,
  mine: number,
  block: number,
): number[] => Array.from(steps[mine], (step) => blockAt[cellOf[block] + step]).filter((other) => other >= 0);
