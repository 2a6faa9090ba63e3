/** Pushbacks to start from. They are nested under the slope, but not yet of working width. */

import { carryUpward } from "../deposit/adjacency";
import { pow } from "../pow";
import type { Geometry } from "../problem/geometry";
import type { Problem } from "../problem/problem";
import { OUTSIDE } from "./layout";

/** Each block's nested pit, from the richest, and how many of them there are. Blocks with higher numbers lie outside. */
export interface Shells {
  shell: Int16Array | Uint8Array;
  count: number;
}

/** Numbers `count` pushbacks evenly, leaving gaps for new ones. */
export const spaced = (rank: number, count: number): number =>
  Math.floor(((rank + 0.7) * (OUTSIDE - 2)) / (count + 0.4));

/**
 * Shells as a key. Revenue factors often leave a large gap between two pits, which a planner fills by drawing the outer
 * one again higher up. So within a shell, blocks come sooner the more of its pit lies under them.
 */
function keyOfShells({ geometry, slope, complex }: Problem, { shell, count }: Shells): Float64Array {
  const { below, benches, due } = geometry as Geometry;
  const key = Float64Array.from(shell, (own, block) => {
    if (due[block] < complex.periods.length) return -1;
    let height = 0;
    for (let under = below[block]; under >= 0 && shell[under] <= own; under = below[under]) height++;
    return own < count ? own - height / benches.length : Number.POSITIVE_INFINITY;
  });
  carryUpward(key, slope);
  return key;
}

/** How to make pushbacks of shells. */
export interface ShellChoice {
  count: number;
  /** The share of the largest shell's blocks that they hold together. */
  size: number;
  /** At 1 they are of one size. Above it they grow. */
  growth: number;
}

export type ShellLayouts = (choice: ShellChoice) => Uint8Array;

export function shellLayouts(problem: Problem, shells: Shells): ShellLayouts {
  const key = keyOfShells(problem, shells);
  const sorted = key.filter(Number.isFinite).sort();
  return ({ count, size, growth }) => {
    const limits = Array.from(
      { length: count },
      (_, rank) =>
        sorted[
          Math.max(0, Math.ceil(Math.min(1, size) * pow((rank + 1) / count, growth) * sorted.length) - 1)
        ],
    );
    const numbers = limits.map((_, rank) => spaced(rank, count));
    const layout = new Uint8Array(key.length).fill(OUTSIDE);
    for (let block = 0; block < key.length; block++)
      for (
        let rank = count - 1;
        rank >= 0 && key[block] <= limits[rank] && !problem.geometry?.isGiven[problem.mineOf[block]];
        rank--
      )
        layout[block] = numbers[rank];
    return layout;
  };
}
