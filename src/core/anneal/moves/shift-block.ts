import type { Move } from "../annealer";

/** Most shifts go to the next period; the rest go as far as the slope allows, to cross idle periods. */
const FAR_SHARE = 0.2;

/** Mines one block earlier, later or never. */
export const shiftBlock: Move = {
  name: "shift block",
  scale: "blocks",
  weight: 4,
  propose({ schedule }, random) {
    const boundary = schedule.drawBoundary(random);
    const kind = random.uniform();
    const advance = kind < 0.5;
    const block = advance
      ? schedule.advanceable(boundary + 1, random.uniform())
      : schedule.delayable(boundary, random.uniform());
    if (block < 0) return false;
    let to = advance ? boundary : boundary + 1;
    if (Math.abs(kind - 0.5) < FAR_SHARE / 2) {
      const furthest = advance ? schedule.earliest(block) : schedule.latest(block);
      to = Math.min(to, furthest) + random.below(Math.abs(furthest - to) + 1);
    }
    schedule.shift(block, to);
    return true;
  },
};
