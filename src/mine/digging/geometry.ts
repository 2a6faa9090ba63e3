/** A problem's blocks laid out as benches and columns, for the limits that depend on the pit's shape. */

import type { Case } from "../../case/case";
import { type SinkingSpan, sinkingSpans } from "../../case/sinking";
import { benchNeighbours, widthInBlocks } from "../../deposit/bench";
import { CellIndex } from "../../deposit/block-model";
import { openCells } from "../../deposit/mined-out";
import { blocksAboveIn } from "../../deposit/slope";
import { membersOf } from "../../engine/pit/closure";
import { AIR, UNMINED } from "../../engine/problem/neighbourhoods";

/** One bench of a mine, cut down to the rectangle that the problem's blocks and their workings can reach. */
export interface Bench {
  mine: number;
  nx: number;
  ny: number;
  /** The working width in cells, along x and y. */
  width: [number, number];
  /** By cell, `x + nx * y`. */
  blockAt: Int32Array;
  /** By cell, if the mine has `minedOut`: `OPEN`, `OPEN_FLOOR`, or 0 for rock and for air that was never rock. */
  open?: Uint8Array;
}

/** Ground that is mined out: over more of the pit, or over a floor on which a shovel can stand. */
export const [OPEN, OPEN_FLOOR] = [1, 2];

/** Where a problem's blocks lie, and the hard limits on digging them. */
export interface Geometry {
  /** Mine by mine, from the top down. */
  benches: Bench[];
  benchOf: Int32Array;
  cellOf: Int32Array;
  /** The next block up and down each block's column, or -1. */
  above: Int32Array;
  below: Int32Array;
  /** By mine and period, the limits on sinking that cover the period. */
  sinking: SinkingSpan[][][];
  /** Whether plans start from a design of pushbacks. */
  isDesigned: boolean;
  /** By mine: whether it must be dug in the panels of pushbacks. */
  hasPanels: boolean[];
  /** The last period in which each block may be mined; the number of periods if it need not be. */
  due: Int16Array;
  /** By mine: whether the case gives its pushbacks. `givenPushback` is then each block's. */
  isGiven: boolean[];
  givenPushback: Int16Array;
}

declare module "../../engine/problem/problem" {
  interface ProblemData {
    /** Only if the case sets hard limits on digging. */
    geometry?: Geometry;
  }
}

/** Whether a case's plans start from a design of pushbacks. */
export const needsPushbacks = ({ spec }: Case): boolean =>
  spec.mines.some(
    ({ mineable, pushbackColumn }) => mineable?.width || mineable?.sinkingRate || pushbackColumn,
  );

/** The mine's working width in cells. */
export function workingWidth(source: Case, mine: number): [number, number] {
  return widthInBlocks(source.mines[mine].model, source.spec.mines[mine].mineable?.width ?? 0);
}

/** The cells along one axis that some blocks, and squares that hold them, can reach. */
function reach(indices: Int32Array, blocks: Int32Array, width: number, size: number): [number, number] {
  const low = blocks.reduce((least, block) => Math.min(least, indices[block]), size);
  const high = blocks.reduce((most, block) => Math.max(most, indices[block]), -1);
  return [Math.max(0, low - width + 1), Math.min(size, high + width)];
}

/**
 * Undefined if the case limits digging by its slopes alone. `position` is each of the case's blocks in the
 * problem, or -1.
 */
