/** Moves between the terms of one year. */

import type { Move } from "../../core/anneal/annealer";
import type { Schedule } from "../../core/anneal/schedule";
import type { Random } from "../../core/math/random";
import { blockMoves } from "../../engine/moves/block-moves";
import { blockNear, type Geometry } from "../../mine/digging/geometry";

/** A move of more workings than this is given up: it is slow to value, and seldom pays. */
const MOST_WORKINGS = 8;
/** The chance of starting one more bench from the face. */
const DEEPER = 0.2;

/** The usual moves on blocks, refused unless each block stays within the terms of its year. */
export const blockMovesWithin = (parents: number[]): Move[] =>
  blockMoves.map((move) => ({
    ...move,
    propose(search, random) {
      if (!move.propose(search, random)) return false;
      const { trialFrom, trialTo, trialSize } = search.schedule;
      for (let entry = 0; entry < trialSize; entry++)
        if (trialFrom[entry] >= parents.length || parents[trialFrom[entry]] !== parents[trialTo[entry]])
          return false;
      return true;
    },
  }));

/** Moves a rectangle of a bench, from one block to a little over a working, with all that the arcs tie to it. */
function moveRectangle(
  schedule: Schedule,
  geometry: Geometry,
  from: number,
  to: number,
  random: Random,
): boolean {
  const { period, trialBlock } = schedule;
  const [tied, inward] =
    to < from ? [schedule.predecessors, schedule.successors] : [schedule.successors, schedule.predecessors];
  const draw = random.uniform();
  let block = to < from ? schedule.advanceable(from, draw) : schedule.delayable(from, draw);
  while (block >= 0 && random.uniform() < DEEPER) {
    const arcs = inward.start[block + 1] - inward.start[block];
    block = arcs > 0 ? inward.blocks[inward.start[block] + random.below(arcs)] : -1;
  }
  if (block < 0 || period[block] !== from) return false;
  const [bench, cell, first] = [geometry.benchOf[block], geometry.cellOf[block], schedule.trialSize];
  const { nx, width } = geometry.benches[bench];
  const [wide, long] = width.map((cells) => 1 + random.below(1 + random.below(cells + 1)));
  const [x, y] = [(cell % nx) - random.below(wide), Math.floor(cell / nx) - random.below(long)];
  const take = (other: number): void => {
    if (other >= 0 && period[other] === from) schedule.shift(other, to);
  };
  for (let step = 0; step < wide * long; step++)
    take(blockNear(geometry, bench, x + (step % wide), y + Math.floor(step / wide), 0));
  for (let entry = first; entry < schedule.trialSize; entry++) {
    if (schedule.trialSize - first > MOST_WORKINGS * width[0] * width[1]) return false;
    for (let arc = tied.start[trialBlock[entry]]; arc < tied.start[trialBlock[entry] + 1]; arc++)
      take(tied.blocks[arc]);
  }
  return true;
}

/** Moves that can start or end a working at once, as single blocks would leave scraps. `ends` are terms that another of their year follows. */
export function workingMoves(geometry: Geometry, ends: number[]): Move[] {
  const drawTerms = (random: Random): number[] => {
    const end = ends[random.below(ends.length)];
    return random.uniform() < 0.5 ? [end, end + 1] : [end + 1, end];
  };
  return [
    {
      name: "shift working",
      propose({ schedule }, random) {
        const [from, to] = drawTerms(random);
        return moveRectangle(schedule, geometry, from, to, random);
      },
    },
    {
      name: "swap workings",
      weight: 2,
      propose({ schedule }, random) {
        const [from, to] = drawTerms(random);
        return (
          moveRectangle(schedule, geometry, from, to, random) &&
          moveRectangle(schedule, geometry, to, from, random)
        );
      },
    },
  ];
}
