/** Measures whether a schedule's shapes can be dug. It knows a grid and periods, and nothing of cases. */
import type { BlockLayout } from "../deposit/block-model";
import { openCells } from "../deposit/mined-out";

/** What one period digs, in blocks. */
export interface Workings {
  blocks: number;
  /** In a square of their bench that is mined whole within two consecutive periods. */
  inWorkings: number;
  /** In a square that is mined whole in one period. */
  inOnePeriod: number;
  /** In a patch of fewer blocks than the square has, unless it only extends ground that is mined out. */
  scraps: number;
  /** Groups of blocks on one bench that are joined by their sides. */
  patches: number;
}

/** A cell of a bench holds the period, from 0, in which it is mined, or one of these. */
const STAYS = -1;
const AIR = -2;
const MINED_OUT = -3;
/** The spread of a square that is not mined whole within two consecutive periods. */
const NO_WORKING = 2;

/**
 * Calls `visit` with each bench that is mined. A plan file does not say where the air is, so only the cells above a
 * column's highest mined block count as air: the measure then needs the plan alone, and errs toward failing it.
 * Ground that was mined out before the plan is open too.
 */
function forEachBench(
  layout: BlockLayout,
  period: ArrayLike<number>,
  count: number,
  visit: (cells: Int16Array) => void,
): void {
  const { grid, blockCount, ix, iy, iz } = layout;
  const [[nx, ny], isOpen] = [grid.size, openCells(layout)];
  const highest = new Int32Array(nx * ny).fill(-1);
  for (let block = 0; block < blockCount; block++)
    if (period[block] < count) highest[ix[block] + nx * iy[block]] = iz[block];
  const cells = new Int16Array(nx * ny);
  for (let block = 0; block < blockCount; ) {
    const bench = iz[block];
    let isMined = false;
    for (let column = 0; column < cells.length; column++)
      if (isOpen?.(column % nx, Math.floor(column / nx), bench)) cells[column] = MINED_OUT;
      else cells[column] = highest[column] >= 0 && highest[column] < bench ? AIR : STAYS;
    for (; block < blockCount && iz[block] === bench; block++)
      if (period[block] < count) {
        cells[ix[block] + nx * iy[block]] = period[block];
        isMined = true;
      }
    if (isMined) visit(cells);
  }
}

/**
 * For each cell, the fewest periods between the first and last digging of a square that holds it: 0, 1 or
 * `NO_WORKING`.
 */
function spreadsOf(cells: Int16Array, nx: number, [wide, long]: number[]): Uint8Array {
  const spreadAt = (corner: number): number => {
    let first = Number.POSITIVE_INFINITY;
    let last = 0;
    for (let row = corner; row < corner + long * nx; row += nx)
      for (let cell = row; cell < row + wide; cell++) {
        if (cells[cell] <= AIR) continue;
        first = Math.min(first, cells[cell]);
        last = Math.max(last, cells[cell]);
        if (first === STAYS || last - first > 1) return NO_WORKING;
      }
    return first > last ? NO_WORKING : last - first;
  };
  const spreads = new Uint8Array(cells.length).fill(NO_WORKING);
  for (let y = 0; (y + long) * nx <= cells.length; y++)
    for (let corner = y * nx; corner + wide <= (y + 1) * nx; corner++) {
      const spread = spreadAt(corner);
      if (spread === NO_WORKING) continue;
      for (let row = corner; row < corner + long * nx; row += nx)
        for (let cell = row; cell < row + wide; cell++) if (spread < spreads[cell]) spreads[cell] = spread;
    }
  return spreads;
}

/** Removes the patch around a cell from its bench. Returns its cells, and whether it borders on ground that is mined out. */
function takePatch(cells: Int16Array, nx: number, first: number): { patch: number[]; isOpen: boolean } {
  const [period, patch] = [cells[first], [] as number[]];
  let isOpen = false;
  const take = (cell: number): void => {
    isOpen ||= cells[cell] === MINED_OUT;
    if (cells[cell] !== period) return;
    cells[cell] = STAYS;
    patch.push(cell);
  };
  take(first);
  for (const cell of patch) {
    if (cell % nx > 0) take(cell - 1);
    if (cell % nx < nx - 1) take(cell + 1);
    take(cell - nx);
    take(cell + nx);
  }
  return { patch, isOpen };
}

/** `period` counts from 0, and `count` means never. `square` is the working width in blocks along x and y. */
export function workingsOf(
  layout: BlockLayout,
  period: ArrayLike<number>,
  count: number,
  square: number[],
): Workings[] {
  const [nx] = layout.grid.size;
  const rows = Array.from({ length: count }, () => ({
    blocks: 0,
    inWorkings: 0,
    inOnePeriod: 0,
    scraps: 0,
    patches: 0,
  }));
  forEachBench(layout, period, count, (cells) => {
    const spreads = spreadsOf(cells, nx, square);
    for (let first = 0; first < cells.length; first++) {
      if (cells[first] < 0) continue;
      const row = rows[cells[first]];
      const { patch, isOpen } = takePatch(cells, nx, first);
      row.patches++;
      row.blocks += patch.length;
      if (patch.length < square[0] * square[1] && !isOpen) row.scraps += patch.length;
      for (const cell of patch) {
        if (spreads[cell] <= 1) row.inWorkings++;
        if (spreads[cell] === 0) row.inOnePeriod++;
      }
    }
  });
  return rows;
}

/** The most blocks that any one column loses in the periods `first` to `last`. */
export function benchesSunk(
  { grid, blockCount, ix, iy }: BlockLayout,
  period: ArrayLike<number>,
  first: number,
  last = first,
): number {
  const sunk = new Int32Array(grid.size[0] * grid.size[1]);
  let most = 0;
  for (let block = 0; block < blockCount; block++)
    if (period[block] >= first && period[block] <= last)
      most = Math.max(most, ++sunk[ix[block] + grid.size[0] * iy[block]]);
  return most;
}