export function geometryOf(source: Case, position: Int32Array, count: number): Geometry | undefined {
  const { mines } = source.spec;
  const { periods } = source.complex;
  if (!needsPushbacks(source) && mines.every(({ mustMine }) => !mustMine?.length)) return undefined;
  const geometry: Geometry = {
    benches: [],
    benchOf: new Int32Array(count),
    cellOf: new Int32Array(count),
    above: new Int32Array(count).fill(-1),
    below: new Int32Array(count).fill(-1),
    sinking: mines.map(({ mineable }, mine) => {
      const height = source.mines[mine].model.grid.blockSize[2];
      const spans = mineable?.sinkingRate ? sinkingSpans(periods, mineable.sinkingRate, height) : [];
      return periods.map((_, period) => spans.filter(({ first, last }) => first <= period && period <= last));
    }),
    isDesigned: needsPushbacks(source),
    hasPanels: mines.map(({ mineable, pushbackColumn }) => Boolean(mineable?.width || pushbackColumn)),
    due: new Int16Array(count).fill(periods.length),
    isGiven: mines.map(({ pushbackColumn, moveWalls }) => Boolean(pushbackColumn) && !moveWalls),
    givenPushback: new Int16Array(count),
  };
  source.mines.forEach(({ model, firstBlock }, mine) => {
    const inProblem = Int32Array.from(model.ix.keys()).filter((block) => position[firstBlock + block] >= 0);
    if (inProblem.length === 0) return;
    const { due, pushback } = source.ground(mine);
    const width = workingWidth(source, mine);
    const [[x0, x1], [y0, y1], [z0, z1]] = [model.ix, model.iy, model.iz].map((indices, axis) =>
      reach(indices, inProblem, width[axis] ?? 1, model.grid.size[axis]),
    );
    const [nx, ny, index] = [x1 - x0, y1 - y0, new CellIndex(model)];
    const isOpen = openCells(model);
    const lastInColumn = new Int32Array(nx * ny).fill(-1);
    for (let z = z1 - 1; z >= z0; z--) {
      const blockAt = lastInColumn.map((over, cell) => {
        const inMine = index.blockAt(x0 + (cell % nx), y0 + Math.floor(cell / nx), z);
        const block = inMine < 0 ? AIR : position[firstBlock + inMine];
        if (block < 0) return block;
        [geometry.benchOf[block], geometry.cellOf[block], geometry.above[block]] = [
          geometry.benches.length,
          cell,
          over,
        ];
        if (over >= 0) geometry.below[over] = block;
        if (due) geometry.due[block] = due[inMine];
        if (pushback) geometry.givenPushback[block] = pushback[inMine];
        lastInColumn[cell] = block;
        return block;
      });
      const open =
        isOpen &&
        new Uint8Array(blockAt.length).map((_, cell) => {
          const [x, y] = [x0 + (cell % nx), y0 + Math.floor(cell / nx)];
          return !isOpen(x, y, z) ? 0 : isOpen(x, y, z - 1) ? OPEN : OPEN_FLOOR;
        });
      geometry.benches.push({ mine, nx, ny, width, blockAt, ...(open?.some(Boolean) && { open }) });
    }
  });
  return geometry;
}

/** The blocks that share a side with a block on its bench. */
export function sideNeighbours({ benches, benchOf, cellOf }: Geometry, block: number): number[] {
  const { nx, blockAt } = benches[benchOf[block]];
  return [0, 1, 2, 3]
    .map((side) => blockAt[cellBeside(nx, blockAt.length, cellOf[block], side)])
    .filter((other) => other >= 0);
}

/**
 * Fits the blocks that a search may mine to the case's limits: room to complete a working, all the ground that is due
 * or in the case's own pushbacks, and none that is excluded.
 */
export function fitToGround(source: Case, kept: Uint8Array): void {
  source.mines.forEach(({ model, firstBlock }, mine) => {
    const { excluded, due, pushback, startingPushback } = source.ground(mine);
    const keptInMine = kept.subarray(firstBlock, firstBlock + model.blockCount);
    for (const [block, number] of startingPushback?.entries() ?? []) if (number >= 0) keptInMine[block] = 1;
    const width = workingWidth(source, mine);
    if (width[0] * width[1] > 1) {
      const neighboursOf = benchNeighbours(model, width);
      for (const block of membersOf(keptInMine))
        for (const other of neighboursOf(block)) keptInMine[other] = 1;
    }
    for (let block = 0; block < keptInMine.length; block++) {
      if (pushback) keptInMine[block] = Number(pushback[block] >= 0);
      if (due && due[block] < source.complex.periods.length) keptInMine[block] = 1;
      if (excluded?.[block]) keptInMine[block] = 0;
    }
    const blocksAbove = blocksAboveIn(model, source.slope(mine));
    const keep = (block: number): void => {
      keptInMine[block] = 1;
    };
    // Blocks are numbered from the bottom up.
    for (let block = 0; block < keptInMine.length; block++) if (keptInMine[block]) blocksAbove(block, keep);
  });
}

/** The cell on one side of another (0 to 3 for -x, +x, -y and +y), or -1 beyond the bench. */
export function cellBeside(nx: number, cells: number, cell: number, side: number): number {
  if (side < 2) return (cell + side) % nx === 0 ? -1 : cell + 2 * side - 1;
  const other = cell + (2 * side - 5) * nx;
  return other < 0 || other >= cells ? -1 : other;
}

/** The block some cells and benches away from a cell, or a negative number if there is none. */
export function blockNear({ benches }: Geometry, index: number, x: number, y: number, down: number): number {
  const { nx, ny, mine } = benches[index];
  const bench = index + down >= 0 && index + down < benches.length ? benches[index + down] : undefined;
  return bench?.mine === mine && x >= 0 && y >= 0 && x < nx && y < ny ? bench.blockAt[x + nx * y] : UNMINED;
}
