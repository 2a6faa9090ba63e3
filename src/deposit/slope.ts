import { type Adjacency, buildAdjacency } from "../core/model/adjacency";
import type { Xyz } from "../core/plan/plan";
import { type BlockLayout, CellIndex } from "./block-model";
import { Cone, type WallAngle } from "./cone";

/** One wall for a whole model, enforced exactly over so many benches. */
export interface UniformSlope {
  angle: WallAngle;
  benches: number;
}

/** Walls that differ from place to place. Each block needs the whole cone of its zone's angle. */
export interface ZonedSlope {
  angles: WallAngle[];
  /** For each block, a position among the angles. */
  zone: Uint16Array;
  benches: number;
}

export type Slope = UniformSlope | ZonedSlope;

/** The cells above a block that must go first, less those that lower benches already imply. */
export const slopeOffsets = ({ angle, benches }: UniformSlope, blockSize: Xyz, rotation = 0): Xyz[] =>
  new Cone(angle, benches, blockSize, rotation).pattern;

/** The zone of every cell. Air takes that of the rock under it, or else over it, or else the first block's. */
function zonesOfCells({ grid, blockCount, ix, iy, iz }: BlockLayout, zone: Uint16Array): Uint16Array {
  const [nx, ny, nz] = grid.size;
  const zones = new Uint16Array(nx * ny * nz).fill(zone[0]);
  const hasRockBelow = new Uint8Array(nx * ny);
  for (let block = 0; block < blockCount; block++) {
    const column = ix[block] + nx * iy[block];
    for (let z = hasRockBelow[column] ? iz[block] : 0; z < nz; z++) zones[column + nx * ny * z] = zone[block];
    hasRockBelow[column] = 1;
  }
  return zones;
}

type OffsetsAt = (x: number, y: number, z: number) => Xyz[];

function zonedOffsets(layout: BlockLayout, slope: ZonedSlope, index: CellIndex): OffsetsAt {
  const { blockSize, rotation } = layout.grid;
  const cones = slope.angles.map((angle) => new Cone(angle, slope.benches, blockSize, rotation));
  const zones = zonesOfCells(layout, slope.zone);
  const known = cones.map((): boolean[] => []);
  const isAsFlat = (zone: number, other: number): boolean =>
    (known[zone][other] ??= cones[zone].contains(cones[other]));
  return (x, y, z) => {
    const zoneAt = (offset: Xyz): number | undefined => {
      const cell = index.cellOf(x + offset[0], y + offset[1], z + offset[2]);
      return cell < 0 ? undefined : zones[cell];
    };
    const apexZone = zones[index.cellOf(x, y, z)];
    const { pattern, cells } = cones[apexZone];
    if (pattern.every((offset) => isAsFlat(zoneAt(offset) ?? apexZone, apexZone))) return pattern;
    // The cones of steeper rock above do not cover this one, so the cells that they miss need arcs too.
    const [offsets, theirCones]: [Xyz[], Cone[]] = [[], []];
    for (const cell of cells) {
      const zone = zoneAt(cell);
      if (zone === undefined || offsets.some((lower, at) => theirCones[at].implies(lower, cell))) continue;
      offsets.push(cell);
      theirCones.push(cones[zone]);
    }
    return offsets;
  };
}

/** Calls `add` with each block that must be mined no later than `block` (Eq. 4). */
export type BlocksAbove = (block: number, add: (above: number) => void) => void;

export function blocksAboveIn(layout: BlockLayout, slope: Slope): BlocksAbove {
  const index = new CellIndex(layout);
  const offsets = "zone" in slope ? [] : slopeOffsets(slope, layout.grid.blockSize, layout.grid.rotation);
  const offsetsAt: OffsetsAt = "zone" in slope ? zonedOffsets(layout, slope, index) : () => offsets;
  // A gap in a sparse model must not cut the chain of precedence, so look through it.
  const aboveGap = new Map<number, number[]>();
  const blocksAbove = (x: number, y: number, z: number): number[] => {
    const found: number[] = [];
    let throughGap = false;
    for (const offset of offsetsAt(x, y, z)) {
      const cell = index.cellOf(x + offset[0], y + offset[1], z + offset[2]);
      if (cell < 0) continue;
      const block = index.blockIn(cell);
      if (block >= 0) {
        found.push(block);
        continue;
      }
      let beyond = aboveGap.get(cell);
      if (!beyond) {
        beyond = blocksAbove(x + offset[0], y + offset[1], z + offset[2]);
        aboveGap.set(cell, beyond);
      }
      for (const other of beyond) found.push(other);
      throughGap ||= beyond.length > 0;
    }
    return throughGap ? [...new Set(found)] : found;
  };
  return (block, add) => {
    for (const above of blocksAbove(layout.ix[block], layout.iy[block], layout.iz[block])) add(above);
  };
}

/** The same for every block at once. That takes over 100 bytes a block, so ask only where most are needed. */
export const slopePredecessors = (layout: BlockLayout, slope: Slope): Adjacency =>
  buildAdjacency(layout.blockCount, blocksAboveIn(layout, slope));
