/** Finds where a square of the working width fits on a bench. */

import { AIR } from "../../engine/problem/neighbourhoods";
import { type Bench, type Geometry, OPEN_FLOOR } from "./geometry";

/** Each cell of a bench holds one bit: this one for air, or a lower one for its group of blocks, such as a pushback. */
export const AIR_BIT = 1 << 30;

/** The best square of working width that holds a cell and no rock of another group. */
export const [NO_SQUARE, PART_AIR, ALL_ROCK] = [0, 1, 2];

/** A rectangle of cells, with both corners inside it. */
export interface Rectangle {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

export function include(box: Rectangle, x: number, y: number): void {
  if (x < box.x0) box.x0 = x;
  if (x > box.x1) box.x1 = x;
  if (y < box.y0) box.y0 = y;
  if (y > box.y1) box.y1 = y;
}

const wholeBench = ({ nx, ny }: Bench): Rectangle => ({ x0: 0, y0: 0, x1: nx - 1, y1: ny - 1 });

/** A bench's bits, with all its rock in one group. Open floor has none, and so makes up a square with any group. */
export function bitsOf({ blockAt, open }: Bench, rock: number): Int32Array {
  const bits = new Int32Array(blockAt.length);
  for (let cell = 0; cell < bits.length; cell++)
    bits[cell] = blockAt[cell] !== AIR ? rock : open?.[cell] === OPEN_FLOOR ? 0 : AIR_BIT;
  return bits;
}

/** The morphological opening of a bench's groups of blocks by the square of the working width. */
export class Squares {
  /**
   * By bench and cell: the best square that the topography allows. A block must lie in one as good, or a thin strip on
   * a hillside would pass as a working because of the air beside it.
   */
  readonly needed: Uint8Array[];
  private readonly found: Uint8Array;
  private readonly held: Int32Array;
  /**
   * By column of cells: the first row beyond the squares found so far. One list for all squares, one for
   * those without air.
   */
  private readonly coveredTo: Int32Array[];

  constructor(benches: Bench[]) {
    const cells = benches.reduce((most, { blockAt }) => Math.max(most, blockAt.length), 0);
    this.found = new Uint8Array(cells);
    this.held = new Int32Array(cells);
    this.coveredTo = [new Int32Array(cells), new Int32Array(cells)];
    this.needed = benches.map((bench) => this.open(bench, bitsOf(bench, 1), wholeBench(bench)).slice());
  }

  /** The best square of each cell of a rectangle. The result is overwritten by the next call. */
  open({ nx, ny, width }: Bench, bits: Int32Array, { x0, y0, x1, y1 }: Rectangle): Uint8Array {
    const { found, held } = this;
    const wide = width[0];
    const long = width[1];
    const anyTo = this.coveredTo[0];
    const rockTo = this.coveredTo[1];
    const left = Math.max(0, x0 - wide + 1);
    const right = Math.min(nx - wide, x1);
    const front = Math.max(0, y0 - long + 1);
    const back = Math.min(ny - long, y1);
    for (let y = front; y < back + long; y++)
      for (let cell = left + nx * y, end = right + wide + nx * y; cell < end; cell++) held[cell] = bits[cell];
    // Each pass doubles the cells that an entry stands for, until it holds the bits of the square that begins there.
    for (let span = 1; span < wide; span *= 2) {
      const step = Math.min(span, wide - span);
      for (let y = front; y < back + long; y++)
        for (let cell = left + nx * y, end = right + wide - span - step + nx * y; cell <= end; cell++)
          held[cell] |= held[cell + step];
    }
    for (let span = 1; span < long; span *= 2) {
      const step = Math.min(span, long - span);
      for (let y = front; y <= back + long - span - step; y++)
        for (let cell = left + nx * y, end = right + nx * y; cell <= end; cell++)
          held[cell] |= held[cell + nx * step];
    }
    for (let x = left; x < right + wide; x++) anyTo[x] = rockTo[x] = 0;
    for (let y = front; y <= y1; y++) {
      for (let x = left, anyFrom = left, rockFrom = left; x <= right && y <= back; x++) {
        const seen = held[x + nx * y];
        const groups = seen & ~AIR_BIT;
        if ((groups & (groups - 1)) !== 0) continue;
        for (anyFrom = Math.max(anyFrom, x); anyFrom < x + wide; anyFrom++) anyTo[anyFrom] = y + long;
        if (seen !== groups) continue;
        for (rockFrom = Math.max(rockFrom, x); rockFrom < x + wide; rockFrom++) rockTo[rockFrom] = y + long;
      }
      for (let x = x0; x <= x1; x++)
        found[x + nx * y] = rockTo[x] > y ? ALL_ROCK : anyTo[x] > y ? PART_AIR : NO_SQUARE;
    }
    return found;
  }
}

/** The blocks, of some groups on one bench, that lie in no square of the working width within their group. */
export function narrowBlocks(
  { benches, benchOf, cellOf }: Geometry,
  squares: Squares,
  groups: number[][],
): number[] {
  const [blocks, index] = [([] as number[]).concat(...groups), benchOf[groups[0][0]]];
  const { nx, ny } = benches[index];
  const bits = bitsOf(benches[index], 1 << groups.length);
  const box = { x0: nx, y0: ny, x1: 0, y1: 0 };
  for (const [group, members] of groups.entries())
    for (const block of members) {
      bits[cellOf[block]] = 1 << group;
      include(box, cellOf[block] % nx, Math.floor(cellOf[block] / nx));
    }
  const found = squares.open(benches[index], bits, box);
  return blocks.filter((block) => found[cellOf[block]] < squares.needed[index][cellOf[block]]);
}
