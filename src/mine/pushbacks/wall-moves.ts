/** Moves that reshape pushbacks. Each leaves them nested under the slope, and of working width. */

import type { Move } from "../../core/anneal/annealer";
import type { Random } from "../../core/math/random";
import { AIR } from "../../engine/problem/neighbourhoods";
import { blockNear, type Geometry } from "../digging/geometry";
import type { Rectangle } from "../digging/squares";
import type { DesignSearch } from "./design-search";
import { OUTSIDE, type Way } from "./layout";
import { drawBetween } from "./sequence-moves";

/** Along x, along y, and down. */
const DIRECTIONS = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
];

/** The range of a move's extent, in working widths. */
type Extent = [least: number, most: number];

function drawRectangle(
  { benches, benchOf, cellOf }: Geometry,
  block: number,
  extent: Extent,
  random: Random,
): Rectangle {
  const { nx, ny, width } = benches[benchOf[block]];
  const wide = Math.ceil(Math.max(2, width[0]) * drawBetween(random, extent[0], extent[1]));
  const long = Math.ceil(Math.max(2, width[1]) * drawBetween(random, extent[0], extent[1]));
  const x0 = (cellOf[block] % nx) - random.below(wide);
  const y0 = Math.floor(cellOf[block] / nx) - random.below(long);
  return {
    x0: Math.max(0, x0),
    y0: Math.max(0, y0),
    x1: Math.min(nx, x0 + wide) - 1,
    y1: Math.min(ny, y0 + long) - 1,
  };
}

/** Restores the limits after some blocks have passed one way. A change that spreads far is seldom kept, and is given up. */
function finish(
  search: DesignSearch,
  block: number,
  pushback: number,
  way: Way,
  spread: number,
  random: Random,
): boolean {
  const { layout, cuts, sequence } = search;
  const bench = layout.geometry.benchOf[block];
  const { width } = layout.geometry.benches[bench];
  search.period = Math.max(0, Math.floor(sequence.priority[pushback * cuts.benches + bench]));
  const most = 3 * layout.changedCount + spread * Math.max(9, width[0] * width[1]);
  return (
    layout.changedCount > 0 &&
    layout.followSlope(way, most) &&
    search.isPromising() &&
    layout.mend(way, random.uniform() < 0.5, most)
  );
}

const isFixed = ({ problem, layout }: DesignSearch, block: number): boolean =>
  layout.geometry.isGiven[problem.mineOf[block]];

/** Pushes a stretch of wall or floor out, or pulls it in: that of one pushback, or of all that pass there. */
const moveWall = (weight: number, extent: Extent): Move<DesignSearch> => ({
  name: "move wall",
  weight,
  propose(search, random) {
    const { geometry, pushback } = search.layout;
    const [dx, dy, dz] = DIRECTIONS[random.below(DIRECTIONS.length)];
    let inner = -1;
    for (let draws = 0; inner < 0 && draws < 200; draws++) {
      const block = random.below(pushback.length);
      const { nx } = geometry.benches[geometry.benchOf[block]];
      const outer = blockNear(
        geometry,
        geometry.benchOf[block],
        (geometry.cellOf[block] % nx) + dx,
        Math.floor(geometry.cellOf[block] / nx) + dy,
        dz,
      );
      if (pushback[block] < (outer < 0 ? OUTSIDE : pushback[outer]) && outer !== AIR) inner = block;
    }
    if (inner < 0 || isFixed(search, inner)) return false;
    const [own, index] = [pushback[inner], geometry.benchOf[inner]];
    const { x0, y0, x1, y1 } = drawRectangle(geometry, inner, extent, random);
    const way = random.below(2) === 0 ? "earlier" : "later";
    const isAlone = random.uniform() < 0.7;
    const step = (way === "earlier" ? -1 : 1) * Math.floor(drawBetween(random, 1, 1.2 + extent[0]));
    const count = Math.floor(drawBetween(random, 1, 3 * extent[1]));
    const top = (way === "earlier" ? dz : 0) - random.below(count);
    const changes: number[] = [];
    for (let down = top; down < top + count; down++)
      for (let y = y0; y <= y1 && geometry.benches[index + down]?.mine === geometry.benches[index].mine; y++)
        for (let x = x0; x <= x1; x++) {
          const block = blockNear(geometry, index, x, y, down);
          if (
            block < 0 ||
            (isAlone && (way === "earlier" ? pushback[block] <= own : pushback[block] !== own))
          )
            continue;
          const source = blockNear(geometry, index, x + step * dx, y + step * dy, down + step * dz);
          const next = source < 0 ? OUTSIDE : pushback[source];
          const passes =
            way === "earlier"
              ? next < pushback[block] && (!isAlone || next === own)
              : next > pushback[block] && source !== AIR;
          if (passes) changes.push(block, next);
        }
    for (let entry = 0; entry < changes.length; entry += 2)
      search.layout.place(changes[entry], changes[entry + 1]);
    return finish(search, inner, own, way, 2 * extent[1] * extent[1], random);
  },
});

