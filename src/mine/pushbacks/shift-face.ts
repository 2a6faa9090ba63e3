/** Moves on a schedule in panels. Each takes the end of a period further along the order of digging, or back. */

import type { Move } from "../../core/anneal/annealer";
import type { Schedule } from "../../core/anneal/schedule";
import type { Random } from "../../core/math/random";
import { listOf } from "../../core/model/adjacency";
import type { Panels } from "../digging/panels";

/** The most blocks that a move asks for. Counts are drawn log-uniformly, so most are far smaller. */
const LONGEST_RUN = 150;
/** A face moves many blocks at once, so it needs a higher temperature than a single block does. */
const FACE_HEAT = 4;

/**
 * Moves about `count` blocks across the end of period `boundary`, from one face on, and stops where a period may end.
 * Returns how many it moved.
 */
function moveFace(
  schedule: Schedule,
  panels: Panels,
  boundary: number,
  advance: boolean,
  count: number,
  random: Random,
): number {
  const { order, start, panelOf, placeOf, isFace } = panels;
  const { period } = schedule;
  const [from, to, step] = advance ? [boundary + 1, boundary, 1] : [boundary, boundary + 1, -1];
  const isFree = (block: number): boolean =>
    period[block] === from &&
    panelOf[block] >= 0 &&
    (advance ? schedule.earliest(block) <= to : schedule.latest(block) >= to);
  let block = advance
    ? schedule.advanceable(from, random.uniform())
    : schedule.delayable(from, random.uniform());
  let moved = 0;
  while (block >= 0 && moved < count && isFree(block)) {
    const panel = panelOf[block];
    const end = advance ? start[panel + 1] : start[panel] - 1;
    let place = placeOf[block];
    // No panel is left unfinished at the end of the mine's life.
    const isWhole = boundary + 1 === schedule.periods;
    do {
      schedule.shift(order[place], to);
      place += step;
      moved++;
    } while (
      place !== end &&
      period[order[place]] === from &&
      (isWhole || moved < count || !isFace[advance ? place : place + 1])
    );
    if (place !== end) {
      // The rest of the panel goes into the adjoining period, or the panel would span three periods.
      const rest = isWhole && !advance ? to : from;
      for (; place !== end; place += step)
        if (period[order[place]] !== rest) schedule.shift(order[place], rest);
      return boundary === schedule.firstFree &&
        !advance &&
        schedule.trialFrom[schedule.trialSize - 1] < boundary
        ? 0
        : moved;
    }
    const onward = listOf(advance ? schedule.successors : schedule.predecessors, order[end - step]).filter(
      isFree,
    );
    block = onward[random.below(onward.length)] ?? -1;
  }
  return moved;
}

const drawCount = (random: Random): number => Math.floor(Math.exp(random.uniform() * Math.log(LONGEST_RUN)));

/** Digs further in one period at one face, or less far. */
const shiftFace = (panels: Panels): Move => ({
  name: "shift face",
  scale: "blocks",
  weight: 3,
  heat: FACE_HEAT,
  propose: ({ schedule }, random) =>
    moveFace(
      schedule,
      panels,
      schedule.drawBoundary(random),
      random.uniform() < 0.5,
      drawCount(random),
      random,
    ) > 0,
});

/** Digs less at one face and as much more at another, which keeps a full period full. */
const swapFaces = (panels: Panels): Move => ({
  name: "swap faces",
  scale: "blocks",
  weight: 4,
  heat: FACE_HEAT,
  propose({ schedule }, random) {
    const [boundary, advance] = [schedule.drawBoundary(random), random.uniform() < 0.5];
    const moved = moveFace(schedule, panels, boundary, advance, drawCount(random), random);
    return moved > 0 && moveFace(schedule, panels, boundary, !advance, moved, random) > 0;
  },
});

export const faceMoves = (panels: Panels): Move[] => [shiftFace(panels), swapFaces(panels)];
