/** Which pushback each block is in, and the repairs that keep pushbacks within the slope and of working width. */

import { type Adjacency, reverseAdjacency } from "../../core/model/adjacency";
import { AIR, UNMINED } from "../../engine/problem/neighbourhoods";
import { cellBeside, type Geometry } from "../digging/geometry";
import { AIR_BIT, ALL_ROCK, bitsOf, include, type Rectangle } from "../digging/squares";
import { SLIVER, THIN, WIDE, WidthCheck } from "./width-check";

/**
 * The pushback number of blocks beyond the final wall. Pushbacks are numbered below it, with gaps so that one can be
 * put between two others. Each number is also a bit in a bench's masks, so all must lie below `AIR_BIT`.
 */
export const OUTSIDE = 28;

/** Which way blocks pass when a wall moves: to an earlier pushback, or to a later one. */
export type Way = "earlier" | "later";

/** Mending towards earlier pushbacks gives up after this many rounds per bench. Towards later ones it always ends. */
const MOST_ROUNDS_PER_BENCH = 200;

const hasCells = ({ x1 }: Rectangle): boolean => x1 >= 0;

/**
 * Each block's pushback. Between changes, pushbacks are nested under the slope, and have no slivers (see
 * `width-check.ts`). A change is a trial until it is committed or discarded.
 */
export class PushbackLayout {
  readonly pushback: Uint8Array;
  /** How many sides of blocks lie between two pushbacks, or on the final wall. */
  wallLength = 0;
  /** How many blocks lie in strips that are narrower than the width. */
  thinBlocks = 0;
  /** By pushback and bench: the total narrowness of its blocks. */
  readonly narrow: Int32Array;
  /** Whether `mend` removes narrow blocks of every kind, and not only slivers. */
  isStrict = false;
  /** The trial so far: each block that it changed, and the pushback that the block was in. */
  readonly changed: Int32Array;
  readonly before: Uint8Array;
  changedCount = 0;
  /** How often a block has been placed, ever. */
  placed = 0;
  private readonly isChanged: Uint8Array;
  /** By bench and cell: the bit of its pushback, or of air. */
  private readonly bits: Int32Array[];
  private readonly widths: WidthCheck;
  /** By block: from `WIDE` to `SLIVER`. */
  private readonly narrowness: Uint8Array;
  /** For `discard`: pairs of a block and the narrowness that it had before the trial changed it. */
  private readonly narrownessBefore: number[] = [];
  private slivers: number[] = [];
  private readonly successors: Adjacency;
  /** By bench, the cells that have changed since their squares were last checked. `x1` is -1 if none have. */
  private readonly unchecked: Rectangle[];
  /** Changed blocks whose neighbours under the slope have not been checked yet. */
  private readonly unfollowed: number[] = [];

  constructor(
    readonly geometry: Geometry,
    private readonly predecessors: Adjacency,
  ) {
    const count = geometry.benchOf.length;
    this.pushback = new Uint8Array(count).fill(OUTSIDE);
    this.changed = new Int32Array(count);
    this.before = new Uint8Array(count);
    this.isChanged = new Uint8Array(count);
    this.bits = geometry.benches.map((bench) => bitsOf(bench, 1 << OUTSIDE));
    this.widths = new WidthCheck(geometry.benches, (bench, cell) => {
      let under = bench;
      while (
        geometry.benches[under + 1]?.mine === geometry.benches[bench].mine &&
        geometry.benches[under].blockAt[cell] === AIR
      )
        under++;
      return this.pushback[geometry.benches[under].blockAt[cell]] < OUTSIDE;
    });
    this.unchecked = geometry.benches.map(() => ({ x0: 0, y0: 0, x1: -1, y1: 0 }));
    this.narrowness = new Uint8Array(count);
    this.narrow = new Int32Array((OUTSIDE + 1) * geometry.benches.length);
    this.successors = reverseAdjacency(predecessors);
  }

  /** Puts a block in a pushback. Call `mend` when all are placed. */
  place(block: number, pushback: number): void {
    if (this.pushback[block] === pushback) return;
    if (!this.isChanged[block]) {
      this.isChanged[block] = 1;
      this.changed[this.changedCount++] = block;
      this.before[block] = this.pushback[block];
    }
    this.placed++;
    const changesPit = this.pushback[block] === OUTSIDE || pushback === OUTSIDE;
    this.write(block, pushback);
    this.unfollowed.push(block);
    this.checkLater(block);
    if (!changesPit || this.geometry.above[block] >= 0) return;
    // A surface block has joined or left the pit. Air counts as working room only over the pit, so check the
    // benches above.
    const { benches, benchOf } = this.geometry;
    for (
      let bench = benchOf[block] - 1;
      bench >= 0 && benches[bench].mine === benches[bench + 1].mine;
      bench--
    )
      this.checkLater(block, bench);
  }

