/** Measures the pushbacks that one branch mines: their narrowest wall, and whether each is in one piece. */
import type { Case, Mine } from "../case/case";
import { bestOf } from "../core/math/lists";
import type { Plan } from "../core/plan/plan";
import { widthInBlocks } from "../deposit/bench";
import { type BlockLayout, CellIndex, gridToWorld } from "../deposit/block-model";
import { periodsAt } from "./can-be-dug";
import { floorOf, pushbacksAt } from "./pushbacks";
import type { Wall, WorkingsRow } from "./rows";

export type Walls = Pick<WorkingsRow, "narrowestWall" | "narrowWalls" | "splitPushbacks">;

/** In blocks. A single narrow row is only a step of a curved wall, however small the width. */
const SHORTEST_STRETCH = 2;
/** Widths that differ by fewer metres than this differ only by rounding. */
const ROUNDING = 1e-6;
/** The grid's directions, clockwise from +y. */
const OUTWARD = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];
const COMPASS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

/** A row of one pushback's blocks, from an earlier pushback out to the rock that it leaves standing. */
interface Crossing {
  first: number;
  blocks: number[];
}

/** A stretch of wall: its middle crossing, and the metres of its widest. */
interface Stretch extends Crossing {
  direction: number;
  width: number;
}

/**
 * The stretches of `length` crossings that lie side by side and run in one direction. The pushback must go on for as
 * far again beyond both ends, or the stretch is only the end of a taper.
 */
function stretchesOf(
  model: BlockLayout,
  index: CellIndex,
  pushback: Float64Array,
  direction: number,
  length: number,
): Stretch[] {
  const { ix, iy, iz, grid } = model;
  const [dx, dy] = OUTWARD[direction];
  const cellFrom = (block: number, out: number, along = 0): number =>
    index.cellOf(ix[block] + out * dx + along * dy, iy[block] + out * dy + along * dx, iz[block]);
  const blockFrom = (block: number, out: number, along = 0): number => {
    const cell = cellFrom(block, out, along);
    return cell < 0 ? -1 : index.blockIn(cell);
  };
  const isEarlier = (other: number, block: number): boolean =>
    pushback[other] > 0 && pushback[other] < pushback[block];
  const crossingAt = new Map<number, Crossing>();
  for (let first = 0; first < pushback.length; first++) {
    if (!pushback[first] || !isEarlier(blockFrom(first, -1), first)) continue;
    const crossing = { first, blocks: [first] };
    let beyond = blockFrom(first, 1);
    for (; pushback[beyond] === pushback[first]; beyond = blockFrom(beyond, 1)) crossing.blocks.push(beyond);
    // Air or open ground beyond it gives room. The model's edge does not.
    if (beyond < 0 ? cellFrom(first, crossing.blocks.length) < 0 : !isEarlier(beyond, first))
      for (const block of crossing.blocks) crossingAt.set(block, crossing);
  }
  const nextTo = ({ first, blocks }: Crossing): Crossing | undefined =>
    blocks
      .map((block) => crossingAt.get(blockFrom(block, 0, 1)))
      .find((other) => other && pushback[other.first] === pushback[first]);
  const goesOn = ({ first, blocks }: Crossing, sense: number): boolean =>
    blocks.some((block) =>
      Array.from({ length }, (_, step) => blockFrom(block, 0, sense * (step + 1))).every(
        (other) => pushback[other] === pushback[first],
      ),
    );
  return [...new Set(crossingAt.values())].flatMap((start) => {
    const row = [start];
    for (let next = nextTo(start); next && row.length < length; next = nextTo(next)) row.push(next);
    const width = Math.max(...row.map(({ blocks }) => blocks.length)) * grid.blockSize[Math.abs(dy)];
    const isWall = row.length === length && goesOn(start, -1) && goesOn(row[length - 1], 1);
    return isWall ? { ...row[length >> 1], direction, width } : [];
  });
}

