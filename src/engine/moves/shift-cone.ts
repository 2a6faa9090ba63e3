import type { Move } from "../../core/anneal/annealer";
import type { Schedule } from "../../core/anneal/schedule";
import type { Random } from "../../core/math/random";

/** A larger cone is given up, since the time to value a trial grows with its blocks. */
const MOST_BLOCKS = 30;
/** The chance of taking the apex one more bench from the face. */
const DEEPER = 0.3;

/**
 * Moves a block near the face between two periods across it, with all that the slope ties to it: the cone
 * above it if it is advanced, the cone below it if it is delayed. Returns false if that cone is large.
 */
function moveCone(schedule: Schedule, boundary: number, advance: boolean, random: Random): boolean {
  const { period, trialBlock } = schedule;
  const from = advance ? boundary + 1 : boundary;
  const to = advance ? boundary : boundary + 1;
  let apex = advance
    ? schedule.advanceable(from, random.uniform())
    : schedule.delayable(from, random.uniform());
  if (apex < 0) return false;
  const inward = advance ? schedule.successors : schedule.predecessors;
  do {
    const arcs = inward.start[apex + 1] - inward.start[apex];
    if (arcs === 0) return false;
    apex = inward.blocks[inward.start[apex] + random.below(arcs)];
    if (period[apex] !== from) return false;
  } while (random.uniform() < DEEPER);

  const { start, blocks } = advance ? schedule.predecessors : schedule.successors;
  schedule.shift(apex, to);
  for (let entry = 0; entry < schedule.trialSize; entry++) {
    const block = trialBlock[entry];
    for (let arc = start[block], end = start[block + 1]; arc < end; arc++)
      if (period[blocks[arc]] === from) schedule.shift(blocks[arc], to);
    if (schedule.trialSize > MOST_BLOCKS) return false;
  }
  return true;
}

/** Moves ore together with the waste that covers it, or waste with the ore under it, where either alone loses. */
export const shiftCone: Move = {
  name: "shift cone",
  scale: "blocks",
  weight: 1,
  propose: ({ schedule }, random) =>
    moveCone(schedule, schedule.drawBoundary(random), random.uniform() < 0.5, random),
};
