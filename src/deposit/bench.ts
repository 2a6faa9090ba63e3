import { type BlockLayout, CellIndex } from "./block-model";

/** In blocks. A width that is a whole number of them but for floating-point error must not gain one. */
const ROUNDING = 1e-9;

/** A mining width in whole blocks along x and y. */
export function widthInBlocks(layout: BlockLayout, metres: number): [number, number] {
  const [x, y] = layout.grid.blockSize.map((size) => Math.max(1, Math.ceil(metres / size - ROUNDING)));
  return [x, y];
}

/** How many cells along x and y lie within half a width of a block. */
export const benchReach = ({ grid }: BlockLayout, width: [number, number]): number[] =>
  width.map((blocks, axis) => Math.min(Math.floor(blocks / 2), grid.size[axis]));

/** Returns a function that lists the other blocks of a block's bench within half the width of it (Eq. 7). */
export function benchNeighbours(layout: BlockLayout, width: [number, number]): (block: number) => number[] {
  const index = new CellIndex(layout);
  const [reachX, reachY] = benchReach(layout, width);
  return (block) => {
    const found: number[] = [];
    for (let dy = -reachY; dy <= reachY; dy++)
      for (let dx = -reachX; dx <= reachX; dx++) {
        const other = index.blockAt(layout.ix[block] + dx, layout.iy[block] + dy, layout.iz[block]);
        if (other >= 0 && other !== block) found.push(other);
      }
    return found;
  };
}
