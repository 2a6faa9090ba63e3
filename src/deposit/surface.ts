/** The ground that is left when some blocks are mined. Columns are numbered `ix + nx * iy`. */

import type { Grid, Xyz } from "../core/plan/plan";
import type { BlockLayout } from "./block-model";
import { columnEnds } from "./extent";

export interface Surface {
  grid: Grid;
  /** By column, the bench whose floor is the ground, or -1 if the column has no block. */
  level: Int32Array;
  /** By column, the highest bench that is mined, or -1. */
  highestMined: Int32Array;
}

export function surfaceOf(layout: BlockLayout, isMined: (block: number) => boolean): Surface {
  const { grid, blockCount, ix, iy, iz } = layout;
  const level = columnEnds(layout).lowest;
  const highestMined = new Int32Array(level.length).fill(-1);
  for (let block = 0; block < blockCount; block++) {
    const column = ix[block] + grid.size[0] * iy[block];
    if (isMined(block)) highestMined[column] = iz[block];
    else level[column] = iz[block] + 1;
  }
  return { grid, level, highestMined };
}

/**
 * Triangles through the middle of each mined column's floor, out to the untouched ground around them. They turn
 * anticlockwise and none is vertical, as a terrain model needs. Corners are in cells, for `gridToWorld`.
 */
export function trianglesOf({ grid, level, highestMined }: Surface): Xyz[][] {
  const [nx, ny] = grid.size;
  const within = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));
  const columnNear = (x: number, y: number): number => within(x, 0, nx - 1) + nx * within(y, 0, ny - 1);
  const cornerAt = (x: number, y: number): Xyz => {
    let ground = level[columnNear(x, y)];
    if (ground < 0)
      for (const dy of [-1, 0, 1])
        for (const dx of [-1, 0, 1]) ground = Math.max(ground, level[columnNear(x + dx, y + dy)]);
    return [within(x, -0.5, nx - 0.5), within(y, -0.5, ny - 0.5), ground - 0.5];
  };
  const triangles: Xyz[][] = [];
  for (let y = -1; y < ny; y++)
    for (let x = -1; x < nx; x++) {
      const square = [
        [x, y],
        [x + 1, y],
        [x + 1, y + 1],
        [x, y + 1],
      ];
      if (square.every((spot) => highestMined[columnNear(spot[0], spot[1])] < 0)) continue;
      const [a, b, c, d] = square.map((spot) => cornerAt(spot[0], spot[1]));
      // The more level diagonal follows the bench, where the other would notch it.
      if (Math.abs(a[2] - c[2]) <= Math.abs(b[2] - d[2])) triangles.push([a, b, c], [a, c, d]);
      else triangles.push([a, b, d], [b, c, d]);
    }
  return triangles;
}

/** East, north, west and south along the grid: each is a left turn from the last. */
const HEADINGS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** The corners of each loop around some columns, which lie on its left. */
function loopsAround(isInside: (x: number, y: number) => boolean, [nx, ny]: Xyz): [number, number][][] {
  const loops: [number, number][][] = [];
  const isTraced = new Uint8Array(nx * ny);
  for (let firstY = 0; firstY < ny; firstY++)
    for (let firstX = 0; firstX < nx; firstX++) {
      // Every loop runs east along the south side of some column.
      if (!isInside(firstX, firstY) || isInside(firstX, firstY - 1) || isTraced[firstX + nx * firstY])
        continue;
      const loop: [number, number][] = [];
      let [x, y, heading] = [firstX, firstY, 0];
      do {
        if (heading === 0) isTraced[x + nx * y] = 1;
        const [[aheadX, aheadY], [rightX, rightY]] = [HEADINGS[heading], HEADINGS[(heading + 3) % 4]];
        const turn = !isInside(x + aheadX, y + aheadY)
          ? 1
          : isInside(x + aheadX + rightX, y + aheadY + rightY)
            ? 3
            : 0;
        if (turn !== 0) loop.push([x + (aheadX + rightX) / 2, y + (aheadY + rightY) / 2]);
        if (turn !== 1) [x, y] = [x + aheadX, y + aheadY];
        if (turn === 3) [x, y] = [x + rightX, y + rightY];
        heading = (heading + turn) % 4;
      } while (x !== firstX || y !== firstY || heading !== 0);
      loops.push(loop);
    }
  return loops;
}

/** On the floor of each bench of the pit, the closed outlines of what is dug that deep. Corners are in cells. */
export function benchOutlines({ grid, level, highestMined }: Surface): Xyz[][] {
  const [nx, ny] = grid.size;
  const top = highestMined.reduce((most, bench) => Math.max(most, bench), -1);
  const bottom = level.reduce(
    (least, bench, column) => (highestMined[column] < 0 ? least : Math.min(least, bench)),
    top + 1,
  );
  return Array.from({ length: top + 1 - bottom }, (_, index) => bottom + index).flatMap((bench) => {
    const isOpen = (x: number, y: number): boolean =>
      x >= 0 && x < nx && y >= 0 && y < ny && highestMined[x + nx * y] >= 0 && level[x + nx * y] <= bench;
    return loopsAround(isOpen, grid.size).map((loop) => loop.map(([x, y]): Xyz => [x, y, bench - 0.5]));
  });
}