/** The next pushback in use on one side of another, or for a new one the middle of the gap. -1 if there is none. */
export function neighbourOf(
  { cuts }: DesignSearch,
  pushback: number,
  mine: number,
  step: number,
  isNew: boolean,
): number {
  let other = pushback + step;
  while (other >= 0 && other < OUTSIDE && !cuts.isUsed(other, mine)) other += step;
  const middle = (pushback + other) >> 1;
  return !isNew ? other : middle === pushback || middle === other ? -1 : middle;
}

/** Gives a rectangle of a bench to another pushback, or to a new one, with all that the slope ties to it. */
const passSector = (weight: number, extent: Extent): Move<DesignSearch> => ({
  name: "pass sector",
  weight,
  propose(search, random) {
    const { layout, problem } = search;
    const { geometry, pushback } = layout;
    const [one, other] = [random.below(pushback.length), random.below(pushback.length)];
    const way = random.below(2) === 0 ? "earlier" : "later";
    const block = (way === "earlier") === problem.worth[one] > problem.worth[other] ? one : other;
    const [own, step] = [pushback[block], way === "earlier" ? -1 : 1];
    let target = neighbourOf(search, own, problem.mineOf[block], step, false);
    if (way === "earlier")
      while (target >= 0 && random.uniform() < 0.3)
        target = neighbourOf(search, target, problem.mineOf[block], step, false);
    if (target < 0 || random.uniform() < 0.25)
      target = neighbourOf(search, target, problem.mineOf[block], -step, true);
    if (target < 0 || target > OUTSIDE || step * (target - own) <= 0 || isFixed(search, block)) return false;
    const { nx, blockAt } = geometry.benches[geometry.benchOf[block]];
    const { x0, y0, x1, y1 } = drawRectangle(geometry, block, extent, random);
    for (let y = y0; y <= y1; y++)
      for (let x = x0; x <= x1; x++) {
        const inside = blockAt[x + nx * y];
        if (inside >= 0 && (way === "earlier" ? pushback[inside] > target : pushback[inside] === own))
          layout.place(inside, target);
      }
    return finish(search, block, Math.min(own, target), way, 8 * extent[1] * extent[1], random);
  },
});

/** For a layout that is about right. Large changes to it cost much time, and are hardly ever kept. */
export const wallMoves: Move<DesignSearch>[] = [
  moveWall(40, [0.2, 1.3]),
  moveWall(8, [0.7, 3]),
  passSector(1, [0.8, 1.5]),
];

/** For a layout whose pushbacks may be of quite the wrong size, or in the wrong place. */
export const roughWallMoves: Move<DesignSearch>[] = [
  moveWall(10, [0.2, 1.3]),
  moveWall(10, [0.7, 3]),
  moveWall(3, [1.5, 10]),
  passSector(2, [0.8, 3]),
];
