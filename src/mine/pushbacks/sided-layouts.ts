/** Layouts whose pushbacks widen the pit towards one side at a time. */

import type { Random } from "../../core/math/random";
import { carryUpward } from "../../core/model/adjacency";
import { AIR } from "../../engine/problem/neighbourhoods";
import type { FullProblem } from "../../engine/problem/problem";
import { blockNear, type Geometry } from "../digging/geometry";
import { OUTSIDE } from "./layout";
import { drawBetween } from "./sequence-moves";
import { spaced } from "./shell-layouts";

/** How one pit lies within the next: moved by so many cells along x and y, and raised by so many benches. */
export type Offset = [x: number, y: number, up: number];

/** In working widths: the range of an offset along x or y. */
const [LEAST_OFFSET, MOST_OFFSET] = [0.8, 1.6];

/** An offset that leaves a pushback about one working wide, on one side of the pit or on two. */
export function drawOffset([wide, long]: [number, number], benches: number, random: Random): Offset {
  const [x, y] = [wide, long].map(
    (cells) =>
      (random.below(3) - 1) * Math.round(Math.max(2, cells) * drawBetween(random, LEAST_OFFSET, MOST_OFFSET)),
  );
  return [x, y, x === 0 && y === 0 ? 1 + random.below(benches >> 1) : random.below(2) * random.below(3)];
}

/** Generous, since any that the pit has no room for only leave empty pushbacks, which cost nothing. */
const ALTERNATING_OFFSETS = 8;

/** Offsets of one working width, towards one side of the pit and the opposite side by turns. */
export function drawAlternating(width: [number, number], random: Random): Offset[] {
  const sides = width.map((cells) => (2 * random.below(2) - 1) * Math.max(2, cells));
  if (random.below(3) === 0) sides[random.below(2)] = 0;
  const up = random.below(2) * random.below(3);
  return Array.from({ length: ALTERNATING_OFFSETS }, (_, index) =>
    index % 2 === 0 ? [sides[0], sides[1], up] : [-sides[0], -sides[1], up],
  );
}

/**
 * Pushbacks that each widen the pit towards one side, which takes less stripping than a whole ring of working width.
 * From the final pit inward, each pit is the overlap of the next larger one with a copy of it moved by an offset.
 */
export function sidedLayout(
  { geometry, slope }: FullProblem,
  finalPit: Uint8Array,
  offsets: Offset[],
): Uint8Array {
  const { benches, benchOf, cellOf } = geometry as Geometry;
  const layout = finalPit.map((pushback) =>
    pushback < OUTSIDE ? spaced(offsets.length, offsets.length + 1) : OUTSIDE,
  );
  let inside = [...layout.keys()].filter((block) => layout[block] < OUTSIDE);
  offsets.forEach(([dx, dy, up], index) => {
    const outer = spaced(offsets.length - index, offsets.length + 1);
    inside = inside.filter((block) => {
      const { nx } = benches[benchOf[block]];
      const twin = blockNear(
        geometry as Geometry,
        benchOf[block],
        (cellOf[block] % nx) - dx,
        Math.floor(cellOf[block] / nx) - dy,
        up,
      );
      return twin === AIR || (twin >= 0 && layout[twin] <= outer);
    });
    for (const block of inside) layout[block] = spaced(offsets.length - index - 1, offsets.length + 1);
  });
  // Topography and slopes that vary can leave a moved pit too steep.
  carryUpward(layout, slope);
  return layout;
}
