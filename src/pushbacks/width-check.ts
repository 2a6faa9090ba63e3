import { type Bench, cellBeside } from "../problem/geometry";
import { ALL_ROCK, bitsOf, type Rectangle, Squares } from "../problem/squares";

/** What is wrong with a block's place on its bench, if anything. */
export const [WIDE, NARROW, SLIVER] = [0, 1, 2];

/**
 * Sorts the blocks of a bench by the room that their pushback gives them. A block is wide if it lies in a square of the
 * working width. Where a wall runs diagonally, a strip of that very width holds only smaller squares, and its blocks are
 * narrow. A block in no such square either, or in a patch smaller than a working, is a sliver.
 */
export class WidthCheck {
  readonly squares: Squares;
  private readonly diagonal: Bench[];
  private readonly smallSquares: Squares;
  private readonly rock: Int32Array[];
  private readonly visited: Int32Array;
  private readonly patch: number[] = [];
  private visit = 0;

  constructor(private readonly benches: Bench[]) {
    this.squares = new Squares(benches);
    this.diagonal = benches.map((bench) => ({
      ...bench,
      width: [Math.round(bench.width[0] / Math.SQRT2), Math.round(bench.width[1] / Math.SQRT2)],
    }));
    this.smallSquares = new Squares(this.diagonal);
    this.rock = benches.map((bench) => bitsOf(bench, 1));
    this.visited = new Int32Array(benches.reduce((most, { blockAt }) => Math.max(most, blockAt.length), 0));
  }

  /** Calls `report` for each block whose room a change within `changed` may have altered. The `ignored` bit is always wide. */
  check(
    index: number,
    bits: Int32Array,
    changed: Rectangle,
    ignored: number,
    report: (block: number, room: number) => void,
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
    for (let y = box.y0; y <= box.y1; y++)
      for (let cell = box.x0 + nx * y, end = box.x1 + nx * y; cell <= end; cell++) {
        if (blockAt[cell] < 0) continue;
        if (found[cell] === ALL_ROCK || bits[cell] === ignored) report(blockAt[cell], WIDE);
        else if (found[cell] === needed[cell])
          // The top of a hill is a small patch whatever the design.
          report(
            blockAt[cell],
            this.isScrap(bench, bits, cell) && !this.isScrap(bench, this.rock[index], cell) ? SLIVER : WIDE,
          );
        else {
          small ??= this.smallSquares.open(this.diagonal[index], bits, box);
          report(
            blockAt[cell],
            small[cell] < needed[cell] || this.isScrap(bench, bits, cell) ? SLIVER : NARROW,
          );
        }
      }
  }

  private isScrap({ nx, width }: Bench, bits: Int32Array, first: number): boolean {
    const { patch, visited } = this;
    visited[first] = ++this.visit;
    patch[0] = first;
    for (let size = 1, next = 0; next < size; next++) {
      if (size >= width[0] * width[1]) return false;
      for (let side = 0; side < 4; side++) {
        const cell = cellBeside(nx, bits.length, patch[next], side);
        if (cell < 0 || bits[cell] !== bits[first] || visited[cell] === this.visit) continue;
        visited[cell] = this.visit;
        patch[size++] = cell;
      }
    }
    return true;
  }
}