function groupsOf(stretches: Stretch[], keyOf: (stretch: Stretch) => number | string): Stretch[][] {
  const groups = new Map<number | string, Stretch[]>();
  for (const stretch of stretches) {
    const group = groups.get(keyOf(stretch)) ?? [];
    groups.set(keyOf(stretch), group);
    group.push(stretch);
  }
  return [...groups.values()];
}

/** The narrowest place of one side of a pushback. Of equals, it is the cross-section that has the most benches. */
function wallOf(mine: Mine, pushback: Float64Array, stretches: Stretch[]): Wall {
  const { grid, ix, iy, iz } = mine.model;
  const least = stretches.reduce(
    (narrowest, { width }) => Math.min(narrowest, width),
    Number.POSITIVE_INFINITY,
  );
  const bySection = groupsOf(
    stretches.filter(({ width }) => width === least).sort((a, b) => b.first - a.first),
    ({ first, direction }) => (direction % 2 ? iy : ix)[first],
  );
  const wall = bestOf(bySection, ({ length }) => length);
  const [{ first, blocks, direction }] = wall;
  const last = blocks[blocks.length - 1];
  const [x, y] = gridToWorld(grid, (ix[first] + ix[last]) / 2, (iy[first] + iy[last]) / 2, iz[first]);
  const turns = direction / OUTWARD.length + (grid.rotation ?? 0) / 360;
  return {
    pushback: pushback[first],
    width: least,
    side: COMPASS[Math.round((turns - Math.floor(turns)) * COMPASS.length) % COMPASS.length],
    benches: [...new Set(wall.map((stretch) => floorOf(mine, iz[stretch.first])))],
    x,
    y,
  };
}

/** A block joins those beside it, and those directly over or under it or them, since a wall steps in as it goes down. */
function splitPushbacks({ ix, iy, iz }: BlockLayout, index: CellIndex, pushback: Float64Array): number {
  const steps = [-1, 0, 1].flatMap((dz) => [[0, 0], ...OUTWARD].map(([dx, dy]) => [dx, dy, dz]));
  const left = pushback.slice();
  const [seen, split] = [new Set<number>(), new Set<number>()];
  for (let first = 0; first < left.length; first++) {
    const number = left[first];
    if (!number) continue;
    (seen.has(number) ? split : seen).add(number);
    const piece = [first];
    for (const block of piece)
      for (const [dx, dy, dz] of steps) {
        const other = index.blockAt(ix[block] + dx, iy[block] + dy, iz[block] + dz);
        if (left[other] !== number) continue;
        left[other] = 0;
        piece.push(other);
      }
  }
  return split.size;
}

/** `metres` is the working width, and a stretch of wall is half as long. */
export function wallsOf(source: Case, plan: Plan, mine: Mine, allPeriods: Int16Array, metres: number): Walls {
  const period = periodsAt(mine, allPeriods);
  const pushback = pushbacksAt(source, plan, mine)?.map((number, block) =>
    period[block] < source.complex.periods.length ? number : 0,
  );
  if (!pushback) return { narrowestWall: null, narrowWalls: [], splitPushbacks: 0 };
  const index = new CellIndex(mine.model);
  const square = widthInBlocks(mine.model, metres);
  const walls = OUTWARD.flatMap((_, direction) => {
    const length = Math.max(SHORTEST_STRETCH, Math.ceil(square[direction % 2] / 2));
    return groupsOf(
      stretchesOf(mine.model, index, pushback, direction, length),
      ({ first }) => pushback[first],
    );
  })
    .map((stretches) => wallOf(mine, pushback, stretches))
    .sort((a, b) => a.width - b.width || b.benches.length - a.benches.length);
  return {
    narrowestWall: walls[0] ?? null,
    narrowWalls: walls.filter(({ width }) => width < metres - ROUNDING),
    splitPushbacks: splitPushbacks(mine.model, index, pushback),
  };
}
