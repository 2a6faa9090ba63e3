/** Pushbacks to start from. They are nested under the slope, but not yet of working width. */

import { pow } from "../../core/math/pow";
import { carryUpward } from "../../core/model/adjacency";
import { AIR, UNMINED } from "../../engine/problem/neighbourhoods";
import type { FullProblem } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import { OUTSIDE } from "./layout";

/**
 * Each block's nested pit, from the richest, and how many of them there are. Blocks with higher numbers lie
 * outside.
 */
export interface Shells {
  shell: Int16Array | Uint8Array;
  count: number;
}

/**
 * The number of the pushback at `rank` among `count`. They are spread evenly, with gaps between them and at
 * both ends.
 */
export const spaced = (rank: number, count: number): number =>
  Math.floor(((rank + 0.7) * (OUTSIDE - 2)) / (count + 0.4));

/** How many blocks of the same nested pit, or of a smaller one, lie under each block. */
const heightInPit = ({ below }: Geometry, shell: Shells["shell"]): Float64Array =>
  Float64Array.from(shell, (rank, block) => {
    let height = 0;
    for (let under = below[block]; under >= 0 && shell[under] <= rank; under = below[under]) height++;
    return height;
  });

/** How many cells lie between each block and the wall of its nested pit, by two sweeps over each bench. */
function distanceFromWall(geometry: Geometry, shell: Shells["shell"]): Float64Array {
  const distance = new Float64Array(shell.length).fill(Number.POSITIVE_INFINITY);
  for (const { nx, ny, blockAt } of geometry.benches)
    for (const step of [1, -1])
      for (let cell = step > 0 ? 0 : blockAt.length - 1; cell >= 0 && cell < blockAt.length; cell += step) {
        const block = blockAt[cell];
        for (let side = 0; side < 4 && block >= 0; side++) {
          const dx = side === 3 ? -step : side - 1;
          const x = (cell % nx) + dx;
          const beside = cell + dx - (side === 3 ? 0 : step * nx);
          const other =
            x < 0 || x >= nx || beside < 0 || beside >= blockAt.length ? UNMINED : blockAt[beside];
          let from = other === AIR ? nx + ny : 0;
          if (other >= 0 && shell[other] <= shell[block])
            from = shell[other] < shell[block] ? nx + ny : distance[other];
          distance[block] = Math.min(distance[block], from + (side % 2 === 0 ? Math.SQRT2 : 1));
        }
      }
  return distance;
}

/**
 * A key to sort blocks by: ground that is due first, then shell by shell, and in a shell those further
 * `inside` first.
 */
function keyOfShells(
  { geometry, slope, complex }: FullProblem,
  { shell, count }: Shells,
  inside: Float64Array,
): Float64Array {
  const key = Float64Array.from(shell, (rank, block) => {
    if (geometry && geometry.due[block] < complex.periods.length) return -1;
    return rank < count ? rank + 1 / (2 + inside[block]) : Number.POSITIVE_INFINITY;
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
  /**
   * Revenue factors often leave a large gap between two pits, which is filled with smaller copies of the outer one.
   * They have its walls moved inward if this is set, and otherwise its floor raised.
   */
  isInward: boolean;
  /** If given, the pushbacks are rings of the final pit in place of shells, each this many working widths wide. */
  spacing?: number;
}

/** Where the search starts: most of the pit, with small pushbacks first so that ore is reached soon. */
export const USUAL_SHAPE = { size: 0.9, growth: 1.4 };

/** Divides a layout's final pit into rings, counted inward from its wall. */
function inRings(
  { geometry, slope }: FullProblem,
  layout: Uint8Array,
  count: number,
  spacing: number,
): Uint8Array {
  const { benches, benchOf } = geometry as Geometry;
  const distance = distanceFromWall(
    geometry as Geometry,
    layout.map((pushback) => Number(pushback === OUTSIDE)),
  );
  const ringWidths = benches.map(({ width }) => spacing * Math.max(2, ...width));
  const rings = layout.map((pushback, block) => {
    const ring = Math.ceil(distance[block] / ringWidths[benchOf[block]]);
    return pushback === OUTSIDE ? pushback : spaced(Math.max(0, count - ring), count);
  });
  carryUpward(rings, slope);
  return rings;
}

export type ShellLayouts = (choice: ShellChoice) => Uint8Array;

export function shellLayouts(problem: FullProblem, shells: Shells): ShellLayouts {
  const keys = [heightInPit, distanceFromWall].map((inside) =>
    keyOfShells(problem, shells, inside(problem.geometry as Geometry, shells.shell)),
  );
  const sortedKeys = keys.map((key) => key.filter(Number.isFinite).sort());
  return ({ count, size, growth, isInward, spacing }) => {
    const [key, sorted] = [keys[Number(isInward)], sortedKeys[Number(isInward)]];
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
    return spacing ? inRings(problem, layout, count, spacing) : layout;
  };
}