  private checkLater(block: number, bench = this.geometry.benchOf[block]): void {
    const { nx } = this.geometry.benches[bench];
    const x = this.geometry.cellOf[block] % nx;
    const y = (this.geometry.cellOf[block] / nx) | 0;
    const box = this.unchecked[bench];
    if (box.x1 < 0) {
      box.x0 = box.x1 = x;
      box.y0 = box.y1 = y;
    } else include(box, x, y);
  }

  /**
   * Restores the slope and the width by passing more blocks. All pass the same way, so repairs cannot undo each other.
   * A sliver is either widened to a square, if `widen` is set, or given to the pushback beside it. Returns false if
   * that fails, or changes more than `most` blocks.
   */
  mend(way: Way, widen: boolean, most = Number.POSITIVE_INFINITY): boolean {
    for (let round = 0; way === "later" || round < MOST_ROUNDS_PER_BENCH * this.bits.length; round++) {
      if (!this.followSlope(way, most)) return false;
      // A block mined earlier affects the benches above, and one mined later those below, so begin at the other end.
      const bench =
        way === "earlier" ? this.unchecked.findLastIndex(hasCells) : this.unchecked.findIndex(hasCells);
      if (bench < 0) return true;
      const slivers = this.sliversOf(bench);
      let isMended = slivers.length === 0;
      for (const block of slivers) {
        const taken = widen ? this.widen(block, way) : -1;
        // If widening took no block, the repair of an earlier sliver has already completed this square.
        if (taken > 0 || (!(taken === 0 && isMended) && this.giveAway(block, way))) isMended = true;
        else this.checkLater(block);
      }
      if (isMended) continue;
      if (way === "later") for (const block of slivers) this.place(block, OUTSIDE);
      else if (widen || !slivers.some((block) => this.widen(block, way) > 0)) return false;
    }
    return false;
  }

  /** Replaces the whole layout, which need not be of working width. */
  load(pushback: Uint8Array): void {
    for (let block = 0; block < pushback.length; block++) this.place(block, pushback[block]);
  }

  /** Makes the next `mend` check every block, as it must after one that failed. */
  checkAll(): void {
    for (let block = 0; block < this.pushback.length; block++) this.checkLater(block);
  }

  commit(): void {
    while (this.changedCount > 0) this.isChanged[this.changed[--this.changedCount]] = 0;
    this.unfollowed.length = 0;
    this.narrownessBefore.length = 0;
    for (let bench = 0; bench < this.unchecked.length; bench++) this.unchecked[bench].x1 = -1;
  }

  discard(): void {
    for (let entry = this.narrownessBefore.length - 2; entry >= 0; entry -= 2)
      this.setNarrowness(this.narrownessBefore[entry], this.narrownessBefore[entry + 1]);
    for (let entry = 0; entry < this.changedCount; entry++)
      this.write(this.changed[entry], this.before[this.changed[entry]]);
    this.commit();
  }

  private write(block: number, pushback: number): void {
    const { nx } = this.geometry.benches[this.geometry.benchOf[block]];
    const bits = this.bits[this.geometry.benchOf[block]];
    const cell = this.geometry.cellOf[block];
    const was = bits[cell];
    const now = 1 << pushback;
    const x = cell % nx;
    const west = x > 0 ? bits[cell - 1] : 1 << OUTSIDE;
    const east = x < nx - 1 ? bits[cell + 1] : 1 << OUTSIDE;
    const south = cell >= nx ? bits[cell - nx] : 1 << OUTSIDE;
    const north = cell + nx < bits.length ? bits[cell + nx] : 1 << OUTSIDE;
    this.wallLength += +(west === was) + +(east === was) + +(south === was) + +(north === was);
    this.wallLength -= +(west === now) + +(east === now) + +(south === now) + +(north === now);
    bits[cell] = now;
    this.narrow[this.cutOf(block)] -= this.narrowness[block];
    this.pushback[block] = pushback;
    this.narrow[this.cutOf(block)] += this.narrowness[block];
  }

