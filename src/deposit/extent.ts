/** Where a block model ends, and what that does to a pit. */
import type { BlockLayout } from "./block-model";

/** By column (`ix + nx * iy`), the lowest and the highest bench that holds a block, or -1 if none does. */
export function columnEnds({ grid, blockCount, ix, iy, iz }: BlockLayout): {
  lowest: Int32Array;
  highest: Int32Array;
} {
  const [nx, ny] = grid.size;
  const [lowest, highest] = [new Int32Array(nx * ny).fill(-1), new Int32Array(nx * ny).fill(-1)];
  for (let block = 0; block < blockCount; block++) {
    const column = ix[block] + nx * iy[block];
    if (lowest[column] < 0) lowest[column] = iz[block];
    highest[column] = iz[block];
  }
  return { lowest, highest };
}

/**
 * The columns that share a side with one, or -1 beyond the grid. An axis that is one block thick is left out, since
 * the model is then a cross-section.
 */
export function columnsBeside(column: number, [nx, ny]: number[]): number[] {
  const [x, y] = [column % nx, Math.floor(column / nx)];
  return [
    ...(nx > 1 ? [x > 0 ? column - 1 : -1, x < nx - 1 ? column + 1 : -1] : []),
    ...(ny > 1 ? [y > 0 ? column - nx : -1, y < ny - 1 ? column + nx : -1] : []),
  ];
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** A warning if cells are missing under rock where a pit would have to dig through them: over a block, or next to that. */
export function missingUnderRock(layout: BlockLayout): string[] {
  const { grid, blockCount } = layout;
  if (blockCount === grid.size[0] * grid.size[1] * grid.size[2]) return [];
  const { lowest, highest } = columnEnds(layout);
  let missing = -blockCount;
  for (const [column, bottom] of lowest.entries()) {
    if (bottom < 0) continue;
    const beside = columnsBeside(column, grid.size).filter((other) => lowest[other] >= 0);
    missing += highest[column] + 1 - Math.min(bottom, ...beside.map((other) => lowest[other] + 1));
  }
  return missing > 0
    ? [
        `The model lacks ${counted(missing, "cell")} under rock. A missing cell is taken for air, which costs nothing to dig. If it is waste, add it to the model.`,
      ]
    : [];
}

/** Warnings if a pit reaches the floor or a side of its model. */
export function edgesTouched(
  layout: BlockLayout,
  isInside: (block: number) => boolean,
  pit = "The pit",
): string[] {
  const { grid, blockCount, ix, iy, iz } = layout;
  // A single bench has no slope, and is a pit only in name.
  if (grid.size[2] === 1) return [];
  const { lowest } = columnEnds(layout.whole ?? layout);
  const [nx, ny] = grid.size;
  // This is `columnsBeside` written out, which saves a list for each column.
  const isRim = lowest.map((_, column) => {
    const x = column % nx;
    const alongX = x > 0 && x < nx - 1 && lowest[column - 1] >= 0 && lowest[column + 1] >= 0;
    const alongY =
      column >= nx && column < nx * (ny - 1) && lowest[column - nx] >= 0 && lowest[column + nx] >= 0;
    return Number((nx > 1 && !alongX) || (ny > 1 && !alongY));
  });
  let [floor, side] = [0, 0];
  for (let block = 0; block < blockCount; block++) {
    if (!isInside(block)) continue;
    const column = ix[block] + nx * iy[block];
    if (iz[block] === lowest[column]) floor++;
    side += isRim[column];
  }
  return [
    ...(floor > 0
      ? [
          `${pit} reaches the floor of its model with ${counted(floor, "block")}, so it might go deeper. Extend the model downward.`,
        ]
      : []),
    ...(side > 0
      ? [
          `${pit} reaches the side of its model with ${counted(side, "block")}, so waste beyond it may be left unpaid for. Extend the model outward.`,
        ]
      : []),
  ];
}
