/** Tells which blocks of a pushback are too narrow to dig, and how badly. */

import { type Bench, cellBeside } from "../digging/geometry";
import { AIR_BIT, ALL_ROCK, bitsOf, type Rectangle, Squares } from "../digging/squares";

/**
 * A block's narrowness within its pushback. The number is how much it counts against the allowance for narrow blocks:
 * - wide: it lies in a square of the working width;
 * - diagonal: it lies in a strip of that width which runs at an angle, and so holds only smaller squares;
 * - thin: it lies in such a smaller square, in a strip that is really too narrow, as where a pushback tapers out;
 * - a hilltop: its patch is smaller than a working in any design. A plan may have 2% of such scraps against 10% of
 *   narrow blocks, so it counts five times;
 * - a sliver: it lies in no such square either, or in a patch smaller than a working. No design keeps one.
 */
export const [WIDE, DIAGONAL, THIN, HILLTOP, SLIVER] = [0, 1, 2, 5, 6];

/** Finds the narrowness of the blocks of a bench. */
export class WidthCheck {
  readonly squares: Squares;
  private readonly diagonal: Bench[];
  private readonly smallSquares: Squares;
  private readonly rock: Int32Array[];
  private readonly visited: Int32Array;
  private readonly patch: number[] = [];
  private visit = 0;
  /** The mark in `visited` for a cell that this check has found to lie in a patch as large as a working. */
  private inLargePatch = 0;

  constructor(
    private readonly benches: Bench[],
    /** Whether anything is mined under a cell of air. */
    private readonly isOverPit: (bench: number, cell: number) => boolean,
  ) {
    this.squares = new Squares(benches);
    this.diagonal = benches.map((bench) => ({
      ...bench,
      width: [Math.round(bench.width[0] / Math.SQRT2), Math.round(bench.width[1] / Math.SQRT2)],
    }));
    this.smallSquares = new Squares(this.diagonal);
    this.rock = benches.map((bench) => bitsOf(bench, 1));
    this.visited = new Int32Array(benches.reduce((most, { blockAt }) => Math.max(most, blockAt.length), 0));
  }

  /**
   * Reports each block whose narrowness a change within `changed` may have altered. The `ignored` bit is
   * always wide.
   */
  check(
    index: number,
    bits: Int32Array,
    changed: Rectangle,
    ignored: number,
    report: (block: number, narrowness: number) => void,
  ): void {
    const bench = this.benches[index];
    const { nx, ny, width, blockAt } = bench;
    const box = {
      x0: Math.max(0, changed.x0 - width[0] + 1),
      y0: Math.max(0, changed.y0 - width[1] + 1),
      x1: Math.min(nx - 1, changed.x1 + width[0] - 1),
      y1: Math.min(ny - 1, changed.y1 + width[1] - 1),
    };
    const found = this.squares.open(bench, bits, box);
    const needed = this.squares.needed[index];
    let small: Uint8Array | undefined;
    this.inLargePatch = ++this.visit;
    for (let y = box.y0; y <= box.y1; y++)
      for (let cell = box.x0 + nx * y, end = box.x1 + nx * y; cell <= end; cell++) {
        if (blockAt[cell] < 0) continue;
        if (found[cell] === ALL_ROCK || bits[cell] === ignored) report(blockAt[cell], WIDE);
        else if (found[cell] === needed[cell])
          report(blockAt[cell], this.narrownessOnHillside(index, bits, cell));
        else {
          small ??= this.smallSquares.open(this.diagonal[index], bits, box);
          const isSliver = small[cell] < needed[cell] || this.isScrap(bench, bits, cell);
          report(blockAt[cell], isSliver ? SLIVER : this.spansWidth(bench, bits, cell) ? DIAGONAL : THIN);
        }
      }
  }

  /** For a block whose square holds air. As in `plan/workings.ts`, air counts as room only over the pit. */
  private narrownessOnHillside(index: number, bits: Int32Array, first: number): number {
    const bench = this.benches[index];
    // The second call looks at all rock. A large patch of rock may hold small patches of a pushback, so it
    // marks nothing.
    if (this.isScrap(bench, bits, first))
      return this.isScrap(bench, this.rock[index], first, 0) ? HILLTOP : SLIVER;
    const { nx, ny, width } = bench;
    const [x, y] = [first % nx, Math.floor(first / nx)];
    for (let y0 = Math.max(0, y - width[1] + 1); y0 <= Math.min(y, ny - width[1]); y0++)
      for (let x0 = Math.max(0, x - width[0] + 1); x0 <= Math.min(x, nx - width[0]); x0++) {
        let isOpen = true;
        for (let step = 0; isOpen && step < width[0] * width[1]; step++) {
          const cell = x0 + (step % width[0]) + nx * (y0 + Math.floor(step / width[0]));
          isOpen =
            Boolean(bench.open?.[cell]) ||
            (bits[cell] === AIR_BIT ? this.isOverPit(index, cell) : bits[cell] === bits[first]);
        }
        if (isOpen) return WIDE;
      }
    return DIAGONAL;
  }

  /** Whether a cell's pushback, with any air, runs for a working's width through it along both axes. */
  private spansWidth({ nx, width }: Bench, bits: Int32Array, first: number): boolean {
    const pushbackOrAir = bits[first] | AIR_BIT;
    for (let axis = 0; axis < 2; axis++) {
      let run = 1;
      for (let side = 2 * axis; side < 2 * axis + 2; side++)
        for (
          let cell = cellBeside(nx, bits.length, first, side);
          run < width[axis] && cell >= 0 && bits[cell] & pushbackOrAir;
          run++
        )
          cell = cellBeside(nx, bits.length, cell, side);
      if (run < width[axis]) return false;
    }
    return true;
  }

  /**
   * Whether a cell's patch has fewer cells than a working. Cells of a larger one get `mark`, to cut later
   * searches short.
   */
  private isScrap({ nx, width }: Bench, bits: Int32Array, first: number, mark = this.inLargePatch): boolean {
    const { patch, visited } = this;
    let isLarge = visited[first] === this.inLargePatch;
    let size = 0;
    patch[size++] = first;
    visited[first] = ++this.visit;
    for (let next = 0; next < size && !isLarge; next++) {
      isLarge = size >= width[0] * width[1];
      for (let side = 0; side < 4; side++) {
        const cell = cellBeside(nx, bits.length, patch[next], side);
        if (cell < 0 || bits[cell] !== bits[first] || visited[cell] === this.visit) continue;
        isLarge ||= visited[cell] === this.inLargePatch;
        visited[cell] = this.visit;
        patch[size++] = cell;
      }
    }
    for (let next = 0; isLarge && next < size; next++) visited[patch[next]] = mark;
    return !isLarge;
  }
}
