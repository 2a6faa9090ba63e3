/** Divides each cut (one bench of one pushback) into panels, the units in which a mineable pit is scheduled. */

import { mean, sum } from "../../core/math/lists";
import type { FullProblem } from "../../engine/problem/problem";
import { cellBeside, type Geometry } from "../digging/geometry";
import { narrowBlocks, Squares } from "../digging/squares";

/** How finely cuts are divided. */
export interface PanelSize {
  /** A cut is divided until its panels hold at most this share of a period's blocks, or can be divided no more. */
  periodShare: number;
  /** The slivers that one dividing line may add, as a share of a working. */
  leeway: number;
}

/** When a panel has to be divided for its size, this share of its blocks may be left as slivers. */
const FORCED_SLIVERS = 0.04;

/** How often a dividing line is tried, with its slivers passed to the other side after each try. */
const TRIES_PER_LINE = 3;

/** The groups of some blocks of one bench that are joined by sides, in the order of their first blocks. */
export function patchesOf(geometry: Geometry, blocks: number[]): number[][] {
  if (blocks.length === 0) return [];
  const { nx, blockAt } = geometry.benches[geometry.benchOf[blocks[0]]];
  // By cell: 0 outside the blocks, -1 if not yet reached, and then the patch from 1.
  const patchAt = new Int32Array(blockAt.length);
  for (const block of blocks) patchAt[geometry.cellOf[block]] = -1;
  const patches: number[][] = [];
  for (const block of blocks) {
    const first = geometry.cellOf[block];
    const reached = patchAt[first] < 0 ? [first] : [];
    if (patchAt[first] < 0) patchAt[first] = patches.push([]);
    for (const cell of reached)
      for (let side = 0; side < 4; side++) {
        const other = cellBeside(nx, blockAt.length, cell, side);
        if (other < 0 || patchAt[other] >= 0) continue;
        patchAt[other] = patches.length;
        reached.push(other);
      }
    patches[patchAt[first] - 1].push(block);
  }
  return patches;
}

/** Divides the cuts of pushbacks into panels of working width, along straight faces. */
class PanelCutter {
  private readonly squares: Squares;
  /** By block: 1 if it lies before the dividing line that is being tried. */
  private readonly isFirst: Uint8Array;

  constructor(
    private readonly problem: FullProblem,
    private readonly geometry: Geometry,
    /** The blocks that a period typically mines. */
    private readonly periodBlocks: number,
    private readonly size: PanelSize,
  ) {
    this.squares = new Squares(geometry.benches);
    this.isFirst = new Uint8Array(problem.blocks.length);
  }

  /** A block's cell along x (axis 0) or y. */
  along(block: number, axis: number): number {
    const { nx } = this.geometry.benches[this.geometry.benchOf[block]];
    return axis === 0 ? this.geometry.cellOf[block] % nx : Math.floor(this.geometry.cellOf[block] / nx);
  }

  /** The axis and sense in which a pushback is dug, so that its better side comes first. */
  direction(blocks: number[]): { axis: number; sense: number } {
    const moments = [0, 1].map((axis) => {
      const centre = mean(blocks.map((block) => this.along(block, axis)));
      return sum(blocks.map((block) => (this.along(block, axis) - centre) * this.problem.worth[block]));
    });
    const axis = Number(Math.abs(moments[1]) > Math.abs(moments[0]));
    return { axis, sense: moments[axis] > 0 ? -1 : 1 };
  }

  /** The panels of one cut, in order of digging. */
  divide(blocks: number[], axis: number, sense: number): number[][] {
    return patchesOf(this.geometry, this.sortedAlong(blocks, axis, sense)).flatMap((patch) => {
      if (patch.length <= this.size.periodShare * this.periodBlocks) return [this.lengthwise(patch, sense)];
      // A panel must be dug within two periods, so one that is too large for that is cut even if slivers result.
      for (const isForced of patch.length > this.periodBlocks ? [false, true] : [false])
        for (const across of [axis, 1 - axis]) {
          const halves = this.halve(patch, across, sense, isForced);
          if (halves) return halves.flatMap((half) => this.divide(half, across, sense));
        }
      return [this.lengthwise(patch, sense)];
    });
  }

  /** A panel is dug along its length, so that a period ends on a face across it and leaves no thin strip along it. */
  private lengthwise(panel: number[], sense: number): number[] {
    const [alongX, alongY] = [0, 1].map(
      (axis) => new Set(panel.map((block) => this.along(block, axis))).size,
    );
    return this.sortedAlong(panel, Number(alongY > alongX), sense);
  }

  private sortedAlong(blocks: number[], axis: number, sense: number): number[] {
    return blocks.toSorted((a, b) => sense * (this.along(a, axis) - this.along(b, axis)) || a - b);
  }

  /**
   * Divides a patch along the line nearest its middle that leaves no half smaller than a working, and adds few
   * slivers.
   */
  private halve(patch: number[], axis: number, sense: number, isForced: boolean): number[][] | undefined {
    const rows = this.sortedAlong(patch, axis, sense).map((block) => sense * this.along(block, axis));
    const [wide, long] = this.geometry.benches[this.geometry.benchOf[patch[0]]].width;
    const { isFirst } = this;
    const middle = rows[rows.length >> 1];
    const added = Math.max(this.size.leeway * wide * long, isForced ? FORCED_SLIVERS * patch.length : 0);
    const allowed = this.sliversOf([patch]).size + added;
    for (const line of [...new Set(rows)].sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))) {
      for (const block of patch) isFirst[block] = Number(sense * this.along(block, axis) < line);
      for (let attempt = 0; attempt < TRIES_PER_LINE; attempt++) {
        const halves = [1, 0].map((side) => patch.filter((block) => isFirst[block] === side));
        if (halves.some((half) => half.length === 0)) break;
        const slivers = this.sliversOf(halves);
        const isWorking = (part: number[]): boolean =>
          part.length >= wide * long && part.some((block) => !slivers.has(block));
        if (
          slivers.size <= allowed &&
          halves.every((half) => patchesOf(this.geometry, half).every(isWorking))
        )
          return halves;
        for (const block of slivers) isFirst[block] ^= 1;
      }
    }
    return undefined;
  }

  private sliversOf(groups: number[][]): Set<number> {
    return new Set(narrowBlocks(this.geometry, this.squares, groups));
  }
}

/** By cut, its panels in order of digging. Blocks in pushbacks from `count` on are left out. */
export function panelsByCut(
  problem: FullProblem,
  pushback: ArrayLike<number>,
  count: number,
  periodBlocks: number,
  size: PanelSize,
): number[][][] {
  const geometry = problem.geometry as Geometry;
  const cutter = new PanelCutter(problem, geometry, periodBlocks, size);
  const benches = geometry.benches.length;
  const cuts = Array.from({ length: count * benches }, (): number[] => []);
  for (let block = 0; block < pushback.length; block++)
    cuts[pushback[block] * benches + geometry.benchOf[block]]?.push(block);
  return Array.from({ length: count }, (_, number) => {
    const inPushback = cuts.slice(number * benches, (number + 1) * benches);
    const directions = geometry.hasPanels.map((_, mine) =>
      cutter.direction(inPushback.filter((_, bench) => geometry.benches[bench].mine === mine).flat()),
    );
    return inPushback.map((blocks, bench) => {
      const { axis, sense } = directions[geometry.benches[bench].mine];
      return cutter.divide(blocks, axis, sense);
    });
  }).flat();
}
