import { type BlockModel, centroidOf } from "../deposit/block-model";
import { columnEnds } from "../deposit/extent";

/** The names by which a formula over blocks reads a block's position. */
export const PLACES = ["x", "y", "z", "depth"];

/** Metres from the top of the highest block in a block's column, before any was mined out, down to its centroid. */
function depths(model: BlockModel): Float64Array {
  const { blockCount, grid, ix, iy, iz } = model;
  const { highest } = columnEnds(model.whole ?? model);
  return new Float64Array(blockCount).map(
    (_, block) => (highest[ix[block] + grid.size[0] * iy[block]] - iz[block] + 0.5) * grid.blockSize[2],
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
