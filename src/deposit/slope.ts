import { type Adjacency, buildAdjacency } from "./adjacency";
import { type BlockLayout, CellIndex, type Xyz } from "./block-model";

/** A pit wall's angle from the horizontal in degrees, enforced exactly over so many benches. */
export interface Slope {
  angle: number;
  benches: number;
}

/** The cells above a block that must go first, less those that lower benches already imply. */
export function slopeOffsets(slope: Slope, blockSize: Xyz): Xyz[] {
  const [width, length, height] = blockSize;
  const run = height / Math.tan((slope.angle * Math.PI) / 180);
  const inCone = (x: number, y: number, z: number): boolean =>
    Math.hypot(x * width, y * length) <= z * run * (1 + 1e-9);
  const offsets: Xyz[] = [];
  for (let z = 1; z <= slope.benches; z++) {
    const lower = [...offsets];
    const [reachX, reachY] = [Math.ceil((z * run) / width), Math.ceil((z * run) / length)];
    for (let y = -reachY; y <= reachY; y++)
      for (let x = -reachX; x <= reachX; x++)
        if (inCone(x, y, z) && !lower.some(([a, b, c]) => inCone(x - a, y - b, z - c)))
          offsets.push([x, y, z]);
  }
  return offsets;
}

/** For each block, the blocks that must be mined no later than it (Eq. 4). */
export function slopePredecessors(layout: BlockLayout, slope: Slope): Adjacency {
  const offsets = slopeOffsets(slope, layout.grid.blockSize);
  const index = new CellIndex(layout);
  // A gap in a sparse model must not cut the chain of precedence, so look through it.
  const aboveGap = new Map<number, number[]>();
  const blocksAbove = (x: number, y: number, z: number): number[] => {
    const found: number[] = [];
    let throughGap = false;
    for (const [dx, dy, dz] of offsets) {
      const cell = index.cellOf(x + dx, y + dy, z + dz);
      if (cell < 0) continue;
      const block = index.blockAt(x + dx, y + dy, z + dz);
      if (block >= 0) {
        found.push(block);
        continue;
      }
      let beyond = aboveGap.get(cell);
      if (!beyond) {
        beyond = blocksAbove(x + dx, y + dy, z + dz);
        aboveGap.set(cell, beyond);
      }
      for (const other of beyond) found.push(other);
      throughGap ||= beyond.length > 0;
    }
    return throughGap ? [...new Set(found)] : found;
  };
  return buildAdjacency(layout.blockCount, (block, add) => {
    for (const above of blocksAbove(layout.ix[block], layout.iy[block], layout.iz[block])) add(above);
  });
}
