import type { Random } from "../math/random";
import type { Adjacency } from "../model/adjacency";

/** A set of blocks per period, with constant-time insertion, removal and random choice. */
class BlockSets {
  private readonly members: Int32Array;
  private readonly sizes: Int32Array;
  private readonly position: Int32Array;

  constructor(
    private readonly blockCount: number,
    periods: number,
  ) {
    this.members = new Int32Array((periods + 1) * blockCount);
    this.sizes = new Int32Array(periods + 1);
    this.position = new Int32Array(blockCount).fill(-1);
  }

  clear(): void {
    this.sizes.fill(0);
    this.position.fill(-1);
  }

  add(period: number, block: number): void {
    const position = this.sizes[period]++;
    this.members[period * this.blockCount + position] = block;
    this.position[block] = position;
  }

  remove(period: number, block: number): void {
    const position = this.position[block];
    if (position < 0) return;
    const last = this.members[period * this.blockCount + --this.sizes[period]];
    this.members[period * this.blockCount + position] = last;
    this.position[last] = position;
    this.position[block] = -1;
  }

  /** The member at `fraction` (0 to 1) of the way through the set, or -1 if it is empty. */
  pick(period: number, fraction: number): number {
    const size = this.sizes[period];
    return size === 0 ? -1 : this.members[period * this.blockCount + ((fraction * size) | 0)];
  }
}

/**
 * The period in which each block is mined, counted from 0; `periods` itself means never.
 * It knows which blocks can move without breaking the slope, so moves draw only legal changes.
 * A change is a trial until it is committed or discarded.
 */
export class Schedule {
  readonly period: Int16Array;
  /** The trial so far: each block, the period that it left and the period that it entered. */
  readonly trialBlock: Int32Array;
  readonly trialFrom: Int16Array;
  readonly trialTo: Int16Array;
  trialSize = 0;
  /** The periods at whose ends moves work. One that is listed twice is drawn twice as often. */
  boundaries: Int16Array;

  // A block can leave its period when none of its predecessors (or successors) shares it.
  private readonly tiedAbove: Int32Array;
  private readonly tiedBelow: Int32Array;
  private readonly canAdvance: BlockSets;
  private readonly canDelay: BlockSets;

  constructor(
    readonly predecessors: Adjacency,
    readonly successors: Adjacency,
    readonly periods: number,
    start: Int16Array,
    /** Earlier periods are past: no block enters or leaves them. */
    readonly firstFree = 0,
  ) {
    const count = start.length;
    this.period = new Int16Array(count);
    // A swap may move a block there and back.
    this.trialBlock = new Int32Array(2 * count + 2);
    this.trialFrom = new Int16Array(2 * count + 2);
    this.trialTo = new Int16Array(2 * count + 2);
    this.tiedAbove = new Int32Array(count);
    this.tiedBelow = new Int32Array(count);
    this.canAdvance = new BlockSets(count, periods);
    this.canDelay = new BlockSets(count, periods);
    this.boundaries = new Int16Array(periods - firstFree).map((_, index) => firstFree + index);
    this.reset(start);
  }

  /** Replaces the whole schedule. */
  reset(periods: Int16Array): void {
    const { period, tiedAbove, tiedBelow } = this;
    const { start, blocks } = this.predecessors;
    period.set(periods);
    tiedAbove.fill(0);
    tiedBelow.fill(0);
    for (let block = 0; block < period.length; block++)
      for (let arc = start[block]; arc < start[block + 1]; arc++)
        if (period[blocks[arc]] === period[block]) {
          tiedAbove[block]++;
          tiedBelow[blocks[arc]]++;
        }
    this.canAdvance.clear();
    this.canDelay.clear();
    for (let block = 0; block < period.length; block++) this.enlist(block);
    this.trialSize = 0;
  }

  /** A period whose boundary with the next a move should work on. */
  drawBoundary(random: Random): number {
    return this.boundaries[random.below(this.boundaries.length)];
  }

  /** A block of this period that could be mined earlier, chosen by a uniform `draw`; -1 if there is none. */
  advanceable(period: number, draw: number): number {
    return period > this.firstFree ? this.canAdvance.pick(period, draw) : -1;
  }

  /** A block of this period that could be mined later, chosen by a uniform `draw`; -1 if there is none. */
  delayable(period: number, draw: number): number {
    return period >= this.firstFree && period < this.periods ? this.canDelay.pick(period, draw) : -1;
  }

  /** The first period that the slope allows for a block, given the trial so far. */
  earliest(block: number): number {
    const { start, blocks } = this.predecessors;
    let earliest = this.firstFree;
    for (let arc = start[block], end = start[block + 1]; arc < end; arc++)
      earliest = Math.max(earliest, this.period[blocks[arc]]);
    return earliest;
  }

  /** The last period that the slope allows for a block, given the trial so far. */
  latest(block: number): number {
    const { start, blocks } = this.successors;
    let latest = this.periods;
    for (let arc = start[block], end = start[block + 1]; arc < end; arc++)
      latest = Math.min(latest, this.period[blocks[arc]]);
    return latest;
  }

  /** Adds a change to the trial. The trial as a whole must respect the slope. */
  shift(block: number, to: number): void {
    const entry = this.trialSize++;
    this.trialBlock[entry] = block;
    this.trialFrom[entry] = this.period[block];
    this.trialTo[entry] = to;
    this.period[block] = to;
  }

  /** Puts `period` back as it was before the trial, and keeps the trial's list. */
  private rewind(): void {
    for (let entry = this.trialSize - 1; entry >= 0; entry--)
      this.period[this.trialBlock[entry]] = this.trialFrom[entry];
  }

  discard(): void {
    this.rewind();
    this.trialSize = 0;
  }

  commit(): void {
    this.rewind();
    for (let entry = 0; entry < this.trialSize; entry++) {
      const [block, from, to] = [this.trialBlock[entry], this.trialFrom[entry], this.trialTo[entry]];
      if (from === to) continue;
      this.canAdvance.remove(from, block);
      this.canDelay.remove(from, block);
      this.period[block] = to;
      this.tiedAbove[block] = this.retie(block, from, this.predecessors, this.tiedBelow, this.canDelay);
      this.tiedBelow[block] = this.retie(block, from, this.successors, this.tiedAbove, this.canAdvance);
      this.enlist(block);
    }
    this.trialSize = 0;
  }

  private enlist(block: number): void {
    if (this.tiedAbove[block] === 0) this.canAdvance.add(this.period[block], block);
    if (this.tiedBelow[block] === 0) this.canDelay.add(this.period[block], block);
  }

  /** Updates the neighbours on one side of a moved block, and returns how many share its new period. */
  private retie(block: number, from: number, arcs: Adjacency, ties: Int32Array, free: BlockSets): number {
    const { start, blocks } = arcs;
    const { period } = this;
    const to = period[block];
    let tied = 0;
    for (let arc = start[block], end = start[block + 1]; arc < end; arc++) {
      const other = blocks[arc];
      if (period[other] === from) {
        if (--ties[other] === 0) free.add(from, other);
      } else if (period[other] === to) {
        tied++;
        if (ties[other]++ === 0) free.remove(to, other);
      }
    }
    return tied;
  }
}