  /** Passes on every block that the slope ties to a changed one. Returns false once more than `most` have changed. */
  followSlope(way: Way, most: number): boolean {
    const { pushback, unfollowed } = this;
    const { start, blocks } = way === "earlier" ? this.predecessors : this.successors;
    const sign = way === "earlier" ? 1 : -1;
    while (unfollowed.length > 0) {
      if (this.changedCount > most) return false;
      const block = unfollowed.pop() as number;
      const required = pushback[block];
      for (let arc = start[block], end = start[block + 1]; arc < end; arc++)
        if (sign * (pushback[blocks[arc]] - required) > 0) this.place(blocks[arc], required);
    }
    return true;
  }

  /** The slivers that a bench's latest changes have left. */
  private sliversOf(index: number): number[] {
    this.slivers = [];
    this.widths.check(index, this.bits[index], this.unchecked[index], 1 << OUTSIDE, this.noteNarrowness);
    this.unchecked[index].x1 = -1;
    return this.slivers;
  }

  private readonly noteNarrowness = (block: number, narrowness: number): void => {
    if (narrowness === SLIVER || (this.isStrict && narrowness !== WIDE && this.isOnRock(block)))
      this.slivers.push(block);
    if (narrowness === this.narrowness[block]) return;
    this.narrownessBefore.push(block, this.narrowness[block]);
    this.setNarrowness(block, narrowness);
  };

  /** Whether the topography leaves room around a block for a square without air. */
  private isOnRock(block: number): boolean {
    return this.widths.squares.needed[this.geometry.benchOf[block]][this.geometry.cellOf[block]] === ALL_ROCK;
  }

  private setNarrowness(block: number, narrowness: number): void {
    this.narrow[this.cutOf(block)] += narrowness - this.narrowness[block];
    this.thinBlocks += Number(narrowness === THIN) - Number(this.narrowness[block] === THIN);
    this.narrowness[block] = narrowness;
  }

  private cutOf(block: number): number {
    return this.pushback[block] * this.bits.length + this.geometry.benchOf[block];
  }

  /** Completes the square around a block that takes the fewest blocks from other pushbacks. Returns how many, or -1. */
  private widen(block: number, way: Way): number {
    const index = this.geometry.benchOf[block];
    const { nx, ny, width, blockAt } = this.geometry.benches[index];
    const bits = this.bits[index];
    const pushbackBit = 1 << this.pushback[block];
    const x = this.geometry.cellOf[block] % nx;
    const y = (this.geometry.cellOf[block] - x) / nx;
    // The square may take blocks only from pushbacks that can pass them this way, and air only on a hillside.
    const barred =
      (way === "earlier" ? pushbackBit - 1 : AIR_BIT - 2 * pushbackBit) |
      (this.isOnRock(block) ? AIR_BIT : 0);
    const area = width[0] * width[1];
    let fewest = area;
    let best = -1;
    for (let y0 = Math.max(0, y - width[1] + 1); y0 <= Math.min(y, ny - width[1]); y0++)
      for (let x0 = Math.max(0, x - width[0] + 1); x0 <= Math.min(x, nx - width[0]); x0++) {
        let taken = 0;
        for (let row = y0; row < y0 + width[1] && taken < fewest; row++)
          for (let cell = x0 + nx * row, end = cell + width[0]; cell < end; cell++)
            if (bits[cell] & barred || blockAt[cell] === UNMINED) taken = area;
            else if (bits[cell] & ~(pushbackBit | AIR_BIT)) taken++;
        if (taken >= fewest) continue;
        fewest = taken;
        best = x0 + nx * y0;
      }
    if (best < 0) return -1;
    for (let step = 0; step < area && fewest > 0; step++) {
      const other = blockAt[best + (step % width[0]) + nx * Math.floor(step / width[0])];
      if (other >= 0) this.place(other, this.pushback[block]);
    }
    return fewest;
  }

  /**
   * Gives a block to the next earlier, or next later, of the pushbacks that it touches. Returns false if
   * there is none.
   */
  private giveAway(block: number, way: Way): boolean {
    const { nx } = this.geometry.benches[this.geometry.benchOf[block]];
    const bits = this.bits[this.geometry.benchOf[block]];
    const cell = this.geometry.cellOf[block];
    const pushbackBit = bits[cell];
    let beside = 0;
    for (let side = 0; side < 4; side++) {
      const other = cellBeside(nx, bits.length, cell, side);
      if (other >= 0) beside |= bits[other];
    }
    beside &= way === "earlier" ? pushbackBit - 1 : AIR_BIT - 2 * pushbackBit;
    // The highest of the earlier bits, or the lowest of the later ones.
    if (beside !== 0) this.place(block, 31 - Math.clz32(way === "earlier" ? beside : beside & -beside));
    return beside !== 0;
  }
}
