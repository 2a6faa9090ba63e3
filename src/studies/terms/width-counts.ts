/** The measure of `plan/workings.ts`, kept up to date as single blocks change their period. */

import { type Bench, cellBeside, type Geometry } from "../../mine/digging/geometry";

/** One mine's blocks, of those that are mined. */
export interface WidthCount {
  blocks: number;
  inWorkings: number;
  inOnePeriod: number;
  scraps: number;
}

/** A bench's squares of working width, each at the cell of its first corner. */
interface BenchSquares {
  /** A square's cells that are not air, and those of them that are mined. */
  rock: Int32Array;
  mined: Int32Array;
  /** The sums of the mined cells' periods, and of the squares of those. */
  sums: Int32Array;
  sumsOfSquares: Int32Array;
  /** By cell: the squares that hold it and are mined within one period, and within two. */
  covers: [Int32Array, Int32Array];
}

/** The spread of a square that is not mined whole within two consecutive periods. */
const NO_WORKING = 2;
const COUNT_BY_SPREAD = ["inOnePeriod", "inWorkings"] as const;

/** The first corners of the squares that hold a cell. */
function cornersAround({ nx, ny, width: [wide, long] }: Bench, cell: number): number[] {
  const [x, y, corners] = [cell % nx, Math.floor(cell / nx), [] as number[]];
  for (let row = Math.max(0, y - long + 1); row <= Math.min(y, ny - long); row++)
    for (let column = Math.max(0, x - wide + 1); column <= Math.min(x, nx - wide); column++)
      corners.push(column + nx * row);
  return corners;
}

/** Whole numbers with a given sum have the least sum of squares just when they differ by at most 1. */
function spreadOf({ rock, mined, sums, sumsOfSquares }: BenchSquares, corner: number): number {
  const count = mined[corner];
  if (count < rock[corner]) return NO_WORKING;
  const first = Math.floor(sums[corner] / count);
  const later = sums[corner] - first * count;
  return sumsOfSquares[corner] > count * first * first + later * (2 * first + 1)
    ? NO_WORKING
    : Math.min(later, 1);
}

export class WidthCounts {
  readonly byMine: WidthCount[];
  readonly period: Int16Array;
  private readonly squares: BenchSquares[];
  /** By block: 1 if it is ever mined. */
  private readonly inPit: Uint8Array;
  /** By block: the last search for a patch that reached it. */
  private readonly reached: Float64Array;
  private searches = 0;

  /** The blocks that `start` mines may then change their period, but stay mined. */
  constructor(
    private readonly geometry: Geometry,
    start: Int16Array,
    private readonly never: number,
  ) {
    const { benches, hasPanels } = geometry;
    this.byMine = hasPanels.map(() => ({ blocks: 0, inWorkings: 0, inOnePeriod: 0, scraps: 0 }));
    this.period = new Int16Array(start.length).fill(never);
    this.inPit = Uint8Array.from(start, (period) => Number(period < never));
    this.reached = new Float64Array(start.length);
    // As in the measure, only the cells above a column's highest mined block are air.
    const highest: number[][] = hasPanels.map(() => []);
    for (const [block, isMined] of this.inPit.entries())
      if (isMined)
        highest[benches[geometry.benchOf[block]].mine][geometry.cellOf[block]] = geometry.benchOf[block];
    this.squares = benches.map((bench, index) => {
      const zeros = (): Int32Array => new Int32Array(bench.blockAt.length);
      const rock = zeros();
      for (const cell of rock.keys())
        if (!(highest[bench.mine][cell] > index))
          for (const corner of cornersAround(bench, cell)) rock[corner]++;
      return { rock, mined: zeros(), sums: zeros(), sumsOfSquares: zeros(), covers: [zeros(), zeros()] };
    });
    for (const [block, period] of start.entries()) this.move(block, period);
  }

  move(block: number, to: number): void {
    const from = this.period[block];
    if (from === to) return;
    const { benches, benchOf, cellOf } = this.geometry;
    const [bench, squares] = [benches[benchOf[block]], this.squares[benchOf[block]]];
    const count = this.byMine[bench.mine];
    const [isNew, was] = from === this.never ? [1, 0] : [0, from];
    count.blocks += isNew;
    count.scraps -= this.scrapsAround(bench, cellOf[block]);
    this.period[block] = to;
    count.scraps += this.scrapsAround(bench, cellOf[block]);
    for (const corner of cornersAround(bench, cellOf[block])) {
      const before = spreadOf(squares, corner);
      squares.mined[corner] += isNew;
      squares.sums[corner] += to - was;
      squares.sumsOfSquares[corner] += to * to - was * was;
      const after = spreadOf(squares, corner);
      for (let spread = Math.min(before, after); spread < Math.max(before, after); spread++)
        count[COUNT_BY_SPREAD[spread]] += this.cover(
          bench,
          squares.covers[spread],
          corner,
          after < before ? 1 : -1,
        );
    }
  }

  /** Adds a square to its cells' covers or takes it away, and returns the change in the blocks that are covered. */
  private cover({ nx, width, blockAt }: Bench, covers: Int32Array, corner: number, step: number): number {
    let change = 0;
    for (let row = corner; row < corner + width[1] * nx; row += nx)
      for (let cell = row; cell < row + width[0]; cell++) {
        covers[cell] += step;
        if (covers[cell] === Math.max(0, step) && blockAt[cell] >= 0)
          change += step * this.inPit[blockAt[cell]];
      }
    return change;
  }

  /** The blocks of the scraps that hold a cell or lie beside it. */
  private scrapsAround({ nx, width, blockAt }: Bench, centre: number): number {
    const { period, reached } = this;
    const [working, earlier] = [width[0] * width[1], this.searches];
    let scraps = 0;
    for (let side = -1; side < 4 && working > 1; side++) {
      const first = side < 0 ? centre : cellBeside(nx, blockAt.length, centre, side);
      const block = first < 0 ? -1 : blockAt[first];
      if (block < 0 || period[block] === this.never || reached[block] > earlier) continue;
      reached[block] = ++this.searches;
      const patch = [first];
      for (let next = 0; next < patch.length && patch.length < working; next++)
        for (let onward = 0; onward < 4; onward++) {
          const cell = cellBeside(nx, blockAt.length, patch[next], onward);
          const other = cell < 0 ? -1 : blockAt[cell];
          if (other < 0 || period[other] !== period[block] || reached[other] === this.searches) continue;
          reached[other] = this.searches;
          patch.push(cell);
        }
      if (patch.length < working) scraps += patch.length;
    }
    return scraps;
  }
}
