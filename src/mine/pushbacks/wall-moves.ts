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

/** In search of a block on a wall. Most blocks are not on one. */
const MOST_DRAWS = 200;

/** How often each variant of a move is drawn. */
const PROBABILITY = {
  /** Move the wall of one pushback alone, and not all the walls in the rectangle. */
  oneWall: 0.7,
  /** Pass a sector over the next earlier pushback, to one before it. */
  skipPushback: 0.3,
  /** Pass a sector to a new pushback. */
  newPushback: 0.25,
};

/** A repair that spreads far is slow and seldom kept, so a trial is given up once it has changed too many blocks. */
const REPAIR_LIMIT = {
  /** Blocks allowed for each block that the move itself changed. */
  perBlock: 3,
  /** Further workings allowed, times the square of the move's largest extent. A sector takes its slope with it. */
  wall: 2,
  sector: 8,
  /** A working counts as at least this many blocks. */
  leastWorking: 9,
};

/**
 * Larger moves take a wall further and over more benches: up to `cells` plus their least extent, and
 * `benches` times their most.
 */
const WALL_REACH = { cells: 1.2, benches: 3 };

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

/**
 * Restores the slope and the width after a move. Returns false if the trial is a clear loss, or passes
 * `REPAIR_LIMIT`.
 */
function repair(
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
  const most =
    REPAIR_LIMIT.perBlock * layout.changedCount +
    spread * Math.max(REPAIR_LIMIT.leastWorking, width[0] * width[1]);
  return (
    layout.changedCount > 0 &&
    layout.followSlope(way, most) &&
    search.isPromising() &&
    layout.mend(way, random.uniform() < 0.5, most)
  );
}

/** Pushbacks that the case gives are never reshaped. */
const isGiven = ({ problem, layout }: DesignSearch, block: number): boolean =>
  layout.geometry.isGiven[problem.mineOf[block]];

/** Pushes a stretch of wall or floor out, or pulls it in: that of one pushback, or of all that pass there. */
const moveWall = (weight: number, extent: Extent): Move<DesignSearch> => ({
  name: "move wall",
  weight,
  propose(search, random) {
    const { geometry, pushback } = search.layout;
    const [dx, dy, dz] = DIRECTIONS[random.below(DIRECTIONS.length)];
    let inner = -1;
    for (let draws = 0; inner < 0 && draws < MOST_DRAWS; draws++) {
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
    if (inner < 0 || isGiven(search, inner)) return false;
    const [innerPushback, index] = [pushback[inner], geometry.benchOf[inner]];
    const { x0, y0, x1, y1 } = drawRectangle(geometry, inner, extent, random);
    const way = random.below(2) === 0 ? "earlier" : "later";
    const isAlone = random.uniform() < PROBABILITY.oneWall;
    const step =
      (way === "earlier" ? -1 : 1) * Math.floor(drawBetween(random, 1, WALL_REACH.cells + extent[0]));
    const count = Math.floor(drawBetween(random, 1, WALL_REACH.benches * extent[1]));
    const top = (way === "earlier" ? dz : 0) - random.below(count);
    // Each block takes the pushback of the block `step` cells away. All are read before any is changed.
    const changes: number[] = [];
    for (let down = top; down < top + count; down++)
      for (let y = y0; y <= y1 && geometry.benches[index + down]?.mine === geometry.benches[index].mine; y++)
        for (let x = x0; x <= x1; x++) {
          const block = blockNear(geometry, index, x, y, down);
          if (
            block < 0 ||
            (isAlone &&
              (way === "earlier" ? pushback[block] <= innerPushback : pushback[block] !== innerPushback))
          )
            continue;
          const source = blockNear(geometry, index, x + step * dx, y + step * dy, down + step * dz);
          const next = source < 0 ? OUTSIDE : pushback[source];
          const passes =
            way === "earlier"
              ? next < pushback[block] && (!isAlone || next === innerPushback)
              : next > pushback[block] && source !== AIR;
          if (passes) changes.push(block, next);
        }
    for (let entry = 0; entry < changes.length; entry += 2)
      search.layout.place(changes[entry], changes[entry + 1]);
    return repair(search, inner, innerPushback, way, REPAIR_LIMIT.wall * extent[1] * extent[1], random);
  },
});

/**
 * The next pushback in use before (`step` -1) or after (1) another. With `isNew`, a free number halfway to
 * it, or -1.
 */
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
    // Of two random blocks, the richer is brought forward or the poorer put back.
    const block = (way === "earlier") === problem.worth[one] > problem.worth[other] ? one : other;
    const [current, step] = [pushback[block], way === "earlier" ? -1 : 1];
    let target = neighbourOf(search, current, problem.mineOf[block], step, false);
    if (way === "earlier")
      while (target >= 0 && random.uniform() < PROBABILITY.skipPushback)
        target = neighbourOf(search, target, problem.mineOf[block], step, false);
    if (target < 0 || random.uniform() < PROBABILITY.newPushback)
      target = neighbourOf(search, target, problem.mineOf[block], -step, true);
    if (target < 0 || target > OUTSIDE || step * (target - current) <= 0 || isGiven(search, block))
      return false;
    const { nx, blockAt } = geometry.benches[geometry.benchOf[block]];
    const { x0, y0, x1, y1 } = drawRectangle(geometry, block, extent, random);
    for (let y = y0; y <= y1; y++)
      for (let x = x0; x <= x1; x++) {
        const inside = blockAt[x + nx * y];
        if (inside >= 0 && (way === "earlier" ? pushback[inside] > target : pushback[inside] === current))
          layout.place(inside, target);
      }
    return repair(
      search,
      block,
      Math.min(current, target),
      way,
      REPAIR_LIMIT.sector * extent[1] * extent[1],
      random,
    );
  },
});

/** Small changes are cheap and often kept. Large ones are neither, but they alone can move a whole wall. */
export const wallMoves: Move<DesignSearch>[] = [
  moveWall(15, [0.2, 1.3]),
  moveWall(10, [0.7, 3]),
  moveWall(2, [1.5, 10]),
  passSector(1, [0.8, 3]),
];
