import { type BlockModel, centroidOf } from "../deposit/block-model";

/** The names by which a formula over blocks reads a block's position. */
export const PLACES = ["x", "y", "z", "depth"];

/** Metres from the top of the highest block in a block's column down to its centroid. */
function depths({ blockCount, grid, ix, iy, iz }: BlockModel): Float64Array {
  const top = new Map<number, number>();
  const columnOf = (block: number): number => ix[block] + grid.size[0] * iy[block];
  for (let block = 0; block < blockCount; block++)
    top.set(columnOf(block), Math.max(iz[block], top.get(columnOf(block)) ?? 0));
  return new Float64Array(blockCount).map(
    (_, block) => ((top.get(columnOf(block)) ?? 0) - iz[block] + 0.5) * grid.blockSize[2],
  );
}

/** One of the `PLACES`, or else the volume, of every block. */
export function measureBlocks(model: BlockModel, name: string): Float64Array {
  if (name === "depth") return depths(model);
  const [width, length, height] = model.grid.blockSize;
  const axis = PLACES.indexOf(name);
  return new Float64Array(model.blockCount).map((_, block) =>
    axis < 0 ? width * length * height : centroidOf(model, block)[axis],
  );
}
