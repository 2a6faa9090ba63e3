import type { Case } from "../../case/case";
import { type Adjacency, buildAdjacency } from "../../core/model/adjacency";
import type { Xyz } from "../../core/plan/plan";
import { blocksAboveIn } from "../../deposit/slope";

/** A pit in larger blocks. Their slope is only near that of the small ones, so they can suggest an order, but no schedule. */
export interface Reblocked {
  /** For each large block, the problem's blocks in it. */
  members: Adjacency;
  predecessors: Adjacency;
}

/** The relaxation takes about 90 bytes for each block and period, and its time grows faster than the blocks. */
const MOST_BLOCKS = 80_000;

/** Undefined if the pit is small enough as it is. `pit` holds positions among `blocks`, the case's numbers. */
export function reblockedPit(source: Case, blocks: Int32Array, pit: Int32Array): Reblocked | undefined {
  let factor = 1;
  while (pit.length > MOST_BLOCKS * factor * factor * factor) factor++;
  if (factor === 1) return undefined;
  const [members, arcs]: number[][][] = [[], []];
  source.mines.forEach(({ model, firstBlock }, mine) => {
    const size = model.grid.size.map((cells) => Math.ceil(cells / factor)) as Xyz;
    const indices = [model.ix, model.iy, model.iz];
    const byCell = new Map<number, number[]>();
    for (const position of pit) {
      const block = blocks[position] - firstBlock;
      if (block < 0 || block >= model.blockCount) continue;
      const cell = indices.reduceRight(
        (sum, index, axis) => sum * size[axis] + Math.floor(index[block] / factor),
        0,
      );
      byCell.get(cell)?.push(position) ?? byCell.set(cell, [position]);
    }
    const largeBlocks = [...byCell].sort(([a], [b]) => a - b).map(([, positions]) => positions);
    const samples = Int32Array.from(largeBlocks, ([position]) => blocks[position] - firstBlock);
    const [ix, iy, iz] = indices.map((index) => samples.map((block) => index[block] / factor));
    const grid = {
      ...model.grid,
      size,
      blockSize: model.grid.blockSize.map((metres) => metres * factor) as Xyz,
    };
    const slope = source.slope(mine);
    const blocksAbove = blocksAboveIn(
      { grid, blockCount: largeBlocks.length, ix, iy, iz },
      "zone" in slope ? { ...slope, zone: Uint16Array.from(samples, (block) => slope.zone[block]) } : slope,
    );
    const first = members.length;
    for (const [large, positions] of largeBlocks.entries()) {
      members.push(positions);
      arcs.push([]);
      blocksAbove(large, (above) => arcs[first + large].push(first + above));
    }
  });
  const adjacencyOf = (lists: number[][]): Adjacency =>
    buildAdjacency(lists.length, (large, add) => lists[large].forEach(add));
  return { members: adjacencyOf(members), predecessors: adjacencyOf(arcs) };
}
