/** What a surveyed surface leaves of each block. Points here are in cells, as `worldToGrid` gives them. */

import type { Xyz } from "../core/plan/plan";
import type { BlockLayout } from "./block-model";

/** The ground as triangles. Each three numbers of `corners` are positions among the `points`. */
export interface Survey {
  points: Xyz[];
  corners: ArrayLike<number>;
}

/** Each column is probed at this many places along each side. */
const PROBES = 6;
/** In cells: a point this near the middle of a column is on it. */
const ON_CENTRE = 2e-3;
/** Lets a probe on the edge between two triangles fall in one of them. */
const ROUNDING = 1e-9;

export const isOnCentre = (cell: number): boolean => Math.abs(cell - Math.round(cell)) < ON_CENTRE;

/**
 * Whether a surface gives one level for each column, as one that was made from blocks does. Its triangles then only
 * join those levels, and cutting by them would leave a sliver of every block on a wall.
 */
function isByColumn({ grid: { size } }: BlockLayout, { points }: Survey): boolean {
  const inside = points.filter((point) =>
    [0, 1].every((axis) => Math.abs(point[axis] - (size[axis] - 1) / 2) < size[axis] / 2 - ON_CENTRE),
  );
  return inside.length > 0 && inside.every(([x, y]) => isOnCentre(x) && isOnCentre(y));
}

/** The surface's level at each probe, or infinity where it does not reach. Where it overlaps itself, the lowest counts. */
function levelsOf(
  { grid: { size } }: BlockLayout,
  { points, corners }: Survey,
  probes: number,
): Float64Array {
  const [nx, ny] = [size[0] * probes, size[1] * probes];
  const levels = new Float64Array(nx * ny).fill(Number.POSITIVE_INFINITY);
  const lower = (x: number, y: number, level: number): void => {
    if (x >= 0 && y >= 0 && x < nx && y < ny) levels[x + nx * y] = Math.min(levels[x + nx * y], level);
  };
  const onProbes = points.map(
    ([x, y, z]): Xyz =>
      probes === 1 && isOnCentre(x) && isOnCentre(y)
        ? [Math.round(x), Math.round(y), z]
        : [(x + 0.5) * probes - 0.5, (y + 0.5) * probes - 0.5, z],
  );
  // The points of a cross-section lie on one line, and make no triangle.
  for (const [x, y, z] of onProbes) if (Number.isInteger(x) && Number.isInteger(y)) lower(x, y, z);
  for (let first = 0; first < corners.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => onProbes[corners[first + corner]]);
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    const [[x0, x1], [y0, y1]] = [nx, ny].map((count, axis) => [
      Math.max(0, Math.ceil(Math.min(a[axis], b[axis], c[axis]) - ROUNDING)),
      Math.min(count - 1, Math.max(a[axis], b[axis], c[axis]) + ROUNDING),
    ]);
    for (let y = y0; y <= y1 && area !== 0; y++)
      for (let x = x0; x <= x1; x++) {
        const toB = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
        const toC = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
        if (Math.min(toB, toC, 1 - toB - toC) > -ROUNDING)
          lower(x, y, a[2] + toB * (b[2] - a[2]) + toC * (c[2] - a[2]));
      }
  }
  return levels;
}

/** The share of each block that lies under a surface, and how many blocks lie in columns that it reaches. */
export function sharesUnder(layout: BlockLayout, survey: Survey): { shares: Float64Array; reached: number } {
  const { grid, blockCount, ix, iy, iz } = layout;
  const probes = isByColumn(layout, survey) ? 1 : PROBES;
  const levels = levelsOf(layout, survey, probes);
  let reached = 0;
  const shares = new Float64Array(blockCount).map((_, block) => {
    let [under, isReached] = [0, false];
    for (let y = iy[block] * probes; y < (iy[block] + 1) * probes; y++)
      for (let x = ix[block] * probes; x < (ix[block] + 1) * probes; x++) {
        const level = levels[x + grid.size[0] * probes * y];
        under += Math.max(0, Math.min(1, level - iz[block] + 0.5));
        isReached ||= Number.isFinite(level);
      }
    reached += Number(isReached);
    return under / (probes * probes);
  });
  return { shares, reached };
}
