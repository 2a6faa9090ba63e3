import { sum } from "../../core/math/lists";
import { smoothed } from "../../core/model/adjacency";
import { TONNES } from "../../core/model/complex";
import { extractionOrder } from "../pit/extraction-order";
import type { FullProblem } from "../problem/problem";

/**
 * A mine's blocks in one order of extraction, cut into chunks: runs of blocks that the linear program takes as
 * uniform.
 */
export interface Chain {
  chunks: number[][];
  /** By period, how many chunks are mined by its end. */
  mined: number[];
}

/** A block is ordered by the periods of those within this many benches of it. */
export const SMOOTHING_PASSES = 6;
/** An arctangent divided by this lies within half a period of 0, so it orders blocks without mixing periods. */
const WITHIN_PERIOD = 4;
/**
 * Chunks are sized as if one part in this many of the rock were mined, at least, so a small plan has no tiny ones.
 */
const LEAST_MINED_PART = 3;

/**
 * An order that keeps a schedule's periods and takes in each first the blocks beside earlier periods,
 * last those beside later ones. Unmined blocks follow, shell by shell.
 */
export function orderOfSchedule(
  { complex, predecessors, shell }: FullProblem,
  period: Int16Array,
): Int32Array {
  const smooth = smoothed(predecessors, period, SMOOTHING_PASSES);
  const key = smooth.map((near, block) => {
    const within = Math.atan(near - period[block]) / WITHIN_PERIOD;
    return period[block] + within + (period[block] === complex.periods.length ? shell[block] : 0);
  });
  return extractionOrder(predecessors, key);
}

/** The same blocks in the same order, with each mine's periods from `first` on given equal numbers of them. */
export function atEvenPace(
  problem: FullProblem,
  order: Int32Array,
  period: Int16Array,
  first: number,
): Int16Array {
  const { complex, mineOf } = problem;
  const even = period.slice();
  for (let mine = 0; mine < complex.mineCount; mine++) {
    const free = order.filter(
      (block) => mineOf[block] === mine && period[block] >= first && period[block] < complex.periods.length,
    );
    const span = free.reduce((last, block) => Math.max(last, period[block]), first) - first + 1;
    for (const [rank, block] of free.entries()) even[block] = first + Math.floor((span * rank) / free.length);
  }
  return even;
}

/** Cuts each mine's part of an order at the ends of periods, and so that a usual period has about `pieces` chunks. */
export function chainsOf(
  problem: FullProblem,
  order: Int32Array,
  period: Int16Array,
  pieces: number,
): Chain[] {
  const { complex, mineOf, scenarios } = problem;
  const never = complex.periods.length;
  const tonnes = scenarios[0].amounts[TONNES];
  const weigh = (blocks: number[]): number => blocks.reduce((sum, block) => sum + tonnes[block], 0);
  return complex.sites.slice(0, complex.mineCount).map((_, mine) => {
    const byPeriod = Array.from({ length: never + 1 }, (): number[] => []);
    for (const block of order) if (mineOf[block] === mine) byPeriod[period[block]].push(block);
    const weights = byPeriod.map(weigh);
    const total = sum(weights);
    const size = Math.max(total - weights[never], total / LEAST_MINED_PART) / never / pieces;
    const chunks: number[][] = [];
    const mined = byPeriod.map((blocks, index) => {
      const count = Math.min(blocks.length, Math.max(1, Math.round(weights[index] / size || 1)));
      const cut = (piece: number): number => Math.round((piece * blocks.length) / count);
      for (let piece = 0; piece < count; piece++) chunks.push(blocks.slice(cut(piece), cut(piece + 1)));
      return chunks.length;
    });
    return { chunks, mined: mined.slice(0, never) };
  });
}
